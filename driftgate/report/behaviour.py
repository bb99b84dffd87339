"""What the text report of `verify` shows, so that a few causes are not buried under their many failures."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from driftgate.findings import Finding, Report, plural
from driftgate.report.wording import COLUMNS, clipped, first_few, omissions, with_short_path

_VALUE_WIDTH = 160
_LAST_STEPS = 5
_MOST_NAMES = 6
_MOST_REASONS = 3


def one_for_each_clause(report: Report) -> list[Finding]:
    """The easiest failure of each clause to read, shortened."""
    by_clause: dict[str, list[Finding]] = defaultdict(list)
    for finding in report.findings:
        by_clause[finding.clause].append(finding)
    chosen: list[Finding] = []
    for findings in by_clause.values():
        # A finding about the baseline has no case, and each names another entry.
        chosen += (
            [_shortened(min(findings, key=_effort), len(findings) - 1)] if findings[0].case else findings
        )
    return chosen


def _effort(finding: Finding) -> tuple[bool, int]:
    evidence = finding.evidence or {}
    return "blocks" not in evidence, sum(map(len, evidence.values()))


def _shortened(finding: Finding, others: int) -> Finding:
    evidence = finding.evidence or {}
    early = [label for label in evidence if label.startswith("step ")][:-_LAST_STEPS]
    rows: dict[str, str] = {}
    for label, text in evidence.items():
        if label in early and len(early) > 1:
            rows["..."] = plural(len(early), "earlier step")
        else:
            rows[label] = text if label == "rerun" else clipped(text, _VALUE_WIDTH)
    if others:
        rows["also"] = f"fails in {plural(others, 'more check')}"
    return replace(with_short_path(finding), evidence=rows)


def coverage(report: Report) -> Iterator[str]:
    yield from _clause_table(report)
    if report.in_full:
        yield from omissions(report)
        return
    in_table = report.uncovered.union(report.summary.get("blocked_clauses", []))
    others = replace(report, skipped=[each for each in report.skipped if each.what not in in_table])
    if len(reasons := omissions(others)) > _MOST_REASONS:
        reasons = [f"Skipped {first_few([each.what for each in others.skipped], _MOST_REASONS)}."]
    yield from reasons
    if in_table or report.findings or len(others.skipped) > _MOST_REASONS:
        yield "--all shows every failure whole, and why each clause was skipped."


def _clause_table(report: Report) -> Iterator[str]:
    """Each clause stands in the first row that fits it. A run in which all of them passed needs no table."""
    summary = report.summary
    states = {
        "failed": [finding.clause for finding in report.findings if finding.severity == "error"],
        "warned": [finding.clause for finding in report.findings],
        "known": [finding.clause for finding in report.known],
        "blocked": summary.get("blocked_clauses", []),
        "not covered": report.uncovered,
        "passed": summary.get("passed_clauses", []),
    }
    placed: set[str] = set()
    rows = {}
    for state, clauses in states.items():
        if fresh := sorted(set(clauses) - placed):
            rows[state] = fresh
            placed.update(fresh)
    if rows.keys() <= {"passed"} and not report.in_full:
        return
    yield "Clauses:"
    for state, clauses in rows.items():
        is_whole = report.in_full or state in ("failed", "warned")
        names = first_few(clauses, len(clauses) if is_whole else _MOST_NAMES)
        head = f"  {state:<12}{len(clauses):>4}  "
        if state == "passed" and not report.in_full:
            yield head.rstrip()
        else:
            indent = " " * len(head)
            yield from textwrap.wrap(
                names, COLUMNS, initial_indent=head, subsequent_indent=indent, break_on_hyphens=False
            )
    if steps := summary.get("next_operations"):
        yield "Operations to add next:"
        for step in steps:
            yield f"  {', '.join(step['operations'])} would cover {plural(step['clauses'], 'more clause')}"
