"""The part of a migration that is the same for every store: transform, journal, prove, report.

A store's own code drives it: `revise` for every batch of every table, then write what that returned and
`added`, then `conclude` on the result, and only then commit.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from driftgate.audit.examine import blaming_content
from driftgate.audit.run import require_records, store_summary
from driftgate.audit.schemas import sieve
from driftgate.catalog import Catalog
from driftgate.errors import GateError
from driftgate.findings import ABSENT, Change, Report, plural
from driftgate.migrate import journal
from driftgate.migrate.draft import Draft
from driftgate.migrate.migration import Options, find_migration
from driftgate.migrate.proof import Proof
from driftgate.stores.base import Store
from driftgate.stores.scratch import Spool
from driftgate.stores.tables import declared_tables
from driftgate.stores.values import Record

_SAMPLES_PER_CLAUSE = 3


class Plan:
    def __init__(self, store: Store, catalog: Catalog, options: Options, list_all: bool) -> None:
        contract = store.contract
        migration = find_migration(contract)
        if migration is None:
            raise GateError(
                f"the contract {contract.name} has no migration", "`driftgate audit` still applies"
            )
        migration.check_options(options)
        self.store = store
        self.tables = declared_tables(contract)
        self.proof = Proof(store, catalog, migration.outdates, list_all)
        # The new records of each table.
        self.added: dict[str, Spool[Record]] = defaultdict(Spool)
        self.changed = self.removed = 0
        self._options = options
        self._entries: Spool[bytes] = Spool()
        self._counts = dict.fromkeys(store.tables, 0)
        self._mended: Counter[str] = Counter()
        self._samples: list[Change] = []
        self._sample_limit = float("inf") if list_all else _SAMPLES_PER_CLAUSE
        self._transforms = [
            (transform, sieve(contract, transform.skip_valid))
            for transform in migration.transforms
            if transform.table in store.tables
        ]
        with blaming_content(contract):
            self._facts = migration.survey(store, options)

    @property
    def changes_anything(self) -> bool:
        return bool(self._entries)

    def revise(self, table: str, records: list[Any]) -> dict[int, Draft]:
        """The drafts of the records that change or go, by ascending offset in the batch."""
        self._counts[table] += len(records)
        self.proof.expect(table, records)
        key_of = self.tables[table].key_of
        drafts: dict[int, Draft] = {}
        with blaming_content(self.store.contract):
            for transform, rejected in self._transforms:
                for offset in rejected(records) if transform.table == table else ():
                    if type(record := records[offset]) is dict:
                        if offset not in drafts:
                            drafts[offset] = Draft(table, key_of(record), record)
                        transform.function(drafts[offset], self._facts)
        for draft in drafts.values():
            self._account(draft)
        return {offset: drafts[offset] for offset in sorted(drafts) if drafts[offset].changes}

    def journal_lines(self) -> Iterator[bytes]:
        zone = self._options.zone
        yield journal.header(self.store.contract.name, zone=zone and zone.key, options=self._options.chosen)
        yield from self._entries

    def conclude(self, result: Store, applied: bool) -> Report:
        """Prove the result and report on it. Raises GateError when the result must not be committed."""
        require_records(self.store, self._counts)
        added = sum(map(len, self.added.values()))
        total = plural(sum(self._counts.values()), "record")
        verb = "changed" if applied else "would change"
        headline = f"{verb} {self.changed:,} of {total} in {self.store.name}"
        if added or self.removed:
            headline += f" ({self.removed:,} removed, {added:,} added)"
        report = Report("migrate", headline, mended=self._mended, changes=self._samples)
        figures = {"applied": applied, "changed": self.changed, "removed": self.removed, "added": added}
        report.summary = store_summary(self.store, self._counts) | figures
        self.proof.conclude(result, report)
        if self.changes_anything and not applied:
            report.notes.append("This was a dry run. Add --apply to make these changes.")
        return report

    def _account(self, draft: Draft) -> None:
        for problem in draft.left:
            self.proof.leave(draft.table, draft.key, problem)
        if draft.changes:
            self.changed += 1
            self.removed += draft.removed
            after = None if draft.removed else draft.record
            self._write_down(draft.table, draft.key, draft.changes, draft.original, after)
        for clause, table, record in draft.added:
            key = self.tables[table].key_of(record)
            self.added[table].extend([record])
            self._write_down(table, key, [(clause, None, ABSENT, record)], None, record)
            for problem in draft.left:
                self.proof.excuse(problem.clause, table, key)

    def _write_down(
        self,
        table: str,
        key: str | None,
        changes: list[tuple[str, str | None, Any, Any]],
        before: Record | None,
        after: Record | None,
    ) -> None:
        self._entries.extend([journal.entry(table, key, changes, before, after)])
        self.proof.journaled(table, before, after)
        for clause, field, old, new in changes:
            self._mended[clause] += 1
            if self._mended[clause] <= self._sample_limit:
                self._samples.append(Change(clause, table, key, field, old, new))
