"""Phrases that several formats share."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from driftgate.findings import ABSENT, Change, Finding, Report, as_json, plural

COLUMNS = 80
# Controls, line separators, direction overrides and lone surrogates, which harm terminals and XML.
_INVISIBLE = re.compile("[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """One line of plain text, whatever the user's data holds."""
    return _INVISIBLE.sub(lambda found: found[0].encode("unicode_escape").decode("ascii"), text)


def clipped(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def literal(value: Any, limit: int = 120) -> str:
    return "(absent)" if value is ABSENT else clipped(as_json(value), limit)


def location(finding: Finding) -> str:
    return ":".join(str(part) for part in (finding.path, finding.line, finding.column) if part)


def with_short_path(finding: Finding) -> Finding:
    """Where a bundled case is installed is of no interest to the reader."""
    if finding.case and finding.path and PurePath(finding.path).is_absolute():
        return replace(finding, path=re.sub(r".*/(?=contracts/)", "", finding.path))
    return finding


def stored_place(item: Finding | Change) -> str:
    record = f"[{item.record}]" if item.record is not None else ""
    field = f".{item.field}" if item.field else ""
    return f"{item.table or ''}{record}{field}".lstrip(".")


def sentence(finding: Finding) -> str:
    """The message, after the case or the stored field that it is about."""
    subject = finding.case or stored_place(finding)
    return f"{subject}: {finding.message}" if subject else finding.message


def paragraph(finding: Finding) -> str:
    """The sentence with its evidence, a line for each."""
    lines = [sentence(finding), *(f"{label}: {text}" for label, text in evidence(finding).items())]
    return "\n".join(map(visible, lines))


def evidence(finding: Finding) -> dict[str, str]:
    value = {} if finding.value is ABSENT else {"value": literal(finding.value)}
    return value | dict(finding.evidence or {})


def omissions(report: Report) -> list[str]:
    """A line for each reason that something went unchecked."""
    by_reason: dict[str, list[str]] = {}
    for skipped in report.skipped:
        by_reason.setdefault(skipped.why, []).append(skipped.what)
    return [f"Skipped {first_few(names)}: {why}." for why, names in by_reason.items()]


def first_few(names: list[str], limit: int = 8) -> str:
    return ", ".join(names[:limit]) + (f" and {len(names) - limit:,} more" if len(names) > limit else "")


def verdict(report: Report) -> str:
    counts = [totals([report])]
    known = [plural(len(report.known), "known finding")] if report.known else []
    strictly = " (warnings fail under --strict)" if not report.ok and not report.count("error") else ""
    return f"{report.verb}: {report.headline}; {', '.join(counts + known)}{strictly}"


def totals(reports: Sequence[Report]) -> str:
    return ", ".join(
        plural(sum(report.count(kind) for report in reports), kind) for kind in ("error", "warning")
    )
