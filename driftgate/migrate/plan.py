"""The part of a migration that is the same for every store: transform, journal, prove, report.

A store's own code drives it. It gives every batch of every table to `transformer`, and the outcome of each to
`collect`. It writes the drafts and `added`, calls `conclude` on the result, and only then commits.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from driftgate.audit.examine import unmet_precondition
from driftgate.audit.inspector import blaming_content
from driftgate.audit.run import require_records, store_summary
from driftgate.catalog import Catalog
from driftgate.errors import GateError
from driftgate.findings import Change, Report, Skipped, plural
from driftgate.migrate import journal
from driftgate.migrate.assumed_zone import zone_doubts
from driftgate.migrate.conversions import Conversions
from driftgate.migrate.holds import Holds
from driftgate.migrate.impact import Impact
from driftgate.migrate.loading import require_migration
from driftgate.migrate.migration import ALL_TIMES, Options
from driftgate.migrate.proof import Proof
from driftgate.migrate.transformer import BatchOutcome, Scope, Transformer
from driftgate.stores.base import Store
from driftgate.stores.scratch import Spool
from driftgate.values import Record

_SAMPLES_PER_CLAUSE = 3


class Plan:
    """`past` gives the decoded journal lines of the earlier migrations in force, the oldest first."""

    def __init__(
        self,
        store: Store,
        catalog: Catalog,
        options: Options,
        list_all: bool,
        past: Callable[[], Iterable[Record]] = tuple,
        holds: Holds | None = None,
    ) -> None:
        migration = require_migration(store.contract)
        migration.check_options(options)
        if problem := unmet_precondition(store):
            raise GateError(
                f"{store.name}: {problem.message}", "nothing was changed; convert it by other means"
            )
        shifts_times = migration.local_times and options.shifts_times
        if shifts_times:
            trusts_local_text = not store.holds_its_journal and ALL_TIMES not in options.chosen
            options = replace(options, conversions=Conversions(past(), trusts_local_text))
        doubts = zone_doubts(store, options, past) if migration.local_times else []
        self._doubts = [catalog.clause("driftgate.known-zone").finding(it, path=store.name) for it in doubts]
        self.store = store
        self.impact = Impact()
        self.tables = store.contract.tables
        self.proof = Proof(store, catalog, migration.outdates, list_all)
        # The new records of each table. These and the entries are spooled by batch, as they may be large.
        self.added: dict[str, Spool[Record]] = defaultdict(lambda: Spool(in_memory=1))
        self.changed = self.removed = 0
        self._options = options
        self._entries: Spool[bytes] = Spool(in_memory=1)
        self._counts = dict.fromkeys(store.tables, 0)
        self._mended: Counter[str] = Counter()
        self._samples: dict[str, Spool[tuple[Any, ...]]] = defaultdict(Spool)
        self._sample_limit = sys.maxsize if list_all else _SAMPLES_PER_CLAUSE
        self._fields: dict[str, set[str]] = defaultdict(set)
        off = frozenset(clause for clause, level in catalog.tailoring.levels.items() if level == "off")
        self._skipped = [Skipped(it, "turned off in [clauses]") for it in sorted(off & {*migration.clauses})]
        with blaming_content(store.contract):
            facts = migration.survey(store, options)
            scope = Scope(self._sample_limit, off, not shifts_times, holds or {})
            self.transformer = Transformer(store.contract, facts, scope)

    @property
    def changes_anything(self) -> bool:
        return bool(self._entries)

    def collect(self, outcome: BatchOutcome) -> None:
        self._counts[outcome.table] += outcome.read
        self.changed += outcome.changed
        self.removed += outcome.removed
        self._entries.extend(outcome.entries)
        self._mended.update(outcome.mended)
        self._fields[outcome.table] |= outcome.fields
        self.impact.count(outcome.edits)
        for table, records in outcome.added.items():
            self.added[table].extend(records)
        for clause, samples in outcome.samples.items():
            kept = self._samples[clause]
            kept.extend(samples[: self._sample_limit - len(kept)])
        self.proof.expect(outcome)

    def journal_lines(self) -> Iterator[bytes]:
        zone, assumed = self._options.zone, self._options.assumed_zone
        settings = {"zone": zone and zone.key, "options": self._options.chosen}
        if assumed and self._options.shifts_times:
            settings["assumed_zone"] = assumed.key
        yield journal.header(self.store.contract.name, **settings)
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
        report = Report("migrate", headline, mended=self._mended)
        figures = {"applied": applied, "changed": self.changed, "removed": self.removed, "added": added}
        report.summary = store_summary(self.store, self._counts) | figures
        self.proof.conclude(result, report)
        # After the proof, which needs its own memory: with --all there is one for every change.
        report.changes = list(map(Change._make, chain.from_iterable(self._samples.values())))
        report.findings += self._doubts
        report.skipped += self._skipped
        self._name_undeclared_fields()
        self.impact.fill(report)
        if self.changes_anything and not applied:
            report.notes.append("This was a dry run. Add --apply to make these changes.")
        return report

    def _name_undeclared_fields(self) -> None:
        """The app may compute them from what changed, and nothing here knows how."""
        for table, fields in self._fields.items():
            if own := sorted(name for name in fields if not self.tables[table].field_for(name)):
                self.impact.of(table).dependants += [f"the undeclared field {name}" for name in own]
