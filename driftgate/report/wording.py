"""Phrases that several formats share."""

import json
import re
from typing import Any

from driftgate.findings import ABSENT, Finding, Report, plural

# Controls, line separators, direction overrides and lone surrogates, which harm terminals and XML.
_INVISIBLE = re.compile("[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """One line of plain text, whatever the user's data holds."""
    return _INVISIBLE.sub(lambda found: found[0].encode("unicode_escape").decode("ascii"), text)


def clipped(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[: limit - 3]}..."


def literal(value: Any, limit: int = 120) -> str:
    return (
        "(absent)" if value is ABSENT else clipped(json.dumps(value, ensure_ascii=False, default=str), limit)
    )


def location(finding: Finding) -> str:
    return ":".join(str(part) for part in (finding.path, finding.line, finding.column) if part)


def subject(finding: Finding) -> str:
    """The case or the stored field that a finding is about."""
    record = f"[{finding.record}]" if finding.record is not None else ""
    field = f".{finding.field}" if finding.field else ""
    return finding.case or f"{finding.table or ''}{record}{field}".lstrip(".")


def sentence(finding: Finding) -> str:
    return f"{subject(finding)}: {finding.message}" if subject(finding) else finding.message


def evidence(finding: Finding) -> dict[str, str]:
    value = {} if finding.value is ABSENT else {"value": literal(finding.value)}
    return value | dict(finding.evidence or {})


def verdict(report: Report) -> str:
    counts = [plural(report.count(severity), severity) for severity in ("error", "warning")]
    known = [plural(len(report.known), "known finding")] if report.known else []
    return f"{report.verb}: {report.headline}; {', '.join(counts + known)}"
