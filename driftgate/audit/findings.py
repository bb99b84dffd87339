"""Turns problems into findings: all are counted, and the first few of each clause are listed."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from driftgate.audit.checks import Problem
from driftgate.audit.examine import Examined
from driftgate.audit.gaps import Group, missing_tables, whole_columns
from driftgate.audit.inspector import Offending
from driftgate.audit.skipped import checked_clauses, skipped
from driftgate.catalog import Catalog
from driftgate.findings import Finding, Report, stored_value
from driftgate.stores.base import Store
from driftgate.stores.scratch import Spool

SAMPLES_PER_CLAUSE = 20
# The commonest values come from this many problems of each field, which bounds the time and the memory.
_VALUES_PER_FIELD = 1000
_Listed = tuple[str, str | None, int | None, Problem]


class Findings:
    def __init__(self, catalog: Catalog, list_all: bool) -> None:
        self._catalog = catalog
        self._limit = float("inf") if list_all else SAMPLES_PER_CLAUSE
        # Problems are counted and sampled by field, since those of one field may prove to have one cause.
        self._counts: Counter[Group] = Counter()
        self._samples: Spool[tuple[*_Listed, bool]] = Spool()
        self._values: defaultdict[Group, Counter[str]] = defaultdict(Counter)

    def add(
        self, table: str, key: str | None, position: int | None, problem: Problem, is_apart: bool = False
    ) -> None:
        """A problem that is apart keeps its own finding, whatever else is wrong with its column."""
        group = table, problem.clause, None if is_apart else problem.field
        self._counts[group] += 1
        if self._counts[group] <= _VALUES_PER_FIELD:
            self._values[group][stored_value(problem.field or table, problem.value)] += 1
        if self._counts[group] <= self._limit:
            self._samples.extend([(table, key, position, problem, is_apart)])

    def tally(self, table: str, problems: list[Offending]) -> list[Offending]:
        """Counts the problems that would be neither listed nor sampled, and returns the others."""
        wanted = set()
        for (clause, field), count in Counter([(problem[1], problem[3]) for problem in problems]).items():
            if self._counts[table, clause, field] < max(self._limit, _VALUES_PER_FIELD):
                wanted.add((clause, field))
            else:
                self._counts[table, clause, field] += count
        return [problem for problem in problems if (problem[1], problem[3]) in wanted] if wanted else []

    def fill(self, report: Report, store: Store, examined: Examined) -> None:
        """Lists what is wrong with tables and columns first, and then the rest in the order of the store."""
        counts = {group: count for group, count in self._counts.items() if not self._is_extra(group, store)}
        columns = whole_columns(store, examined, counts)
        wholes = [
            *missing_tables(store).items(),
            *(
                (table, Problem(clause, message, field))
                for (table, clause, field), message in columns.items()
            ),
        ]
        report.findings += [self._finding(store, table, None, None, problem) for table, problem in wholes]
        counts = {group: count for group, count in counts.items() if group not in columns}
        unlisted: Counter[str] = Counter()
        for group, count in counts.items():
            unlisted[group[1]] += count
            report.values.setdefault(group[1], Counter()).update(self._values[group])
        for listed in self._first_of_each_clause(store, counts):
            report.findings.append(self._finding(store, *listed))
            unlisted[listed[3].clause] -= 1
        for clause, count in (+unlisted).items():
            report.unlisted[clause, self._catalog.clause(clause).severity] = count
        report.checked |= checked_clauses(store, examined) | {problem.clause for _, problem in wholes}
        reported = {(table, each.field) for table, each in wholes if self._catalog.enforces(each.clause)}
        report.skipped += skipped(store, examined, reported)

    def _is_extra(self, group: Group, store: Store) -> bool:
        table, clause, field = group
        closed = store.tables[table].rule("closed") if table in store.tables else None
        return bool(
            closed and closed.clause == clause and self._catalog.tailoring.is_extra(table, field or "")
        )

    def _first_of_each_clause(self, store: Store, groups: dict[Group, int]) -> Iterator[_Listed]:
        order = {table: place for place, table in enumerate(store.tables)}
        samples = [
            each[:4]
            for each in self._samples
            if each[4] or (each[0], each[3].clause, each[3].field) in groups
        ]
        samples.sort(key=lambda each: (order.get(each[0], len(order)), each[2] is None, each[2]))
        listed: Counter[str] = Counter()
        # Taken from the list as they go, so that a million of them are not held twice.
        samples.reverse()
        while samples:
            sample = samples.pop()
            listed[sample[3].clause] += 1
            if listed[sample[3].clause] <= self._limit:
                yield sample

    def _finding(
        self, store: Store, table: str, key: str | None, position: int | None, problem: Problem
    ) -> Finding:
        return self._catalog.clause(problem.clause).finding(
            problem.message,
            path=store.path_of(table),
            line=None if position is None else store.line_of(table, position),
            table=table,
            record=key,
            field=problem.field,
            value=problem.value,
        )
