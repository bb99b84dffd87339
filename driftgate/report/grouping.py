"""Findings by clause, which is how people read them: one clause has one remedy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from driftgate.findings import ABSENT, Finding, Report, Severity, plural
from driftgate.report.wording import literal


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

    def commonest(self, limit: int) -> list[tuple[str, int]]:
        """Among the listed findings: stored values with their fields, or pieces of code."""
        return Counter(filter(None, map(_offence, self.findings))).most_common(limit)


def by_clause(reports: Sequence[Report], findings: Iterable[Finding] | None = None) -> list[Group]:
    """Errors first, and the most frequent first. `findings` are those to list, by default all."""
    tally = sum((report.tally() for report in reports), Counter[tuple[str, Severity]]())
    groups = {kind: Group(*kind, count) for kind, count in tally.items()}
    for finding in (each for report in reports for each in report.findings) if findings is None else findings:
        groups[finding.clause, finding.severity].findings.append(finding)
    return sorted(groups.values(), key=lambda group: (group.severity, -group.count, group.clause))


def _offence(finding: Finding) -> str | None:
    if finding.value is not ABSENT:
        return f"{finding.field or finding.table}: {literal(finding.value, 60)}"
    if finding.excerpt and finding.column and finding.end_column:
        return finding.excerpt[finding.column - 1 : finding.end_column - 1][:60]
    return None
