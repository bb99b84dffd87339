"""How a team adjusts the catalog to itself: `[clauses]`, `[extra_fields]`, `--clause` and `--strict`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from driftgate.errors import GateError
from driftgate.fields.names import folded
from driftgate.findings import Report, Severity, Skipped

Level = Literal["off", "warning", "error"]


@dataclass(frozen=True)
class Tailoring:
    levels: Mapping[str, Level] = field(default_factory=dict)
    # The only clauses to check. Empty: all of them.
    only: frozenset[str] = frozenset()
    strict: bool = False
    # The team's own fields, by the declared name of their table, each name `folded`.
    extra_fields: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def is_extra(self, table: str, name: str) -> bool:
        return folded(name) in self.extra_fields.get(table, ())

    def enforces(self, clause: str) -> bool:
        if self.levels.get(clause) == "off":
            return False
        # A file that could not be read was not checked for the chosen clauses either.
        return not self.only or clause in self.only or clause.startswith("driftgate.")

    def apply(self, reports: Sequence[Report]) -> None:
        """Leave in the reports what the team asked for, at the severity that it asked for."""
        for report in reports:
            off = [clause for clause in sorted(report.checked) if self.levels.get(clause) == "off"]
            turned_off = [Skipped(clause, "turned off in [clauses]") for clause in off]
            report.skipped += [each for each in turned_off if each not in report.skipped]
            report.strict = self.strict
            report.checked = set(filter(self.enforces, report.checked))
            report.uncovered = set(filter(self.enforces, report.uncovered))
            report.findings = [
                replace(finding, severity=self.severity(finding.clause, finding.severity))
                if finding.clause in self.levels
                else finding
                for finding in report.findings
                if self.enforces(finding.clause)
            ]
            unlisted, report.unlisted = report.unlisted, Counter()
            for (clause, severity), count in unlisted.items():
                if self.enforces(clause):
                    report.unlisted[clause, self.severity(clause, severity)] += count

    def require_checked(self, reports: Sequence[Report]) -> None:
        """A run that looked for none of the chosen clauses must not pass."""
        unchecked = sorted(self.only.difference(*(report.checked for report in reports)))
        reasons = {each.what: each.why for report in reports for each in report.skipped}
        if unchecked and len(unchecked) == len(self.only):
            why = reasons.get(unchecked[0], "this run does not check it")
            raise GateError(
                f"nothing was checked, not even {unchecked[0]}: {why}",
                "`driftgate explain` shows which commands check a clause",
            )
        reports[-1].skipped += [
            Skipped(clause, "this run does not check it") for clause in unchecked if clause not in reasons
        ]

    def severity(self, clause: str, default: Severity) -> Severity:
        level = self.levels.get(clause, default)
        return default if level == "off" else level
