"""``kwise verify --recheck``."""

from typing import Any

from kwise.cli.console import JSON_FORMAT, say, say_json
from kwise.cli.subjects import Subject
from kwise.common.errors import InputError
from kwise.formats.documents import parse_document
from kwise.formats.text import read_bytes
from kwise.objects.claim import title
from kwise.verify.recheck import recheck

CAVEAT = "A witness shows that a value is reached, not that it is the maximum; only a new search shows that."


def _saved_findings(path: str) -> list[list[dict[str, Any]]]:
    saved = parse_document(read_bytes(path), path, "report", JSON_FORMAT).get("reports")
    reports = saved if isinstance(saved, list) else []
    lists: list[Any] = [report.get("findings") if isinstance(report, dict) else None for report in reports]
    if not lists or not all(
        isinstance(each, list) and all(isinstance(f, dict) for f in each) for each in lists
    ):
        raise InputError(f"{path} holds no reports; save one with 'kwise verify --json'")
    return lists


def run(path: str, subjects: list[Subject], as_json: bool) -> int:
    """Exit 1 if a witness is wrong, 3 if none could be checked, and otherwise 0."""
    saved = _saved_findings(path)
    if len(saved) != len(subjects):
        raise InputError(
            f"{path} has {len(saved)} reports, but the file to check has {len(subjects)} subjects"
        )
    checks: list[dict[str, Any]] = [
        {"subject": subject.name, "property": finding.get("property"), "k": finding.get("k")}
        | vars(recheck(subject.x, finding))
        for subject, findings in zip(subjects, saved, strict=True)
        for finding in findings
    ]
    if as_json:
        say_json(rechecks=checks, note=CAVEAT)
    else:
        for check in checks:
            what = title(check["property"], check["k"])
            say(f"{check['outcome']:<9} {check['subject']}: {what}: {check['detail']}")
        say(CAVEAT)
    outcomes = {check["outcome"] for check in checks}
    return 1 if "wrong" in outcomes else 0 if "confirmed" in outcomes else 3
