"""`migrate` on a database: revisions, clean-up, journal and proof, all in one transaction."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache, partial

from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.loading import require_migration
from driftgate.migrate.plan import Plan
from driftgate.migrate.run import Job
from driftgate.migrate.sql import checksums, summary
from driftgate.migrate.sql.backup import Backup
from driftgate.migrate.sql.editor import Alteration
from driftgate.migrate.sql.journal import TABLE, Header, Journal
from driftgate.migrate.sql.revisions import Revisions, transaction
from driftgate.migrate.sql.rewrite import Rewrite
from driftgate.migrate.sql.schema_editor import CLEAN_UP, SchemaEditor
from driftgate.migrate.sql.session import breaking_nothing, editing, locked_store
from driftgate.migrate.sql.snapshot import Snapshot
from driftgate.migrate.sql.undo import rehearse_undo, undo
from driftgate.stores.sharing import one_partner
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.store import SqlStore

__all__ = ["migrate", "undo"]


def migrate(job: Job) -> Report:
    """A dry run takes the same steps as a real one up to the commit."""
    address = parse_address(job.store.location)
    with (
        one_partner(),
        editing(address, is_rehearsal=not job.apply) as editor,
        transaction(editor) as connection,
    ):
        store = locked_store(editor, job.store)
        require_migration(store.contract).check_options(job.options)
        schema = SchemaEditor(editor, store, Journal(editor))
        revisions = Revisions(schema, connection)
        # Taken early only if a revision does more than add, since that takes a pass of its own.
        early = cache(partial(checksums.take, store))
        with Backup(address if job.apply else None) as backup:
            with breaking_nothing(editor, [it.stored for it in store.layouts.values()], "the migration"):
                if is_upgraded := revisions.current != revisions.head:
                    backup.make()
                    is_upgraded = revisions.upgrade(before_risk=early)
                if early.cache_info().currsize:
                    _require_same_cells(schema.store, early())
                rewrite, original = _prepare(schema, store, job, revisions.retired(), revisions.current)
                plan = rewrite.plan
                if changes_tables := plan.changes_anything or bool(rewrite.alterations):
                    backup.make()
                    rewrite.make_room()
                if changes_anything := is_upgraded or changes_tables:
                    rewrite.write()
            summary.add_impact(schema, rewrite)
            report = plan.conclude(schema.store if changes_tables else plan.store, job.apply)
            if changes_anything:
                header = _header(schema, rewrite, revisions.current, original, backup.name)
                if editor.needs_undo_rehearsal and schema.has_altered_columns:
                    rehearse_undo(schema, header)
                if job.apply:
                    schema.journal.close_run(plan.journal_lines(), header)
                schema.set_rights()
            summary.add_notes(report, schema, rewrite, job.apply)
            if not (changes_anything and job.apply):
                return report
            # Before the commit, since one that reports a failure may yet have happened.
            backup.keep()
        editor.commit()
    report.summary |= {"journal": TABLE} | ({"backup": backup.name} if backup.name else {})
    kept = f"The backup is {backup.name}. " if backup.name else ""
    report.notes.append(f"{kept}The journal is the table {TABLE}; `undo` takes the migration back.")
    return report


def _require_same_cells(upgraded: SqlStore, original: checksums.Checksums) -> None:
    if table := checksums.first_difference(upgraded, original):
        cause = f"a revision would change or remove what the table {table} holds"
        raise GateError(cause, "nothing was changed; a revision only adds, and a transform does the rest")


def _prepare(
    schema: SchemaEditor,
    original: SqlStore,
    job: Job,
    retired: Mapping[str, Collection[str]],
    revision: str | None,
) -> tuple[Rewrite, checksums.Checksums]:
    """Plans again for as long as the plan would change a column that must be left alone.

    The checksums are those of the `original` columns, as the first plan read them.
    """
    runs = schema.journal.runs_on(schema.store)
    past = partial(schema.journal.changes, runs)
    # A version with no run that led to it shows that someone has dropped the journal.
    is_journal_whole = revision is None or None in runs.values()
    holds: dict[str, dict[str, str]] = defaultdict(dict)
    columns = {table: checksums.columns_of(layout) for table, layout in original.layouts.items()}
    before, old_checksums = Snapshot(schema.store), None
    while True:
        before.holds_its_journal = is_journal_whole
        plan = Plan(before, job.store.catalog, job.options, job.list_all, past, holds)
        rewrite = Rewrite(schema, before, plan, columns, retired, job.drop_columns)
        old_checksums = old_checksums or rewrite.old_checksums
        if unsafe := [hold for hold in rewrite.unsafe_fields() if hold[1] not in holds[hold[0]]]:
            for table, field, reason in unsafe:
                holds[table][field] = reason
        elif moving := rewrite.moving_tables():
            for table in moving:
                schema.alter(CLEAN_UP, table, Alteration(widen=rewrite.alterations[table].widen))
            before = Snapshot(schema.store)
        else:
            return rewrite, old_checksums


def _header(
    schema: SchemaEditor,
    rewrite: Rewrite,
    revision: str | None,
    cells: checksums.Checksums,
    backup: str | None,
) -> Header:
    store = schema.store
    definitions = {table: schema.editor.definition(*schema.place(table)) for table in sorted(schema.altered)}
    empty_cells = rewrite.dropped_empty_cells()
    return Header(
        store.contract.name, *store.spelled_out(), definitions, revision, cells, backup, empty_cells
    )
