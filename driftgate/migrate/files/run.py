"""`migrate` and `undo` on a JSON export."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from driftgate.catalog import Catalog
from driftgate.errors import GateError
from driftgate.findings import Finding, Report
from driftgate.migrate.drift import changed_since, refusal
from driftgate.migrate.files.chunk_edits import RowEdit, edit_chunk
from driftgate.migrate.files.commit import Staged
from driftgate.migrate.files.reversal import Reversal
from driftgate.migrate.files.rewrite import Rewrite
from driftgate.migrate.files.summary import describe, dexie_warnings
from driftgate.migrate.journal import read_lines
from driftgate.migrate.lock import exclusive
from driftgate.migrate.plan import Plan
from driftgate.migrate.run import Job
from driftgate.paths import shown
from driftgate.stores.base import StoreRequest
from driftgate.stores.files.history import History, PastRun, sha256
from driftgate.stores.files.store import FileStore, open_store
from driftgate.stores.sharing import one_partner
from driftgate.values import Record, encode

_BY_MERGE = "`undo --merge` brings it back"
_BY_HAND = "copy it from there"


def migrate(job: Job) -> Report:
    """A dry run takes the same steps as a real one up to the commit, in a temporary folder."""
    history, catalog = History(Path(job.store.location)), job.store.catalog
    with ExitStack() as stack:
        if job.apply:
            stack.enter_context(_sole_writer(history))
        store = stack.enter_context(open_store(job.store))
        written = history.resized_backups()
        # The partner has the files open, so it must be gone before they are replaced.
        with one_partner():
            plan = Plan(store, catalog, job.options, job.list_all, partial(_past, history))
            rewrite = _rewrite(store, plan)
            if not plan.changes_anything:
                report = plan.conclude(store, job.apply)
            else:
                run = (
                    history.begin() if job.apply else PastRun(Path(stack.enter_context(TemporaryDirectory())))
                )
                staged = Staged(job.store, store, rewrite, run, durably=job.apply)
                with staged.read_back() as result:
                    report = plan.conclude(result, job.apply)
                report.findings += dexie_warnings(store, rewrite, catalog)
        if plan.changes_anything and job.apply:
            written += staged.commit(plan.journal_lines())
            report.summary |= {"backup": shown(run.backup(0)), "journal": shown(run.journal)}
            report.notes.append(
                f"The backup and the journal are in {shown(run.folder)}; `undo` restores them."
            )
        report.findings += _stray_writes(catalog, store.name, written, _BY_MERGE)
        return report


def _rewrite(store: FileStore, plan: Plan) -> Rewrite:
    rewrite = Rewrite(store)
    old_fields, new_fields = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)

    def row_edits(table: str) -> Iterator[list[RowEdit]]:
        for chunk in store.mapped_chunks(table, partial(edit_chunk, plan.transformer, table), "Migrating"):
            plan.collect(chunk.outcome)
            old_fields[table] |= chunk.old_fields
            new_fields[table] |= chunk.new_fields
            yield chunk.edits

    for table in store.stored:
        rewrite.edit(table, row_edits(table))
    for table, records in plan.added.items():
        rewrite.add(table, records, len(records))
    describe(plan.impact, store, rewrite, old_fields, new_fields)
    return rewrite


def undo(request: StoreRequest, merge: bool) -> Report:
    history, name = History(Path(request.location)), shown(Path(request.location))
    report = Report(
        "undo", f"restored {name} to what it was before its last migration", summary={"store": name}
    )
    with _sole_writer(history) as finished_an_undo:
        # The rerun of an undo that was cut short must not go on to undo the migration before.
        if finished_an_undo:
            return report
        if not (migrations := history.migrations()):
            raise GateError(f"{name} has no migration to undo", "only `migrate --apply` leaves one")
        run, manifest = migrations[-1], migrations[-1].manifest
        request = replace(
            request,
            contract=manifest.contract,
            encoding=manifest.encoding,
            tables=manifest.tables,
            columns=manifest.columns,
        )
        written = _written_backups(request, run, merge)
        if all(sha256(run.target(at)) == file.after for at, file in enumerate(manifest.files)):
            report.findings += _stray_writes(request.catalog, name, run.undo(), _BY_HAND)
            return report
        with _old_store(request, run) as old, closing(FileStore(request, {})) as now:
            if merge:
                return _merge(request, run, old, now, written)
            changed = changed_since(old, islice(read_lines(run.journal), 1, None), now)
            raise refusal(name, changed, shown(run.backup(0)))


def _merge(
    request: StoreRequest, undone: PastRun, old: FileStore, now: FileStore, written: list[Path]
) -> Report:
    header = next(read_lines(undone.journal))
    reversal = Reversal(old, islice(read_lines(undone.journal), 1, None), now, is_old_written=bool(written))
    run = History(now.path).begin()
    staged = Staged(request, now, reversal.rewrite, run, durably=True)
    with staged.read_back() as result:
        reversal.prove(result)
    old.close()
    journal = (encode(line) + b"\n" for line in (header, *reversal.merge.remainder()))
    report = reversal.merge.report(now.name, request.catalog)
    report.findings += _stray_writes(
        request.catalog, now.name, staged.commit(journal, undone.folder.name), _BY_HAND
    )
    report.notes += [
        f"The new records in {shown(backup)} were taken in. Any other change that it has is only there."
        for backup in written
    ]
    report.notes.append(
        f"The data from before the migration stays in {shown(undone.folder)}, "
        f"and that from before this undo in {shown(run.folder)}."
    )
    return report


def _past(history: History) -> Iterator[Record]:
    for run in history.in_force():
        yield from read_lines(run.journal)


@contextmanager
def _sole_writer(history: History) -> Iterator[bool]:
    """Clears up before and after. Yields whether that finished an undo that was cut short."""
    with exclusive(history.store):
        finishes_an_undo = any(run.is_undone for run in history.runs())
        history.settle()
        try:
            yield finishes_an_undo
        finally:
            history.settle()


def _old_store(request: StoreRequest, run: PastRun) -> closing[FileStore]:
    files = enumerate(run.manifest.files)
    return closing(
        FileStore(request, {run.target(at): run.backup(at) if it.before else None for at, it in files})
    )


def _written_backups(request: StoreRequest, run: PastRun, merge: bool) -> list[Path]:
    """A backup that differs and can still be read was written through a handle that a program kept open."""
    if not (changed := run.changed_backups()):
        return []
    name = shown(changed[0])
    damaged = GateError(f"the backup {name} is missing or damaged", "restore it from a copy")
    if not all(backup.exists() and backup.stat().st_size for backup in changed):
        raise damaged
    try:
        with _old_store(request, run) as old:
            for table in old.tables:
                sum(map(len, old.read(table)))
    except GateError as error:
        raise damaged from error
    if not merge:
        hint = "if the app still had it open, `undo --merge` keeps what it wrote; if not, restore the backup"
        raise GateError(f"the backup {name} has changed since the migration", hint)
    return changed


def _stray_writes(catalog: Catalog, store: str, files: list[Path], remedy: str) -> list[Finding]:
    messages = (
        f"another program wrote the replaced file, so that write is only in {shown(it)}; {remedy}"
        for it in files
    )
    return [catalog.clause("driftgate.sole-writer").finding(message, path=store) for message in messages]
