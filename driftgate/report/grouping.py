"""Findings by clause, which is how people read them: one clause has one remedy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from driftgate.findings import Finding, Report, Severity, plural, stored_value


@dataclass
class Group:
    clause: str
    severity: Severity
    # With those that were only counted.
    count: int
    findings: list[Finding] = field(default_factory=list)

    @property
    def size(self) -> str:
        return plural(self.count, self.severity)


def by_clause(reports: Sequence[Report], findings: Iterable[Finding] | None = None) -> list[Group]:
    """Errors first, and the most frequent first. `findings` are those to list, by default all."""
    tally = sum((report.tally() for report in reports), Counter[tuple[str, Severity]]())
    groups = {kind: Group(*kind, count) for kind, count in tally.items()}
    for finding in (each for report in reports for each in report.findings) if findings is None else findings:
        groups[finding.clause, finding.severity].findings.append(finding)
    return sorted(groups.values(), key=lambda group: (group.severity, -group.count, group.clause))


def offences(reports: Sequence[Report], group: Group) -> Counter[str]:
    """How often each stored value or piece of code is at fault. Empty text counts the other findings."""
    counts: Counter[str] = Counter()
    for report in reports:
        if report.unlisted[group.clause, group.severity]:
            counts.update(report.values.get(group.clause, {}))
        else:
            counts.update(_offence(each) for each in report.findings if each.clause == group.clause)
    return counts


def _offence(finding: Finding) -> str:
    if finding.excerpt and finding.column and finding.end_column:
        return finding.excerpt[finding.column - 1 : finding.end_column - 1][:60]
    return stored_value(finding.field or finding.table or "", finding.value)
