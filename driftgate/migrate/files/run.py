"""`migrate` and `undo` on a JSON export."""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.migrate.drift import changed_since, refusal
from driftgate.migrate.files.rewrite import Rewrite
from driftgate.migrate.journal import read_lines
from driftgate.migrate.lock import exclusive
from driftgate.migrate.plan import Plan
from driftgate.migrate.run import Job
from driftgate.paths import shown
from driftgate.stores.base import StoreRequest
from driftgate.stores.files.encoding import BLOCK, blocks
from driftgate.stores.files.history import FORMAT_VERSION, History, Manifest, PastRun, Replaced, sha256
from driftgate.stores.files.store import FileStore, open_store
from driftgate.stores.values import Record


def migrate(job: Job) -> Report:
    """A dry run takes the same steps as a real one up to the commit, in a temporary folder."""
    history = History(Path(job.store.location))
    with ExitStack() as stack:
        if job.apply:
            stack.enter_context(_sole_writer(history))
        store = stack.enter_context(open_store(job.store))
        plan = Plan(store, job.store.catalog, job.options, job.list_all, partial(_past, history))
        rewrite = Rewrite(store, plan)
        if not plan.changes_anything:
            return plan.conclude(store, job.apply)
        run = history.begin() if job.apply else PastRun(Path(stack.enter_context(TemporaryDirectory())))
        contents = rewrite.contents()
        hashes = [_write(run.staged(at), content, job.apply) for at, content in enumerate(contents.values())]
        staged = {path.resolve(): run.staged(number) for number, path in enumerate(contents)}
        request = replace(job.store, contract=store.contract.name, tables=rewrite.stored_names)
        with closing(FileStore(request, {**history.stand_ins(), **staged})) as result:
            report = plan.conclude(result, job.apply)
        if job.apply:
            _write(run.journal, plan.journal_lines(), durably=True)
            files = [_back_up(run, at, path, hashes[at], history) for at, path in enumerate(contents)]
            _require_unchanged(store, contents)
            # Windows replaces no file that is open.
            store.close()
            run.commit(
                Manifest(FORMAT_VERSION, store.contract.name, job.store.encoding, store.stored_names, files)
            )
            report.summary |= {"backup": shown(run.backup(0)), "journal": shown(run.journal)}
            report.notes.append(
                f"The backup and the journal are in {shown(run.folder)}; `undo` restores them."
            )
        return report


def undo(request: StoreRequest, merge: bool) -> Report:
    history, name = History(Path(request.location)), shown(Path(request.location))
    with _sole_writer(history) as finished_an_undo:
        # The rerun of an undo that was cut short must not go on to undo the migration before.
        if not finished_an_undo:
            if not (run := history.last()):
                raise GateError(f"{name} has no migration to undo", "only `migrate --apply` leaves one")
            _require_as_migrated(request, run)
            run.undo()
    return Report(
        "undo", f"restored {name} to what it was before its last migration", summary={"store": name}
    )


def _past(history: History) -> Iterator[Record]:
    for run in history.runs():
        if run.is_in_force:
            yield from read_lines(run.journal)


@contextmanager
def _sole_writer(history: History) -> Iterator[bool]:
    """Clears up before and after. Yields whether that finished an undo that was cut short."""
    with exclusive(history.store):
        last = history.last()
        finishes_an_undo = bool(last and last.is_undone)
        history.settle()
        try:
            yield finishes_an_undo
        finally:
            history.settle()


def _require_as_migrated(request: StoreRequest, run: PastRun) -> None:
    manifest = run.manifest
    backups = {
        run.target(at): run.backup(at) if file.before else None for at, file in enumerate(manifest.files)
    }
    for file, backup in zip(manifest.files, backups.values(), strict=True):
        if backup and sha256(backup) != file.before:
            raise GateError(f"the backup {shown(backup)} is missing or damaged", "restore it from a copy")
    if all(sha256(target) == file.after for target, file in zip(backups, manifest.files, strict=True)):
        return
    request = replace(request, contract=manifest.contract, encoding=manifest.encoding, tables=manifest.tables)
    with closing(FileStore(request, backups)) as before, closing(FileStore(request, {})) as now:
        changed = changed_since(before, islice(read_lines(run.journal), 1, None), now)
        raise refusal(now.name, changed, shown(run.backup(0)))


def _write(path: Path, content: Iterable[bytes], durably: bool) -> str:
    checksum = hashlib.sha256()
    with path.open("wb", BLOCK) as file:
        for piece in content:
            file.write(piece)
            checksum.update(piece)
        if durably:
            file.flush()
            os.fsync(file.fileno())
    return checksum.hexdigest()


def _back_up(run: PastRun, number: int, path: Path, new_hash: str, history: History) -> Replaced:
    """Copy a file and read the copy back. A new sibling has none, and takes the main file's permissions."""
    old_hash = None
    if path.exists():
        with path.open("rb") as file:
            old_hash = _write(run.backup(number), blocks(file), durably=True)
        if sha256(run.backup(number)) != old_hash:
            raise GateError(f"the backup of {shown(path)} does not read back as written", "check the disk")
        _copy_access(path, run.backup(number))
        shutil.copystat(path, run.backup(number))
    _copy_access(path if old_hash else history.store, run.staged(number))
    return Replaced(
        Path(os.path.relpath(path.resolve(), history.store.parent)).as_posix(), old_hash, new_hash
    )


def _copy_access(source: Path, target: Path) -> None:
    if sys.platform != "win32":
        with suppress(PermissionError):
            os.chown(target, source.stat().st_uid, source.stat().st_gid)
    # For the mode and extended attributes. The time is then set anew, or sync tools would miss the change.
    shutil.copystat(source, target)
    os.utime(target)


def _require_unchanged(store: FileStore, written: Iterable[Path]) -> None:
    for path in {*store.files, *written}:
        status = path.stat() if path.exists() else None
        expected = store.files[path].signature if path in store.files else None
        if (status and (status.st_size, status.st_mtime_ns)) != expected:
            cause = f"another program wrote {shown(path)} during the migration"
            raise GateError(cause, "nothing was changed; stop that program and run again")
