"""The JSON report. Its keys are a fixed interface."""

import json
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from driftgate.config import Config
from driftgate.findings import ABSENT, Change, Finding, Report

_FINDINGS_PER_PIECE = 1000
_KEYS = (
    "clause",
    "severity",
    "message",
    "rule",
    "path",
    "line",
    "column",
    "case",
    "table",
    "record",
    "field",
)


def render(reports: Sequence[Report], config: Config) -> str:
    return "".join(pieces(reports, config))


def pieces(reports: Sequence[Report], config: Config) -> Iterator[str]:
    """Whole lines, a few at a time, since an audit may list hundreds of thousands of findings."""
    if len(reports) == 1:
        summary = _summary(reports[0])
    else:
        summary = {
            "errors": sum(report.count("error") for report in reports),
            "warnings": sum(report.count("warning") for report in reports),
            "skipped": _skipped(*reports),
            "runs": [_summary(report) for report in reports],
        }
    head = {"schema": 1, "ok": all(report.ok for report in reports), "summary": summary, "findings": []}
    text = json.dumps(head, indent=2, default=str).removesuffix("]\n}")
    findings, separator = (finding for report in reports for finding in report.findings), ""
    while batch := list(map(_finding, islice(findings, _FINDINGS_PER_PIECE))):
        yield f"{text}{separator}\n"
        text, separator = "  " + json.dumps(batch, indent=2, default=str)[2:-2].replace("\n", "\n  "), ","
    yield f"{text}\n  ]\n}}\n" if separator else f"{text}]\n}}\n"


def _summary(report: Report) -> dict[str, Any]:
    by_clause: dict[str, int] = {}
    for (clause, _), count in sorted(report.tally().items()):
        by_clause[clause] = by_clause.get(clause, 0) + count
    summary = {
        "verb": report.verb,
        "errors": report.count("error"),
        "warnings": report.count("warning"),
        "known": len(report.known),
        "by_clause": by_clause,
        "skipped": _skipped(report),
        **report.summary,
    }
    if report.verb == "migrate":
        summary |= {"mended": dict(report.mended), "samples": [_change(change) for change in report.changes]}
    return summary | ({"notes": report.notes} if report.notes else {})


def _skipped(*reports: Report) -> list[dict[str, str]]:
    return [{"what": each.what, "why": each.why} for report in reports for each in report.skipped]


def _finding(finding: Finding) -> dict[str, Any]:
    keys = {key: value for key in _KEYS if (value := getattr(finding, key)) is not None}
    if finding.value is not ABSENT:
        return keys | {"value": _strict(finding.value)}
    return keys | ({"value": dict(finding.evidence)} if finding.evidence else {})


def _change(change: Change) -> dict[str, Any]:
    place = {key: value for key in ("clause", "table", "record", "field") if (value := getattr(change, key))}
    sides = {"before": change.before, "after": change.after}
    return place | {side: _strict(value) for side, value in sides.items() if value is not ABSENT}


def _strict(value: Any) -> Any:
    """Stored data may hold NaN or Infinity, which strict JSON readers refuse: those become text."""
    if type(value) in (str, int):
        return value
    return json.loads(json.dumps(value, default=str), parse_constant=str)
