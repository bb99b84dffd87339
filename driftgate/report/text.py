"""The report for people. It is styled here; the colours are dropped on the way to a pipe or a file."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from typer import style

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.findings import Finding, Report, plural
from driftgate.report.behaviour import coverage, one_for_each_clause
from driftgate.report.excerpt import excerpt
from driftgate.report.grouping import Group, by_clause
from driftgate.report.wording import (
    COLUMNS,
    evidence,
    literal,
    location,
    omissions,
    sentence,
    stored_place,
    totals,
    verdict,
    visible,
)

_COLOURS = {"error": "red", "warning": "yellow"}
_LINES_PER_PIECE = 1000
# GitHub's runner takes these for commands, even in a line that only quotes someone's data.
_RUNNER_COMMAND = re.compile(r"(?<=##)(?=\[)|^(?=\s*::)")


def render(reports: Sequence[Report], config: Config) -> str:
    return "".join(pieces(reports, config))


def pieces(reports: Sequence[Report], config: Config) -> Iterator[str]:
    """The details come first, so that the answer is what a terminal still shows at the end."""
    details = chain(*map(_changes, reports), _findings(reports, config.catalog))
    while some := list(islice(details, _LINES_PER_PIECE)):
        yield "\n".join(some) + "\n"
    lines: list[str] = []
    # Alone, `verify` has its own table of clauses.
    if [report.verb for report in reports] != ["verify"]:
        lines += _counts(by_clause(reports))
    for report in reports:
        unchecked = coverage(report) if report.verb == "verify" else omissions(report)
        lines += map(inert, [*unchecked, *report.notes])
    lines += (_verdict(verdict(report), report.ok) for report in reports)
    if len(reports) > 1:
        is_ok = all(report.ok for report in reports)
        lines.append(_verdict(f"{'Passed' if is_ok else 'Failed'}: {totals(reports)} in all", is_ok))
    yield "\n".join(lines) + "\n"


def inert(text: str) -> str:
    """One line that neither a terminal nor a CI runner will act on."""
    if text.isprintable() and "##[" not in text and "::" not in text:
        return text
    return _RUNNER_COMMAND.sub(r"\\", visible(text))


def _verdict(text: str, is_ok: bool) -> str:
    return style(inert(text), fg="green" if is_ok else "red", bold=True)


def _counts(groups: Sequence[Group]) -> Iterator[str]:
    if groups:
        yield "Findings by clause:"
    digits = max((len(f"{group.count:,}") for group in groups), default=0)
    for group in groups:
        count, noun = group.size.split()
        yield f"  {style(f'{count:>{digits}} {noun:8}', fg=_COLOURS[group.severity])}  {group.clause}"


def _findings(reports: Sequence[Report], catalog: Catalog) -> Iterator[str]:
    listed = (
        one_for_each_clause(report) if report.verb == "verify" and not report.in_full else report.findings
        for report in reports
    )
    groups = by_clause(reports, chain.from_iterable(listed))
    # Errors come last, nearest to the prompt.
    for group in sorted(groups, key=lambda group: group.severity == "error"):
        yield f"{style(group.clause, bold=True)}: {style(group.size, fg=_COLOURS[group.severity])}"
        remedy = f"Remedy: {' '.join(catalog.clause(group.clause).remedy.split())}"
        yield from textwrap.wrap(
            remedy, COLUMNS, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
        )
        for finding in group.findings:
            yield from _finding(finding)
        if unlisted := sum(report.unlisted[group.clause, group.severity] for report in reports):
            yield f"... and {plural(unlisted, f'more {group.severity}')} of {group.clause}"
        yield ""


def _finding(finding: Finding) -> Iterator[str]:
    """Its first line is whole in itself, in the form that editors and grep know from compilers."""
    place, colour = f"{inert(location(finding))}: " if finding.path else "", _COLOURS[finding.severity]
    label = f"{style(finding.severity, fg=colour)} {style(f'{finding.clause}:', dim=True)}"
    yield f"{place}{label} {inert(sentence(finding))}"
    if quoted := excerpt(finding, COLUMNS - len("  | "), inert):
        code, start, length = quoted
        yield f"  {style('|', dim=True)} {inert(code)}"
        yield f"  {style('|', dim=True)} {' ' * start}{style('^' * length, fg=colour)}"
    for label, text in evidence(finding).items():
        yield f"  {style(label.ljust(9), dim=True)} {inert(text)}"


def _changes(report: Report) -> Iterator[str]:
    for clause, count in sorted(report.mended.items()):
        yield f"{style(clause, bold=True)}: {plural(count, 'change')}"
        listed = [change for change in report.changes if change.clause == clause]
        for change in listed:
            yield inert(
                f"  {stored_place(change)}: {literal(change.before, 60)} -> {literal(change.after, 60)}"
            )
        if count > len(listed):
            yield f"  ... and {count - len(listed):,} more; --all lists every one"
    if report.mended:
        yield ""
