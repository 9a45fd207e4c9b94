// Uses the page as a visitor would, and appends what it saw.
const seen = { errors: window.errors, title: document.title, images: document.images.length };
const section = document.querySelector("section");
const state = () => ({
  rows: [...section.querySelectorAll(".entries tbody tr")].filter((row) => row.offsetParent).length,
  dots: section.querySelectorAll("circle").length,
  count: section.querySelector("output").textContent,
});
const type = (field, value) => { field.value = value; field.dispatchEvent(new Event("input", { bubbles: true })); };
const visible = () => [...document.querySelectorAll("section")].filter((each) => each.offsetParent).map((each) => each.id);
seen.text = section.querySelector(".entries tbody tr").lastElementChild.textContent;
seen.all = state();
type(section.querySelector("select"), "16");
seen.filtered = state();
type(section.querySelector("input"), "epsilon 1/64");
seen.searched = state();
seen.tabs = [visible()];
addEventListener("hashchange", () => {
  seen.tabs.push(visible());
  seen.outside = performance.getEntriesByType("resource").length;
  document.body.append(Object.assign(document.createElement("pre"), { textContent: JSON.stringify(seen) }));
});
document.querySelector("nav a:last-child").click();
