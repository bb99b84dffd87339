"""One self-contained page: the clause-by-verb matrix, the findings, and a migration's before and after."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from string import Template

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.enforcement import VERBS
from driftgate.findings import Change, Finding, Report, plural
from driftgate.report.wording import (
    clipped,
    evidence,
    literal,
    location,
    sentence,
    stored_place,
    verdict,
    visible,
)

_MOST_FINDINGS = 5000
_PAGE = Path(__file__).with_name("page")


class Markup(str):
    """HTML that is safe as it is. Any other string is text, and is escaped on its way into a tag."""


def render(reports: Sequence[Report], config: Config) -> str:
    page, style, script = ((_PAGE / f"report.{kind}").read_text("utf-8") for kind in ("html", "css", "js"))
    return Template(page).substitute(
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        outcome="passed" if all(report.ok for report in reports) else "failed",
        verdicts=_join(map(_verdict, reports)),
        verbs=_join(_tag("option", verb) for verb in dict.fromkeys(report.verb for report in reports)),
        findings=_findings(reports, config.catalog),
        changes=_changes(reports),
        matrix=_matrix(reports, config.catalog),
    )


def _tag(name: str, *children: str, **attributes: str) -> Markup:
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"' for key, value in attributes.items()
    )
    return Markup(f"<{name}{listed}>{_join(children)}</{name}>")


def _join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(visible(part)) for part in parts))


def _table(name: str, title: str, columns: Sequence[str], rows: Sequence[Markup]) -> Markup:
    head = _tag("thead", _tag("tr", *(_tag("th", column) for column in columns)))
    table = _tag("table", head, _tag("tbody", *rows))
    return _tag("section", _tag("h2", title), table, id=name) if rows else Markup()


def _verdict(report: Report) -> Markup:
    notes = (_tag("small", note) for note in report.notes)
    return _tag("li", verdict(report), *notes, class_="passed" if report.ok else "error")


def _findings(reports: Sequence[Report], catalog: Catalog) -> Markup:
    found = [(report.verb, finding) for report in reports for finding in report.findings]
    listed = sorted(found, key=lambda pair: pair[1].severity)[:_MOST_FINDINGS]
    total = sum(report.tally().total() for report in reports)
    title = "Findings" if total == len(listed) else f"Findings: {len(listed):,} of {total:,}"
    rows = [_finding(verb, finding, catalog) for verb, finding in listed]
    return _table("findings", title, ("Severity", "Clause", "Finding"), rows)


def _finding(verb: str, finding: Finding, catalog: Catalog) -> Markup:
    facts = {
        "at": location(finding),
        "code": clipped((finding.excerpt or "").strip(), 200),
        **evidence(finding),
    }
    terms = [
        _join([_tag("dt", label), _tag("dd", _tag("code", text))]) for label, text in facts.items() if text
    ]
    remedy = _join([_tag("dt", "remedy"), _tag("dd", catalog.clause(finding.clause).remedy)])
    return _tag(
        "tr",
        _tag("td", _tag("span", finding.severity, class_=f"badge {finding.severity}")),
        _tag("td", _tag("code", finding.clause), _tag("small", verb)),
        _tag("td", _tag("p", sentence(finding)), _tag("dl", *terms, remedy)),
        data_verb=verb,
        data_status=finding.severity,
    )


def _changes(reports: Sequence[Report]) -> Markup:
    rows = [_change(change) for report in reports for change in report.changes]
    total = sum(report.mended.total() for report in reports)
    title = f"Before and after: {len(rows):,} of {plural(total, 'change')}"
    return _table("changes", title, ("Clause", "Record", "Before", "After"), rows)


def _change(change: Change) -> Markup:
    return _tag(
        "tr",
        _tag("td", _tag("code", change.clause)),
        _tag("td", _tag("code", stored_place(change))),
        _tag("td", _tag("del", literal(change.before, 600))),
        _tag("td", _tag("ins", literal(change.after, 600))),
        data_verb="migrate",
        data_status="mended",
    )


def _matrix(reports: Sequence[Report], catalog: Catalog) -> Markup:
    states = {verb: _states([report for report in reports if report.verb == verb]) for verb in VERBS}
    rows = []
    for clause in sorted(set().union(*states.values())):
        badges = {verb: states[verb].get(clause, {}) for verb in VERBS}
        cells = [
            _tag("td", *(_tag("span", label, class_=f"badge {status}") for status, label in found.items()))
            for found in badges.values()
        ]
        name = _tag("td", _tag("code", clause), _tag("small", catalog.clause(clause).statement))
        verbs = " ".join(verb for verb, found in badges.items() if found)
        statuses = " ".join(status for found in badges.values() for status in found)
        rows.append(_tag("tr", name, *cells, data_verb=verbs, data_status=statuses))
    return _table("matrix", "Clauses", ("Clause", *VERBS), rows)


def _states(reports: Sequence[Report]) -> dict[str, dict[str, str]]:
    """For each clause that one verb touched, a label for each status that it has."""
    counts: Counter[tuple[str, str]] = Counter()
    for report in reports:
        counts.update({(clause, severity): count for (clause, severity), count in report.tally().items()})
        counts.update({(clause, "mended"): count for clause, count in report.mended.items()})
        counts.update((finding.clause, "known") for finding in report.known)
    states: dict[str, dict[str, str]] = {}
    for (clause, status), count in sorted(counts.items()):
        label = plural(count, status) if status in ("error", "warning") else f"{count:,} {status}"
        states.setdefault(clause, {})[status] = label
    for clause in set().union(*(report.uncovered for report in reports)):
        states.setdefault(clause, {})["uncovered"] = "not covered"
    for clause in set().union(*(report.checked for report in reports)):
        states.setdefault(clause, {"passed": "passed"})
    return states
