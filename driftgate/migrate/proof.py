"""What must be true of a migration's result before it is committed.

1. Nothing is lost. In each table, the input less the journal's old records plus its new ones is the result,
   by count and by checksum.
2. Nothing is broken. Each error that the contract's audit finds in the result was reported by a transform, or
   was in the input with the same value, or lay hidden in a value that the input held as JSON text.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from driftgate.audit.checks import Problem
from driftgate.audit.examine import examine
from driftgate.audit.findings import Findings
from driftgate.catalog import Catalog
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.transformer import BatchOutcome
from driftgate.stores.base import Store
from driftgate.stores.scratch import Index, Spool
from driftgate.values import digest

_HINT = "nothing was changed; this is a fault in the migration, so please report it"
_FACTS_IN_MEMORY = 200_000


class Proof:
    def __init__(self, original: Store, catalog: Catalog, outdates: Sequence[str], list_all: bool) -> None:
        self._original = original
        self._outdates = outdates
        self._findings = Findings(catalog, list_all)
        self._is_error = cache(lambda it: catalog.enforces(it) and catalog.clause(it).severity == "error")
        # What the result must come to, by table.
        self._counts: Counter[str] = Counter()
        self._digests: Counter[str] = Counter()
        self._left: Spool[tuple[str, str | None, Problem]] = Spool()
        self._reasons: Index[str] = Index(_FACTS_IN_MEMORY)
        self._excused: Index[None] = Index(_FACTS_IN_MEMORY)
        self._old_errors: Index[None] | None = None

    def expect(self, outcome: BatchOutcome) -> None:
        self._counts[outcome.table] += outcome.read - outcome.removed
        self._counts.update({table: len(records) for table, records in outcome.added.items()})
        self._digests.update(outcome.digests)
        self._left.extend([(outcome.table, key, problem) for key, problem in outcome.left])
        for key, problem in outcome.left:
            self._reasons[_place(outcome.table, key, problem)] = problem.message
            self._excused[f"{problem.clause} {outcome.table} {key}"] = None
        for clause, table, key in outcome.inherited:
            self._excused[f"{clause} {table} {key}"] = None

    def expect_written(self, table: str, checksum: int) -> None:
        self._digests[table] += checksum

    def _audit_original(self) -> Index[None]:
        """Runs when it is first needed."""
        if self._old_errors is None:
            errors = self._old_errors = Index[None](_FACTS_IN_MEMORY)

            def note(table: str, key: str | None, position: int | None, problem: Problem) -> None:
                if self._is_error(problem.clause):
                    errors[_identity(table, key, problem)] = None
                if type(problem.value) is str and problem.value.lstrip().startswith(("[", "{", '"')):
                    errors[_top_field(table, key, problem)] = None

            examine(self._original, note)
        return self._old_errors

    def conclude(self, result: Store, report: Report) -> None:
        """Audit the result, and fill the report with all that is still wrong in it."""
        unexplained: Spool[tuple[str, str | None, Problem]] = Spool()
        confirmed: Index[None] = Index(_FACTS_IN_MEMORY)

        def judge(table: str, key: str | None, position: int | None, problem: Problem) -> None:
            place = _place(table, key, problem)
            if reason := self._reasons.get(place):
                confirmed[place] = None
                problem = problem._replace(message=reason)
            elif self._needs_explaining(table, key, problem.clause):
                unexplained.extend([(table, key, problem)])
            self._findings.add(table, key, position, problem)

        digests: Counter[str] = Counter()
        examined = examine(result, judge, digests=digests)
        self._require_nothing_lost(examined.counts, digests)
        for table, key, problem in unexplained if result is not self._original else ():
            if all(
                name(table, key, problem) not in self._audit_original() for name in (_identity, _top_field)
            ):
                where = f"{table}[{key}].{problem.field or ''}".rstrip(".")
                raise GateError(
                    f"the migration would break {problem.clause} at {where}: {problem.message}", _HINT
                )
        for table, key, problem in self._left:
            if _place(table, key, problem) not in confirmed:
                self._findings.add(table, key, None, problem, is_apart=True)
        self._findings.fill(report, result, examined)

    def _needs_explaining(self, table: str, key: str | None, clause: str) -> bool:
        return (
            self._is_error(clause)
            and clause not in self._outdates
            and f"{clause} {table} {key}" not in self._excused
        )

    def _require_nothing_lost(self, counts: dict[str, int], digests: Counter[str]) -> None:
        for table in {*self._counts, *counts}:
            if (counts.get(table, 0), digests[table]) != (self._counts[table], self._digests[table]):
                cause = (
                    f"the records of {table} after the migration are not those that its journal accounts for"
                )
                raise GateError(cause, _HINT)


def _place(table: str, key: str | None, problem: Problem) -> str:
    return f"{problem.clause} {table} {key} {problem.field}"


def _identity(table: str, key: str | None, problem: Problem) -> str:
    return f"{problem.clause} {_top_field(table, key, problem)} {digest([problem.value])}"


def _top_field(table: str, key: str | None, problem: Problem) -> str:
    """Leaves out the path below it, since removing an item renumbers the rest of a list."""
    return f"{table} {key} {(problem.field or '').partition('.')[0]}"
