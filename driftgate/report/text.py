"""The report for people. It is styled here; the colours are dropped on the way to a pipe or a file."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from typer import style

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.findings import Finding, Report, plural
from driftgate.report.behaviour import coverage, one_for_each_clause
from driftgate.report.wording import (
    clipped,
    evidence,
    literal,
    location,
    omissions,
    sentence,
    stored_place,
    verdict,
    visible,
)

_COLOURS = {"error": "red", "warning": "yellow"}
_EXCERPT_WIDTH = 110
# GitHub's runner takes these for commands, even in a line that only quotes someone's data.
_RUNNER_COMMAND = re.compile(r"(?<=##)(?=\[)|^(?=\s*::)")


def render(reports: Sequence[Report], config: Config) -> str:
    lines = [line for report in reports for line in _body(report, config.catalog)]
    for report in reports:
        unchecked = coverage(report) if report.verb == "verify" else omissions(report)
        lines += map(inert, [*unchecked, *report.notes])
        lines.append(style(inert(verdict(report)), fg="green" if report.ok else "red", bold=True))
    return "\n".join(lines) + "\n"


def inert(text: str) -> str:
    """One line that neither a terminal nor a CI runner will act on."""
    return _RUNNER_COMMAND.sub(r"\\", visible(text))


def _body(report: Report, catalog: Catalog) -> Iterator[str]:
    yield from _changes(report)
    advised: set[str] = set()
    is_brief = report.verb == "verify" and not report.in_full
    for finding in one_for_each_clause(report) if is_brief else report.findings:
        place = f"{inert(location(finding))}: " if finding.path else ""
        severity = style(finding.severity, fg=_COLOURS[finding.severity], bold=True)
        yield f"{place}{severity} {style(finding.clause, bold=True)}: {inert(sentence(finding))}"
        yield from _excerpt(finding)
        rows = evidence(finding)
        if finding.clause not in advised:
            advised.add(finding.clause)
            rows["remedy"] = " ".join(catalog.clause(finding.clause).remedy.split())
        for label, text in rows.items():
            yield f"  {style(label.ljust(9), dim=True)} {inert(text)}"
    for (clause, severity), count in sorted(report.unlisted.items()):
        yield f"... and {plural(count, f'more {severity}')} of {clause}"
    if report.findings or report.mended:
        yield ""


def _changes(report: Report) -> Iterator[str]:
    for clause, count in sorted(report.mended.items()):
        yield f"{style(clause, bold=True)}: {plural(count, 'change')}"
        for change in report.changes:
            if change.clause == clause:
                yield inert(
                    f"  {stored_place(change)}: {literal(change.before, 60)} -> {literal(change.after, 60)}"
                )
    if report.mended and report.findings:
        yield ""


def _excerpt(finding: Finding) -> Iterator[str]:
    if not finding.excerpt or not finding.column:
        return
    line, start = finding.excerpt.replace("\t", " ").rstrip(), finding.column - 1
    before = line[:start].lstrip()
    if len(before) > _EXCERPT_WIDTH - 30:
        before = "..." + before[33 - _EXCERPT_WIDTH :]
    rest = clipped(line[start:], _EXCERPT_WIDTH - len(before))
    token = rest[: (finding.end_column or 0) - finding.column] if finding.end_column else ""
    carets = style("^" * max(_width(inert(token)), 1), fg=_COLOURS[finding.severity])
    yield f"  {style('|', dim=True)} {inert(before + rest)}"
    yield f"  {style('|', dim=True)} {' ' * _width(inert(before))}{carets}"


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)
