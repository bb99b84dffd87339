"""`undo` on a database: the last run's rows and schema are put back from the journal, in one transaction."""

from dataclasses import replace

from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.drift import refusal
from driftgate.migrate.merge import Merge
from driftgate.migrate.sql import checksums
from driftgate.migrate.sql.editor import Alteration, Rejected
from driftgate.migrate.sql.journal import TABLE, Header, Journal
from driftgate.migrate.sql.reversal import Reversal
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.schema_editor import CLEAN_UP, SchemaEditor, Step
from driftgate.migrate.sql.session import breaking_nothing, editing, locked_store
from driftgate.stores.base import StoreRequest
from driftgate.stores.sharing import one_partner
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.database import quoted
from driftgate.stores.sql.layout import Layout


def undo(request: StoreRequest, merge: bool) -> Report:
    address = parse_address(request.location)
    with one_partner(), editing(address) as editor, transaction(editor) as connection:
        journal = Journal(editor, is_undoing=True)
        if not (header := journal.header):
            raise GateError(f"{address.name} has no migration to undo", "only `migrate --apply` leaves one")
        request = replace(request, contract=header.contract, tables=header.tables, columns=header.columns)
        schema = SchemaEditor(editor, locked_store(editor, request), journal)
        undoing = _Undo(schema, header, merge)
        lasting = [schema.store.layouts[table].stored for table in header.checksums]
        with breaking_nothing(editor, lasting, "the undo"):
            undoing.revert_clean_up()
            undoing.downgrade(Revisions(schema, connection))
        undoing.verify()
        journal.forget_run(undoing.merge.remainder())
        editor.commit()
    headline = f"restored {address.name} to what it was before its last migration"
    report = Report("undo", headline, summary={"store": address.name})
    report = undoing.merge.report(address.name, request.catalog) if merge else report
    report.notes += dict.fromkeys([*schema.kept, *editor.notes])
    return report


def rehearse_undo(schema: SchemaEditor, header: Header) -> None:
    """Takes the clean-up back in a savepoint, so that no run commits whose undo would fail."""
    editor = schema.editor
    try:
        with editor.savepoint():
            undoing = _Undo(SchemaEditor(editor, schema.store, schema.journal), header, may_merge=False)
            undoing.revert_clean_up()
            undoing.verify()
    except (Rejected, GateError) as error:
        cause = f"this migration could not be undone: {error}"
        raise GateError(
            cause, "nothing was changed; drop or change what that names, and run again"
        ) from error


