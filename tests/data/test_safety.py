"""All or nothing, one writer at a time, and an undo that loses nothing."""

import errno
import itertools
import json
import os
import shutil
import signal
import stat
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from driftgate.migrate.files import commit
from driftgate.migrate.lock import exclusive
from driftgate.stores.files import history
from tests.data.exports import SHANGHAI, STAMP, dumps, event, lines, places, snapshot, timer

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions and signals")
LEGACY = [event("host", isImportant=True), timer()]
STEPS = ("replace", "fsync", "unlink", "rmdir", "mkdir")


@pytest.fixture
def store(write):
    """Its migration changes the main file and one sibling, and creates another."""
    write(
        "data/a.activities.jsonl",
        lines([event("a", source=..., hostEventId="host", type="manual", startTime=STAMP)]),
    )
    return write("data/a.jsonl", lines(LEGACY))


def data_files(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.jsonl")}


def before_each_step(monkeypatch, action):
    def step(real, *arguments, **named):
        action()
        return real(*arguments, **named)

    for name in STEPS:
        monkeypatch.setattr(os, name, partial(step, getattr(os, name)))


@pytest.mark.parametrize("command", [["migrate", *SHANGHAI, "--apply"], ["undo"], ["undo", "--merge"]])
def test_a_crash_at_any_step_reads_as_before_or_after_and_a_rerun_finishes(
    command, store, gate, apply, tmp_path
):
    def tables(path):
        run = gate("audit", path, "--format", "json").json["summary"]
        return run["tables"], run["errors"]

    if "undo" in command:
        apply(store)
    if "--merge" in command:
        store.write_bytes(store.read_bytes() + lines([event("new")]).encode())
    before, crashes = tables(store), []

    def copy_the_disk():
        copy = {**snapshot(store.parent)}, [path for path in store.parent.rglob("*") if path.is_dir()]
        crashes.append(copy) if copy not in crashes else None

    with pytest.MonkeyPatch.context() as patch:
        before_each_step(patch, copy_the_disk)
        assert gate(*command, store).status == 0
    after, finished = tables(store), data_files(store.parent)
    assert len(crashes) >= 7 and before != after
    for files, folders in crashes:
        shutil.rmtree(store.parent)
        for folder in [store.parent, *folders]:
            folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (store.parent / name).write_bytes(content)
        assert tables(store) in (before, after)
        rerun = gate(*command, store)
        assert rerun.status == 0 or "no migration to undo" in rerun.err
        assert data_files(store.parent) == finished


def test_a_sibling_whose_rename_a_power_cut_lost_is_read_and_then_put_in_place(store, gate, apply):
    original = snapshot(store.parent)
    apply(store)
    finished = snapshot(store.parent)
    (store.parent / "a.signals.jsonl").rename(store.parent / "a.jsonl.driftgate/0001/new-2")
    assert gate("audit", store, "--format", "json").json["summary"]["tables"]["signals"] == 1
    assert (apply(store).json["summary"]["changed"], snapshot(store.parent)) == (0, finished)
    assert (gate("undo", store).status, snapshot(store.parent)) == (0, original)


def test_new_siblings_beside_the_old_file_are_not_doubled_even_without_the_history(store, apply):
    old = store.read_bytes()
    apply(store)
    finished = data_files(store.parent)
    store.write_bytes(old)
    shutil.rmtree(store.parent / "a.jsonl.driftgate")
    assert (apply(store).status, data_files(store.parent)) == (0, finished)


@posix_only
def test_a_killed_migration_frees_its_lock_and_is_rolled_back(store, gate, apply):
    original = snapshot(store.parent)
    die_at_commit = (
        "import os, sys; from driftgate.cli import main; real = os.replace\n"
        "os.replace = lambda a, b: os.kill(os.getpid(), 9) if str(b).endswith('a.jsonl') else real(a, b)\n"
        "main(sys.argv[1:])"
    )
    killed = subprocess.run([sys.executable, "-c", die_at_commit, "migrate", store, "--apply"], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert apply(store).json["summary"]["added"] == 2
    assert (gate("undo", store).status, snapshot(store.parent)) == (0, original)


def test_a_full_disk_at_any_write_leaves_the_old_state(store, apply):
    original = snapshot(store.parent)
    for failing in itertools.count():
        calls, real = itertools.count(), os.fsync

        def fsync(descriptor, calls=calls, failing=failing, real=real):
            if stat.S_ISREG(os.fstat(descriptor).st_mode) and next(calls) == failing:
                raise OSError(errno.ENOSPC, "No space left on device")

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            run = apply(store)
        if run.status == 0:
            break
        assert "No space left" in run.err and snapshot(store.parent) == original
    assert failing == 5


def test_a_file_that_windows_will_not_replace_leaves_the_old_state(store, apply, monkeypatch):
    original, real = snapshot(store.parent), os.replace

    def replace(source, target):
        if Path(target) == store:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(history.time, "sleep", lambda seconds: None)
    run = apply(store)
    assert run.status == 2 and "close the program" in run.err
    assert snapshot(store.parent) == original


def test_a_second_writer_is_refused_and_a_reader_is_not(store, gate, apply):
    with exclusive(store):
        assert all("another migration" in run.err for run in (apply(store), gate("undo", store)))
        assert gate("audit", store).status == 1
    assert apply(store).status == 0


def test_a_write_by_the_app_during_the_run_is_not_overwritten(store, apply, monkeypatch):
    def back_up_after_a_write(*arguments, real=commit._keep):
        store.write_bytes(lines([*LEGACY, event("new")]).encode())
        return real(*arguments)

    monkeypatch.setattr(commit, "_keep", back_up_after_a_write)
    assert "another program wrote" in apply(store).err
    assert store.read_bytes().decode() == lines([*LEGACY, event("new")])


def append_before_the_rename(monkeypatch, store, record):
    def replace(source, target, real=os.replace):
        if Path(target) == store:
            with store.open("a", encoding="utf-8") as file:
                file.write(lines([record]))
            monkeypatch.undo()
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


def test_a_write_just_before_the_rename_is_in_the_backup_and_comes_back(store, gate, apply):
    append_before_the_rename(pytest.MonkeyPatch(), store, event("late"))
    run = apply(store)
    assert (run.status, places(run)) == (1, [("sole-writer", None, None)])
    assert "--merge" in gate("undo", store).err
    assert gate("undo", store, "--merge").status == 0
    assert store.read_text("utf-8") == lines([*LEGACY, event("late")])


@posix_only
def test_a_write_through_an_open_handle_is_reported_and_comes_back(store, gate, apply):
    with store.open("a", encoding="utf-8") as handle:
        assert apply(store).status == 0
        handle.write(lines([event("late")]))
    assert places(apply(store)) == [("sole-writer", None, None)]
    with store.open("a", encoding="utf-8") as handle:
        handle.write(lines([event("later")]))
    assert gate("undo", store, "--merge").status == 0
    assert sorted(store.read_text("utf-8").splitlines(keepends=True)) == sorted(
        lines([record]) for record in (*LEGACY, event("late"), event("later"))
    )


@posix_only
def test_a_removed_record_that_is_edited_through_an_open_handle_comes_back_once(gate, apply, write):
    store = write("a.jsonl", lines([event("host"), timer("t", parentEventId="host")]))
    edited = [event("host"), timer("t", parentEventId="host", mood="fine")]
    with store.open("r+", encoding="utf-8") as handle:
        apply(store)
        handle.write(lines(edited))
    store.write_text(store.read_text("utf-8") + lines([event("new")]), "utf-8")
    assert gate("undo", store, "--merge").status == 0
    assert store.read_text("utf-8") == lines([*edited, event("new")])


def test_a_write_just_before_an_undo_is_kept_aside(store, gate, apply):
    apply(store)
    append_before_the_rename(pytest.MonkeyPatch(), store, event("late"))
    run = gate("undo", store)
    (kept,) = store.parent.glob("a.jsonl.driftgate/*")
    assert run.status == 1 and kept.name in run.out
    assert kept.read_text("utf-8").endswith(lines([event("late")]))


def test_without_hard_links_the_backup_is_a_copy(store, gate, apply, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EPERM, "Operation not permitted")

    original = snapshot(store.parent)
    monkeypatch.setattr(os, "link", refuse)
    assert apply(store).status == 0
    assert (gate("undo", store).status, snapshot(store.parent)) == (0, original)


def test_undo_refuses_and_names_the_records_that_changed(store, gate, apply, write):
    apply(store)
    write("data/a.jsonl", lines([event("host", description="edited"), event("new")]))
    (store.parent / "a.signals.jsonl").unlink()
    edited = snapshot(store.parent)
    run = gate("undo", store)
    assert (run.status, snapshot(store.parent)) == (2, edited)
    assert "3 records" in run.err and "events[host], " in run.err and "events[new]" in run.err
    assert "undo --merge" in run.err
    assert "signals[signal_" in run.err and "activities[" not in run.err


def test_undo_refuses_when_only_the_text_around_the_records_changed(gate, apply, write):
    path = write("a.json", dumps({"theme": "dark", "app-events": LEGACY}))
    apply(path)
    write("a.json", path.read_bytes().replace(b"dark", b"light"))
    assert "the text around the records" in gate("undo", path).err


def test_migrations_are_undone_in_turn_also_after_the_folder_has_moved(gate, apply, write, tmp_path):
    path = write("old/a.json", dumps([*LEGACY, timer("log", isTimer=..., source="local:timelog")]))
    states = []
    for options in ([], ["--option", "timelog-blocks"]):
        states.append(snapshot(path.parent))
        assert apply(path, *options).json["summary"]["changed"]
    folder = path.parent.rename(tmp_path / "new")
    for state in reversed(states):
        assert (gate("undo", folder / "a.json").status, snapshot(folder)) == (0, state)
    assert "no migration to undo" in gate("undo", folder / "a.json").err


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("backup", "x", "missing or damaged"),
        ("manifest.json", json.dumps({"version": 2}), "format version 2"),
    ],
)
def test_undo_trusts_no_damaged_or_newer_history(name, content, said, store, gate, apply, write):
    apply(store)
    write(f"data/a.jsonl.driftgate/0001/{name}", content)
    before = snapshot(store.parent)
    assert said in gate("undo", store).err
    assert snapshot(store.parent) == before


@posix_only
def test_permissions_and_symbolic_links_survive(gate, apply, write, tmp_path):
    real = write("real/a.json", dumps(LEGACY))
    real.chmod(0o640)
    link = tmp_path / "link.json"
    link.symlink_to(real)
    assert apply(link).status == 0
    assert link.is_symlink() and json.loads(real.read_bytes()) == [event("host")]
    assert {path.stat().st_mode & 0o777 for path in (real, tmp_path / "real/a.signals.json")} == {0o640}
    assert gate("undo", real).status == 0
    assert (sorted(snapshot(tmp_path)), real.stat().st_mode & 0o777) == (["link.json", "real/a.json"], 0o640)


@posix_only
def test_a_sibling_beside_the_link_is_still_read(gate, write, tmp_path):
    (tmp_path / "link.json").symlink_to(write("real/a.json", dumps([event("host")])))
    write("link.activities.json", dumps([event("a", source=..., hostEventId="host", startTime=STAMP)]))
    assert gate("audit", "link.json", "--format", "json").json["summary"]["tables"]["activities"] == 1
