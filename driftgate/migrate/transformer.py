"""The part of a migration that needs only one batch of records, and so can run in another process."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from driftgate.audit.checks import Problem
from driftgate.audit.inspector import blaming_content
from driftgate.audit.schemas import sieve
from driftgate.catalog import Contract
from driftgate.findings import ABSENT
from driftgate.migrate import journal
from driftgate.migrate.draft import Draft, FieldChange
from driftgate.migrate.holds import Holds, hold_back
from driftgate.migrate.impact import Edit
from driftgate.migrate.loading import require_migration
from driftgate.migrate.migration import Transform
from driftgate.values import Record, digest


@dataclass
class BatchOutcome:
    """All that the plan must know of one transformed batch."""

    table: str
    read: int
    changed: int = 0
    removed: int = 0
    # By table, the checksum of the records that stay. A store's own code adds those that it writes.
    digests: Counter[str] = field(default_factory=Counter)
    entries: list[bytes] = field(default_factory=list)
    added: dict[str, list[Record]] = field(default_factory=dict)
    left: list[tuple[str | None, Problem]] = field(default_factory=list)
    # The clause, table and key of each added record that inherits a problem.
    inherited: list[tuple[str, str, str | None]] = field(default_factory=list)
    mended: Counter[str] = field(default_factory=Counter)
    edits: Counter[Edit] = field(default_factory=Counter)
    # The fields of the records that changed.
    fields: set[str] = field(default_factory=set)
    # By clause, the values of each Change, as a plain tuple, which pickles quickly.
    samples: dict[str, list[tuple[Any, ...]]] = field(default_factory=dict)


class Scope(NamedTuple):
    sample_limit: int
    # The clauses that the team has turned off.
    off: frozenset[str]
    # False when a record may need changing although it breaks no clause.
    skips_valid: bool
    holds: Holds


class Transformer:
    def __init__(self, contract: Contract, facts: Any, scope: Scope) -> None:
        self._contract, self._facts, self.scope = contract, facts, scope
        self._tables = contract.tables
        self._transforms = [
            (transform, sieve(contract, transform.skip_valid if scope.skips_valid else None))
            for transform in require_migration(contract).transforms
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return Transformer, (self._contract, self._facts, self.scope)

    def suspects(self, table: str, records: list[Any]) -> list[int]:
        """The offsets of the only records that `transform` may change or report."""
        sieves = (rejected for transform, rejected in self._transforms if transform.table == table)
        return sorted({offset for rejected in sieves for offset in rejected(records)})

    def transform(
        self, table: str, records: list[Any], checksum: int | None = None
    ) -> tuple[dict[int, Draft], BatchOutcome]:
        """The drafts that change or add something, by ascending offset. Each must go to `log`.

        If the records are only the `suspects` of a batch, `checksum` is the `digest` of that whole batch.
        """
        outcome = BatchOutcome(table, len(records))
        # Taken first, so that a transform that changes a record behind the journal's back is found out.
        outcome.digests[table] = digest(records) if checksum is None else checksum
        key_of = self._tables[table].key_of
        drafts: dict[int, Draft] = {}
        with blaming_content(self._contract):
            for transform, rejected in self._transforms:
                for offset in rejected(records) if transform.table == table else ():
                    if type(record := records[offset]) is dict:
                        if offset not in drafts:
                            drafts[offset] = Draft(table, key_of(record), record, self.scope.off)
                        self._apply(transform, drafts[offset])
            for draft in drafts.values() if self.scope.holds.get(table) else ():
                hold_back(draft, self.scope.holds[table], partial(self._transformed, draft))
        drafts = dict(sorted(drafts.items()))
        outcome.left = [(draft.key, problem) for draft in drafts.values() for problem in draft.left]
        changed = [draft for draft in drafts.values() if draft.changes]
        kept = [draft.record for draft in changed if not draft.removed]
        outcome.changed, outcome.removed = len(changed), len(changed) - len(kept)
        outcome.fields.update(*kept)
        outcome.digests[table] -= digest([draft.original for draft in changed])
        return {offset: draft for offset, draft in drafts.items() if draft.changes or draft.added}, outcome

    def _transformed(self, like: Draft, record: Record) -> Record:
        draft = Draft(like.table, like.key, record, self.scope.off)
        for transform, _ in self._transforms:
            if transform.table == like.table:
                self._apply(transform, draft)
        return draft.record

    def _apply(self, transform: Transform, draft: Draft) -> None:
        try:
            transform.function(draft, self._facts)
        except Exception as error:
            error.add_note(f"at {draft.table}[{draft.key or ''}]")
            raise

    def log(self, outcome: BatchOutcome, draft: Draft, sides: tuple[Any, Any] | None = None) -> None:
        """`sides` stand in the journal for the record before and after."""
        if draft.changes:
            before, after = sides or (draft.original, None if draft.removed else draft.record)
            outcome.entries.append(journal.entry(draft.table, draft.key, draft.changes, before, after))
            self._count(outcome, draft.table, draft.key, draft.changes)
        for clause, table, record in draft.added:
            key, changes = self._tables[table].key_of(record), [(clause, None, ABSENT, record)]
            outcome.added.setdefault(table, []).append(record)
            outcome.inherited += [(problem.clause, table, key) for problem in draft.left]
            outcome.entries.append(journal.entry(table, key, changes, None, record))
            self._count(outcome, table, key, changes)

    def _count(
        self, outcome: BatchOutcome, table: str, key: str | None, changes: Iterable[FieldChange]
    ) -> None:
        for clause, name, before, after in changes:
            outcome.edits[table, name, type(before), type(after)] += 1
            outcome.mended[clause] += 1
            if len(samples := outcome.samples.setdefault(clause, [])) < self.scope.sample_limit:
                samples.append((clause, table, key, name, before, after))
