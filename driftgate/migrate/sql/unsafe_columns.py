"""Finds the columns that a migration must leave alone, because changing them would harm the app.

Some reasons show in the schema. For the rest there is a trial: the changes are made in a savepoint, and all
that is derived from those columns must then give the same values as before.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache

from driftgate.migrate.sql.checksums import Sums, summed, sums_of
from driftgate.migrate.sql.dependants import Dependant, find_dependants
from driftgate.migrate.sql.editor import Alteration, Editor, Rejected
from driftgate.migrate.sql.pending import PendingWrites
from driftgate.stores.sql.database import Column

_COMPUTED = re.compile(r"(?!'|NULL\b).*(\(|\bcurrent_)", re.IGNORECASE | re.DOTALL)
_TRY_AGAIN = "drop that, run again, and create it anew for the new values"


class Safety:
    """Judges the writes to one table. `orm` names the ORM whose models define the schema, if one does."""

    def __init__(self, editor: Editor, pending: PendingWrites, change: Alteration, orm: str | None) -> None:
        self._editor, self._pending, self._change, self._orm = editor, pending, change, orm
        self._layout, self._table = pending.layout, pending.layout.stored
        self._retyped = {*pending.retyped, *change.widen}
        self._baseline = cache(self._measure)
        self._trial = cache(self._try)

    def held_fields(self) -> dict[str, str]:
        """Why each must stay. Holding them changes the plan, so the next plan has to be judged too."""
        changing = self._pending.examples.keys()
        if not changing:
            return {}
        columns = [column for column in self._table.columns if column.name in changing]
        dependants = self._dependants(changing)
        reasons = {it.name: why for it in columns if (why := self._objection(it, dependants))}
        reasons = reasons or dict(self._failed_trials(dependants))
        if self._layout.document and (why := next(iter(reasons.values()), None)):
            return dict.fromkeys(self._pending.changed_fields, why)
        held = ((field, column.name) for field, column in self._layout.columns.items())
        return {field.partition(".")[0]: reasons[name] for field, name in held if name in reasons}

    def _dependants(self, changing: Collection[str]) -> list[Dependant]:
        editor, table = self._editor, self._table
        found = find_dependants(table, changing, editor.expressions(table), editor.views(table))
        # Emptying a retired column is what the migration is for, and only an index's size depends on that.
        return [it for it in found if not (it.is_index and it.reads <= self._pending.retired)]

    def _objection(self, column: Column, dependants: list[Dependant]) -> str | None:
        name, change = column.name, self._change
        new = self._pending.examples[name]
        if column.kind == "opaque" or column.type == "bytea":
            return f"driftgate does not rewrite a column of type {column.type}; change it to text or jsonb"
        if self._becomes_json(column, new):
            return (
                f"{name} holds plain text, and the app may not expect JSON there; "
                "if it does, name that column under `columns` in the configuration"
            )
        if self._orm and name in change.relax:
            return f"the {self._orm} model requires a value in {name}; make that field optional first"
        if self._orm and (name in change.widen or (name in self._retyped and column.kind == "number")):
            return f"the {self._orm} model reads {name} as {column.type}; make that field a string first"
        if name in self._retyped:
            users = [it.name for it in dependants if name in it.computes]
            if users := users or self._editor.routines_relying_on_type(self._table, column):
                return f"{users[0]} computes with the present type of {name}; {_TRY_AGAIN}"
        if self._has_outdated_default(column, new):
            return f"the default of {name}, {column.default}, would go on writing the old form; drop it first"
        return None

    def _becomes_json(self, column: Column, new: object) -> bool:
        layout = self._layout
        field = next((field for field, it in layout.columns.items() if it == column), None)
        is_open = field in layout.table.json and field not in layout.given and not layout.document
        is_json = isinstance(new, str) and new.startswith(("{", "["))
        return is_open and is_json and self._editor.database.holds_plain_text(self._table, column)

    def _has_outdated_default(self, column: Column, new: object) -> bool:
        """A computed default, such as the present time, must give text in the pattern of the new values."""
        holds_text = column.kind == "text" or column.name in self._retyped
        if not (holds_text and isinstance(new, str) and _COMPUTED.match(column.default or "")):
            return False
        with suppress(Rejected), self._editor.savepoint():
            ((default,),) = self._editor.database.run(f"SELECT CAST(({column.default}) AS TEXT)")
            return re.sub(r"\d", "0", str(default)) != re.sub(r"\d", "0", new)
        return True

    def _failed_trials(self, dependants: list[Dependant]) -> Iterator[tuple[str, str]]:
        """Columns that something uses together are tried together, as a start and an end may only move so."""
        groups = [frozenset([name]) for name in self._change.widen if name in self._pending.examples]
        for dependant in dependants:
            joined = dependant.reads.union(*(group for group in groups if group & dependant.reads))
            groups = [*(group for group in groups if not group & joined), joined]
        for group in groups:
            if failure := self._trial(group, tuple(dependants)):
                suspects, why = failure
                alone = {name: self._trial(frozenset([name]), tuple(dependants)) for name in suspects}
                guilty = [(name, failure[1]) for name, failure in alone.items() if failure]
                yield from guilty or ((name, why) for name in suspects)

    def _try(
        self, columns: frozenset[str], dependants: tuple[Dependant, ...]
    ) -> tuple[frozenset[str], str] | None:
        """The columns to blame and the reason, unless these can change."""
        users = [dependant for dependant in dependants if dependant.reads & columns]
        before = {it: self._baseline(it.probe) for it in users if it.probe}
        try:
            with self._editor.savepoint():
                self._write(columns)
                for user, values in before.items():
                    if values is None or self._measure(user.probe) != values:
                        outcome = "would give other values" if values else "cannot be evaluated here"
                        return user.reads & columns, f"{user.name} {outcome}; {_TRY_AGAIN}"
        except Rejected as rejection:
            return columns, f"the database refuses the change ({rejection}); change that first"
        return None

    def _write(self, columns: Collection[str]) -> None:
        editor, table = self._editor, self._table
        emptied = [it.name for it in table.columns if it.is_required and it.name in self._change.drop]
        change = Alteration(
            relax=[name for name in (*self._change.relax, *emptied) if name in columns],
            widen=[name for name in self._change.widen if name in columns],
        )
        if change:
            editor.alter(table, change)
        if editor.moves_rows(table, change):
            return
        with editor.without_triggers([table]):
            for edits, _ in self._pending.edits:
                writes = [
                    (edit.locator, cells)
                    for edit in edits
                    if not edit.removes_data
                    and (cells := {name: cell for name, cell in edit.cells.items() if name in columns})
                ]
                editor.update(table, writes)

    def _measure(self, probe: str | None) -> Sums | None:
        with suppress(Rejected), self._editor.savepoint():
            batches = self._editor.database.stream(self._table, self._editor.as_text(probe or ""))
            return summed(map(sums_of, batches))
        return None
