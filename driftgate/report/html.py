"""One self-contained page: charts of clauses that unfold into changes and findings, and what was checked."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from pathlib import Path
from string import Template

from driftgate.catalog import Catalog, Clause
from driftgate.config import Config
from driftgate.enforcement import VERBS
from driftgate.findings import Change, Finding, Report, plural
from driftgate.report.grouping import by_clause, offences
from driftgate.report.wording import (
    clipped,
    evidence,
    literal,
    location,
    omissions,
    sentence,
    stored_place,
    totals,
    verdict,
    visible,
    with_short_path,
)

_MOST_ROWS = 5000
_MOST_VALUES = 5
_PAGE = Path(__file__).with_name("page")


class Markup(str):
    """HTML that is safe as it is. Any other string is text, and is escaped on its way into a tag."""


def render(reports: Sequence[Report], config: Config) -> str:
    page, style, script = ((_PAGE / f"report.{kind}").read_text("utf-8") for kind in ("html", "css", "js"))
    outcome = "passed" if all(report.ok for report in reports) else "failed"
    return Template(page).substitute(
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        title=_join([title := _title(reports, outcome)]),
        heading=_tag("h1", title, class_="" if reports[0].verb == "migrate" else outcome),
        totals=totals(reports),
        verdicts=_join(map(_verdict, reports)),
        verbs=_join(_tag("option", verb) for verb in dict.fromkeys(report.verb for report in reports)),
        findings=_findings(reports, config.catalog),
        changes=_changes(reports, config.catalog),
        matrix=_matrix(reports, config.catalog),
    )


def _tag(name: str, *children: str, **attributes: str) -> Markup:
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"' for key, value in attributes.items()
    )
    return Markup(f"<{name}{listed}>{_join(children)}</{name}>")


def _join(parts: Iterable[str]) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else escape(visible(part)) for part in parts))


def _prose(text: str) -> Markup:
    """A clause's text, which has code between backticks."""
    return _join(_tag("code", part) if index % 2 else part for index, part in enumerate(text.split("`")))


def _title(reports: Sequence[Report], outcome: str) -> str:
    """A migration that leaves findings has not failed, so it is headed by what it does."""
    if [report.verb for report in reports] == ["migrate"]:
        return f"{'Migration' if reports[0].summary.get('applied') else 'Dry run'}: {reports[0].headline}"
    return f"driftgate {outcome}"


def _section(name: str, title: str, parts: Sequence[Markup]) -> Markup:
    return _tag("section", _tag("h2", title), *parts, id=name) if parts else Markup()


def _table(columns: Sequence[str], rows: Iterable[Markup]) -> Markup:
    head = _tag("thead", _tag("tr", *(_tag("th", column) for column in columns)))
    return _tag("table", head, _tag("tbody", *rows))


def _verdict(report: Report) -> Markup:
    notes = (_tag("small", note) for note in (*omissions(report), *report.notes))
    return _tag("li", verdict(report), *notes, class_="passed" if report.ok else "error")


def _bar(clause: Clause, status: str, label: str, share: float, *unfolded: Markup) -> Markup:
    """One row of a chart."""
    bar = _tag("span", _tag("i", style=f"width: {share:.1%}"), class_=f"bar {status}")
    summary = _tag("summary", _tag("code", clause.id), _tag("span", label, class_=status), bar)
    return _tag("details", summary, _tag("div", _tag("p", _prose(clause.statement)), *unfolded))


def _findings(reports: Sequence[Report], catalog: Catalog) -> Markup:
    groups = by_clause(reports)
    verbs = {id(finding): report.verb for report in reports for finding in report.findings}
    most, bars = max((group.count for group in groups), default=0), []
    for group in groups:
        clause, listed = catalog.clause(group.clause), group.findings[: _MOST_ROWS // len(groups) + 1]
        rows = (_finding(verbs[id(finding)], finding) for finding in listed)
        caption = "Finding" if len(listed) == group.count else f"The first {len(listed):,} of {group.count:,}"
        remedy = _tag("p", _tag("b", "Remedy: "), _prose(clause.remedy))
        unfolded = (
            remedy,
            _commonest(offences(reports, group), group.count),
            _table((caption, "Where"), rows),
        )
        bars.append(_bar(clause, group.severity, group.size, group.count / most, *unfolded))
    return _section(
        "findings", "Left for you to decide" if reports[0].verb == "migrate" else "Findings", bars
    )


def _commonest(counts: Counter[str], total: int) -> Markup:
    repeated = [(text, count) for text, count in counts.most_common() if text and count > 1][:_MOST_VALUES]
    among = f" among the first {counts.total():,}" if counts.total() < total else ""
    values = (_tag("span", _tag("code", text), f" × {count:,}", class_="value") for text, count in repeated)
    return _tag("p", _tag("b", f"Commonest{among}: "), *values) if repeated else Markup()


def _finding(verb: str, finding: Finding) -> Markup:
    facts = {"code": clipped((finding.excerpt or "").strip(), 200), **evidence(finding)}
    terms = [
        _join([_tag("dt", label), _tag("dd", _tag("code", text))]) for label, text in facts.items() if text
    ]
    return _tag(
        "tr",
        _tag("td", _tag("p", sentence(finding)), _tag("dl", *terms)),
        _tag("td", _tag("code", location(with_short_path(finding))), _tag("small", verb)),
        data_verb=verb,
        data_status=finding.severity,
    )


def _changes(reports: Sequence[Report], catalog: Catalog) -> Markup:
    counts = sum((report.mended for report in reports), Counter[str]()).most_common()
    bars = []
    for clause, count in counts:
        changes = (each for report in reports for each in report.changes if each.clause == clause)
        rows = list(map(_change, islice(changes, _MOST_ROWS // len(counts) + 1)))
        caption = "Record" if len(rows) == count else f"The first {len(rows):,} of {count:,}"
        table = _table((caption, "Before", "After"), rows)
        bars.append(
            _bar(catalog.clause(clause), "mended", plural(count, "change"), count / counts[0][1], table)
        )
    return _section("changes", "Changes", bars)


def _change(change: Change) -> Markup:
    return _tag(
        "tr",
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
    summary = _tag("summary", f"{plural(len(rows), 'clause')}, by command")
    return _section(
        "matrix",
        "What was checked",
        [_tag("details", summary, _table(("Clause", *VERBS), rows))] if rows else [],
    )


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
