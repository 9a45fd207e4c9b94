"use strict";

const [WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN] = [640, 360, 64, 44, 14];

function add(parent, tag, attributes = {}, text = "") {
  const namespace = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  parent.append(element);
  return element;
}

function plot(figure, rows, unit, knownAt) {
  figure.replaceChildren();
  if (!rows.length) return;
  const points = rows.map((row) => ({ row, x: Number(row.dataset.least), y: Number(row.dataset.size) }));
  const low = Math.floor(Math.min(...points.map((point) => point.x)));
  const high = Math.max(low + 1, Math.ceil(Math.max(...points.map((point) => point.y))));
  const across = (x) => LEFT + ((x - low) / (high - low)) * (WIDTH - LEFT - MARGIN);
  const up = (y) => HEIGHT - BOTTOM - ((y - low) / (high - low)) * (HEIGHT - BOTTOM - MARGIN);
  const svg = add(figure, "svg", {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${unit} against the lower bound`,
  });
  for (let power = low; power <= high; power += Math.ceil((high - low) / 10)) {
    const label = power <= 12 ? 2 ** power : `2^${power}`;
    add(svg, "line", { x1: across(power), x2: across(power), y1: up(low), y2: up(high) });
    add(svg, "line", { x1: across(low), x2: across(high), y1: up(power), y2: up(power) });
    add(svg, "text", { x: across(power), y: up(low) + 17, "text-anchor": "middle" }, label);
    add(svg, "text", { x: LEFT - 8, y: up(power) + 4, "text-anchor": "end" }, label);
  }
  add(svg, "text", { x: (LEFT + WIDTH) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, "lower bound");
  add(svg, "text", { transform: `translate(14 ${up((low + high) / 2)}) rotate(-90)`, "text-anchor": "middle" }, unit);
  add(svg, "line", { class: "diagonal", x1: across(low), y1: up(low), x2: across(high), y2: up(high) });
  for (const { row, x, y } of points) {
    const known = row.cells[knownAt].textContent === "computed" ? "computed" : "theorem";
    const dot = add(svg, "circle", { class: known, cx: across(x), cy: up(y), r: 4 });
    add(dot, "title", {}, row.lastElementChild.textContent);
  }
  add(figure, "figcaption", {}, "Filled: computed. Hollow: by theorem. A point on the dashed line is optimal.");
}

function enliven(section) {
  const table = section.querySelector("table.entries");
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  const rows = [...table.tBodies[0].rows];
  const form = section.querySelector("form");
  const filters = section.dataset.filters.split(" ").map((place) => {
    const select = add(add(form, "label", {}, headings[place]), "select");
    add(select, "option", { value: "" }, "all");
    for (const value of new Set(rows.map((row) => row.cells[place].textContent))) add(select, "option", { value }, value);
    return (row) => !select.value || row.cells[place].textContent === select.value;
  });
  const search = add(add(form, "label", {}, "search"), "input", { type: "search" });
  filters.push((row) => row.textContent.toLowerCase().includes(search.value.trim().toLowerCase()));
  const count = add(form, "output");
  const update = () => {
    for (const row of rows) row.hidden = !filters.every((keeps) => keeps(row));
    const shown = rows.filter((row) => !row.hidden);
    count.textContent = `${shown.length} of ${rows.length} entries`;
    plot(section.querySelector("figure"), shown, section.dataset.unit, headings.indexOf("known"));
  };
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  update();
}

const sections = [...document.querySelectorAll("section")];

function showChosen() {
  const chosen = sections.find((section) => `#${section.id}` === location.hash) ?? sections[0];
  for (const section of sections) section.hidden = section !== chosen;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${chosen.id}` ? "page" : null;
  scrollTo(0, 0);
}

sections.forEach(enliven);
addEventListener("hashchange", showChosen);
addEventListener("load", showChosen);
showChosen();
