"""`migrate` on a database: revisions, clean-up, journal and proof, all in one transaction."""

from collections.abc import Collection, Mapping

from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.migration import require_migration
from driftgate.migrate.plan import Plan
from driftgate.migrate.run import Job
from driftgate.migrate.sql import checksums
from driftgate.migrate.sql.backup import Backup
from driftgate.migrate.sql.editor import Alteration
from driftgate.migrate.sql.journal import TABLE, Journal
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.rewrite import CLEAN_UP, Rewrite
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.migrate.sql.session import breaking_nothing, editing
from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.migrate.sql.undo import header_of, undo
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.store import SqlStore

__all__ = ["migrate", "undo"]


def migrate(job: Job) -> Report:
    """A dry run takes the same steps as a real one up to the commit."""
    address = parse_address(job.store.location)
    with editing(address, is_rehearsal=not job.apply) as editor, transaction(editor) as connection:
        store = SqlStore(editor.database, job.store)
        require_migration(store.contract).check_options(job.options)
        tables = [layout.stored for layout in store.layouts.values()]
        editor.lock(tables)
        schema = SchemaEditor(editor, store, Journal(editor))
        revisions = Revisions(schema, connection)
        original = checksums.take(store)
        with Backup(address if job.apply else None) as backup:
            with breaking_nothing(editor, tables, "the migration"):
                if is_upgraded := revisions.current != revisions.head:
                    backup.make()
                    is_upgraded = revisions.upgrade()
                before = Snapshot(schema.store)
                if is_upgraded:
                    _require_same_cells(before, original)
                rewrite = _prepare(schema, before, job, revisions.retired() if job.drop_columns else {})
                plan = rewrite.plan
                if changes_tables := plan.changes_anything or bool(rewrite.alterations):
                    backup.make()
                    rewrite.make_room()
                if changes_anything := is_upgraded or changes_tables:
                    rewrite.write()
            report = plan.conclude(schema.store if changes_tables else plan.store, job.apply)
            _describe(report, schema, job.apply, plan.changes_anything)
            if not (changes_anything and job.apply):
                return report
            schema.journal.write_changes(plan.journal_lines())
            schema.journal.close_run(header_of(schema, revisions.current, original, backup.name))
            # Before the commit, since one that reports a failure may yet have happened.
            backup.keep()
        editor.commit()
    report.summary |= {"journal": TABLE} | ({"backup": backup.name} if backup.name else {})
    kept = f"The backup is {backup.name}. " if backup.name else ""
    report.notes.append(f"{kept}The journal is the table {TABLE}; `undo` takes the migration back.")
    return report


def _require_same_cells(upgraded: Snapshot, original: checksums.Checksums) -> None:
    if table := checksums.first_difference(upgraded, original):
        cause = f"a revision would change or remove what the table {table} holds"
        raise GateError(cause, "nothing was changed; a revision only adds, and a transform does the rest")


def _prepare(
    schema: SchemaEditor, before: Snapshot, job: Job, retired: Mapping[str, Collection[str]]
) -> Rewrite:
    rewrite = Rewrite(schema, before, Plan(before, job.store.catalog, job.options, job.list_all), retired)
    for table, change in rewrite.alterations.items():
        if schema.editor.moves_rows(schema.store.layouts[table].stored, change):
            schema.alter(CLEAN_UP, table, Alteration(widen=change.widen))
            schema.refresh()
            return _prepare(schema, Snapshot(schema.store), job, retired)
    return rewrite


def _describe(report: Report, schema: SchemaEditor, applied: bool, changes_records: bool) -> None:
    report.summary["schema_changes"] = schema.changes
    notes = list(dict.fromkeys(schema.editor.notes))
    if schema.changes:
        notes.insert(0, f"Changes to the schema: {'; '.join(schema.changes)}.")
        if not applied and not changes_records:
            notes.append("This was a dry run. Add --apply to make these changes.")
    report.notes[:0] = notes