class _Undo:
    """Without `may_merge`, it is refused unless the tables end up holding exactly what they held."""

    def __init__(self, schema: SchemaEditor, header: Header, may_merge: bool) -> None:
        self._schema, self._editor, self._header, self._may_merge = schema, schema.editor, header, may_merge
        self.merge = Merge()
        self._steps = schema.take_steps(CLEAN_UP)
        # Whether the app has written anything that the undo keeps.
        self._has_drift = False
        self._reversal = Reversal(
            self._editor, {it: self._layout(it) for it in header.tables}, schema.journal
        )
        if next(self._reversal.differing(), None):
            # If the keys are the same, it may only be that this release reads some column in another way.
            if not may_merge and not self._reversal.has_the_same_keys:
                raise self._refusal()
            self._has_drift = schema.keeps_data = True

    def _layout(self, table: str) -> Layout:
        """The table as the run left it, without the columns that the app has added and not yet used."""
        schema, editor, layout = self._schema, self._editor, self._schema.store.layouts[table]
        stored, left = layout.stored, self._header.definitions.get(table)
        if left:
            added, is_intact = editor.columns_added(stored, left)
        else:
            names = self._header.checksums[table][0]
            added = [column.name for column in stored.data if column.name not in names]
            is_intact = set(names) <= set(stored.names)
        used = [it.name for it in stored.columns if it.name in added and editor.holds_values(stored, it)]
        if used or not is_intact:
            if not self._may_merge:
                raise GateError(
                    f"the columns of {stored.name} in {schema.store.name} changed after the migration",
                    "an undo would lose that, so nothing was done; `undo --merge` keeps it",
                )
            self._has_drift = schema.keeps_data = True
        returned = self._empty_returned(layout, added)
        schema.app_columns[stored.place] = (
            [name for name in added if name not in returned] if is_intact else None
        )
        visible = tuple(it for it in stored.columns if it.name in used or it.name not in added)
        return Layout(layout.table, replace(stored, columns=visible), layout.document or "", layout.given)

    def _empty_returned(self, layout: Layout, added: list[str]) -> list[str]:
        """An app may add a dropped column again as it starts. The default there must not pass for a value."""
        editor, stored = self._editor, layout.stored
        old = (step.definition for step in self._steps if _alters(step, layout))
        dropped = {name.lower() for definition in old for name in editor.column_names(definition)}
        returned = [it for it in stored.columns if it.name in added and it.name.lower() in dropped]
        if required := [column.name for column in returned if column.is_required]:
            editor.alter(stored, Alteration(relax=required))
        for column in (column for column in returned if column.default):
            name = quoted(column.name)
            with editor.without_triggers([stored]):
                editor.database.run(
                    f"UPDATE {stored.sql} SET {name} = NULL WHERE NOT {editor.is_value(column)}"
                )
        return [column.name for column in returned]

    def revert_clean_up(self) -> None:
        schema, editor, reversal = self._schema, self._editor, self._reversal
        if self._may_merge:
            reversal.keep_referenced(self.merge, schema.store)
        schema.reopen(self._steps)
        layouts = schema.store.layouts
        if self._has_drift:
            reversal.merge(self.merge, layouts)
        schema.keeps_data |= bool(self.merge.conflicts)
        written = {*reversal.written_tables, *self._header.empty_cells}
        with editor.without_triggers([layouts[table].stored for table in written]):
            self.merge.reverted = reversal.write(layouts)
            for table, cells in self._header.empty_cells.items():
                for column, cell in cells.items():
                    editor.fill(layouts[table].stored, column, cell)
        schema.revert(self._steps)

    def downgrade(self, revisions: Revisions) -> None:
        """`Schema.revert` spares what the app has written, but a revision's own statements may not."""
        before = self._new_data() if self._schema.keeps_data else set()
        revisions.downgrade(self._header.revision)
        for name in sorted(before - self._new_data()) if before else ():
            if not self._may_merge:
                raise self._refusal()
            cause = f"the downgrade of a revision would drop {name}, which the app has written since"
            raise GateError(cause, "nothing was done; move those values elsewhere first")

    def _new_data(self) -> set[str]:
        """The columns that were not there before the run, and that hold values."""
        old = {table: names for table, (names, *_) in self._header.checksums.items()}
        return {
            f"{layout.stored.name}.{column.name}"
            for table, layout in self._schema.store.layouts.items()
            for column in layout.stored.data
            if column.name not in old.get(table, ()) and self._editor.holds_values(layout.stored, column)
        }

    def verify(self) -> None:
        if self._may_merge and self._has_drift:
            return
        differing = checksums.first_difference(self._schema.store, self._header.checksums)
        if self._has_drift and (differing or self.merge.conflicts or self._schema.kept):
            raise self._refusal()
        if differing:
            cause = f"the undo would not give back exactly what the table {differing} held"
            raise GateError(cause, f"nothing was done; the old data is in {self._header.backup or TABLE}")

    def _refusal(self) -> GateError:
        backup = self._header.backup or f"the table {TABLE}"
        return refusal(self._schema.store.name, self._reversal.differing(), backup)


def _alters(step: Step, layout: Layout) -> bool:
    return bool(step.definition) and not step.is_index and (step.schema, step.name) == layout.stored.place
