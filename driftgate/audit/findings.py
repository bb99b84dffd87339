"""Turns problems into findings: all are counted, and the first few of each clause are listed."""

from collections import Counter

from driftgate.audit.checks import Problem
from driftgate.catalog import Catalog
from driftgate.findings import Report
from driftgate.stores.base import Store

SAMPLES_PER_CLAUSE = 20


class Findings:
    def __init__(self, catalog: Catalog, list_all: bool) -> None:
        self._catalog = catalog
        self._limit = float("inf") if list_all else SAMPLES_PER_CLAUSE
        self._counts: Counter[str] = Counter()
        self._listed: list[tuple[str, str | None, int | None, Problem]] = []

    def add(self, table: str, key: str | None, position: int | None, problem: Problem) -> None:
        self._counts[problem.clause] += 1
        if self._counts[problem.clause] <= self._limit:
            self._listed.append((table, key, position, problem))

    def only_count(self, counts: Counter[str]) -> bool:
        """Count these problems unseen, if none of them would be listed."""
        if any(self._counts[clause] < self._limit for clause in counts):
            return False
        self._counts.update(counts)
        return True

    def fill(self, report: Report, store: Store) -> None:
        """List the findings in the order of the store."""
        order = {table: place for place, table in enumerate(store.tables)}
        self._listed.sort(key=lambda found: (order.get(found[0], len(order)), found[2] is None, found[2]))
        for table, key, position, problem in self._listed:
            report.findings.append(
                self._catalog.clause(problem.clause).finding(
                    problem.message,
                    path=store.path_of(table),
                    line=None if position is None else store.line_of(table, position),
                    table=table,
                    record=key,
                    field=problem.field,
                    value=problem.value,
                )
            )
        listed = Counter(problem.clause for *_, problem in self._listed)
        for clause, count in (self._counts - listed).items():
            report.unlisted[clause, self._catalog.clause(clause).severity] = count
