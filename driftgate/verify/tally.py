"""Adds up what became of each check, by clause."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from driftgate.findings import Report, Skipped, plural
from driftgate.verify.plan import Planned
from driftgate.verify.targets.connection import Connection
from driftgate.verify.verdicts import Verdict

_MOST_SUGGESTIONS = 3


class Tally:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._report = Report("verify", "")
        self._checks = Counter[str]()
        # By clause: the operations that its checks need and the target lacks, or answers with UNSUPPORTED.
        self._lacking: dict[str, set[str]] = defaultdict(set)
        self._unsupported: dict[str, set[str]] = defaultdict(set)
        # By clause: the check whose failure kept it from being checked whole.
        self._blocked: dict[str, str] = {}
        # The same for a clause that the check only watched on the side. It counts if no other check ends.
        self._interrupted: dict[str, str] = {}
        self._finished: set[str] = set()
        self._wanted: set[str] = set()
        # By clause: how many of its checks apply to this target.
        self._applicable = Counter[str]()

    @property
    def missing_operations(self) -> list[str]:
        return sorted(set().union(*self._lacking.values()))

    def admits(self, item: Planned) -> bool:
        """Whether the check can run. What keeps it, or a part of it, from running is noted."""
        check = item.check
        if not item.clauses:
            # The report then lists those that are turned off.
            self._report.checked.update(check.clauses)
            return False
        self._wanted.update(item.clauses)
        if absent := self.connection.lacks(check.only_with):
            self._exempt(item, f"it is only for a target that has {_listed(absent)}")
            return False
        self._applicable.update(item.clauses.keys())
        missing = check.missing(self.connection)
        for clauses, needed in [(tuple(item.clauses), missing), *check.parts]:
            for clause in set(clauses).intersection(item.clauses):
                if lacking := missing | self.connection.lacks(needed):
                    self._lacking[clause] |= lacking
        self._checks["skipped"] += bool(missing)
        return not missing

    def add(self, item: Planned, verdict: Verdict) -> None:
        report, findings = self._report, verdict.findings
        report.findings += findings
        report.checked.update(finding.clause for finding in findings)
        has_failed = any(finding.severity == "error" for finding in findings)
        for clause, severity in item.clauses.items():
            if verdict.unsupported:
                self._unsupported[clause] |= verdict.unsupported
            if verdict.blocked_by:
                self._blocked.setdefault(clause, verdict.blocked_by)
            elif verdict.is_cut_short:
                # A mere warning must not let a half-checked `must` clause count as passed.
                is_incidental = clause != item.check.clauses[0] and (has_failed or severity != "error")
                (self._interrupted if is_incidental else self._blocked).setdefault(clause, item.name)
        if has_failed:
            self._checks["failed"] += 1
        elif verdict.blocked_by:
            self._checks["blocked"] += 1
        elif findings:
            self._checks["warned"] += 1
        elif verdict.exemption:
            self._exempt(item, verdict.exemption)
            self._applicable.subtract(item.clauses.keys())
        else:
            self._checks["skipped" if verdict.unsupported or verdict.is_cut_short else "passed"] += 1
        is_unfinished = verdict.blocked_by or verdict.unsupported or verdict.exemption or verdict.is_cut_short
        if not is_unfinished:
            self._finished.update(item.clauses)
        if findings or not is_unfinished:
            report.examined.add(item.name)
            report.checked.update(set(item.check.clauses) - self._left_out(item))

    def _left_out(self, item: Planned) -> set[str]:
        """The clauses that a state machine has only in the parts that it ran without."""
        parts = item.check.parts
        dropped = {each for part in parts if self.connection.lacks(part.operations) for each in part.clauses}
        kept = {each for part in parts if not self.connection.lacks(part.operations) for each in part.clauses}
        return dropped - kept

    def _exempt(self, item: Planned, why: str) -> None:
        self._checks["skipped"] += 1
        self._report.skipped.append(Skipped(item.name, why))

    def report(self, seed: int) -> Report:
        report, checks, name = self._report, self._checks, self.connection.name
        gaps = dict(self._gaps())
        report.uncovered = set(gaps)
        failed = {finding.clause for finding in report.findings}
        causes = {clause: self._interrupted[clause] for clause in self._interrupted.keys() - self._finished}
        causes |= self._blocked
        blocked = {clause: causes[clause] for clause in sorted(causes.keys() - failed)}
        gaps = {clause: f"the failure of {cause} blocks it" for clause, cause in blocked.items()} | gaps
        report.skipped = [Skipped(*gap) for gap in sorted(gaps.items())] + report.skipped
        ran = checks.total() - checks["skipped"]
        counts = [
            f"{checks[kind]:,} {kind}" for kind in ("passed", "blocked") if checks[kind] or kind == "passed"
        ]
        report.headline = f"{plural(ran, 'check')} against {name}, {', '.join(counts)}"
        report.summary = {
            "target": name,
            "seed": seed,
            **{kind: checks[kind] for kind in ("passed", "failed", "warned", "blocked")},
            "skipped_checks": checks["skipped"],
            "passed_clauses": sorted((report.checked & self._wanted) - gaps.keys() - failed),
            "blocked_clauses": list(blocked),
            "not_covered": sorted(report.uncovered),
            "missing_operations": self.missing_operations,
            "next_operations": list(self._suggestions()),
        }
        return report

    def _gaps(self) -> Iterator[tuple[str, str]]:
        for clause in sorted(self._wanted):
            if clause in self._lacking:
                yield clause, f"the target lacks {_listed(self._lacking[clause])}"
            elif clause in self._unsupported:
                yield clause, f"the target answers UNSUPPORTED to {_listed(self._unsupported[clause])}"
            elif not self._applicable[clause]:
                yield clause, "none of its checks applies to this target"

    def _suggestions(self) -> Iterator[dict[str, Any]]:
        """Sets of operations to add one after another, each covering the most clauses for its size."""
        needs = [frozenset(ops) for clause, ops in self._lacking.items() if clause not in self._unsupported]
        for _ in range(_MOST_SUGGESTIONS):
            if not needs:
                return
            gains = {ops: sum(need <= ops for need in needs) for ops in sorted(set(needs), key=sorted)}
            best = max(gains, key=lambda ops: gains[ops] / len(ops))
            yield {"operations": sorted(best), "clauses": gains[best]}
            needs = [need - best for need in needs if need - best]


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(names))
