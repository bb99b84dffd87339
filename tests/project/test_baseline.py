import json
import os

import pytest

from driftgate.baseline import Baseline
from driftgate.catalog import Catalog
from driftgate.findings import Finding, Report

ISO = "event.updatedAt = new Date().toISOString();\n"
FLAG = "if (event.isTask) go();\n"


def from_first_release(write, *entries):
    keys = ("verb", "subject", "clause", "detail")
    findings = [dict(zip(keys, entry, strict=True), count=1) for entry in entries]
    return write("driftgate-baseline.json", json.dumps({"version": 1, "findings": findings}))


def test_pruning_accepts_nothing_new_and_an_update_says_what_it_did(gate, write):
    write("a.ts", ISO)
    gate("lint", "--update-baseline")
    write("a.ts", FLAG)
    assert "--prune-baseline" in gate("lint").out

    pruned = gate("lint", "--prune-baseline")
    updated = gate("lint", "--update-baseline")

    assert (pruned.status, updated.status) == (1, 0)
    assert "accepts 0 findings: added none, removed 1 of events.local-time." in pruned.out
    assert "accepts 1 finding: added 1 of events.no-legacy-flags, removed none." in updated.out


def test_a_stale_entry_of_an_earlier_release_fails_no_gate(gate, write):
    write("a.ts", "go();\n")
    write("b.ts", FLAG)
    from_first_release(write, ("lint", "a.ts", "events.local-time", "a false alarm"))
    # An update that does not examine the file must not make the entry this release's own.
    gate("lint", "b.ts", "--update-baseline")

    run = gate("lint", "--strict", "--format", "json")

    assert run.status == 0
    assert [(each["clause"], each["severity"]) for each in run.findings] == [
        ("driftgate.stale-baseline", "warning")
    ]


@pytest.mark.parametrize(
    ("verb", "entries", "place"),
    [
        ("verify", [("store/machine", "")], {"case": "store/machine"}),
        (
            "audit",
            [("a.db", "events/e1/source"), ("a.db", "events/e2/source")],
            {"path": "a.db", "table": "events", "field": "source"},
        ),
    ],
)
def test_an_earlier_release_s_entry_covers_the_same_fault_reported_anew(
    write, monkeypatch, verb, entries, place
):
    path = from_first_release(
        write, *((verb, subject, "events.before", detail) for subject, detail in entries)
    )
    monkeypatch.chdir(path.parent)
    same = Finding("events.after", "error", "", **place)
    other = Finding("events.after", "error", "", **{key: f"{value}2" for key, value in place.items()})
    report = Report(verb, "", [same, other], examined={entries[0][0]}, checked={"events.before"})

    Baseline(path).apply([report], Catalog())

    assert (report.known, report.findings) == ([same], [other])


@pytest.fixture
def full_disk(monkeypatch):
    def fill():
        monkeypatch.setattr("driftgate.textfiles.Path.replace", refuse)

    def refuse(path, target):
        if path.suffix == ".tmp" and path.name.startswith((".driftgate-baseline", ".report")):
            raise OSError(28, "No space left on device")
        os.replace(path, target)  # noqa: PTH105

    return fill


def test_a_baseline_that_cannot_be_written_stays_whole(gate, write, full_disk, tmp_path):
    write("a.ts", ISO)
    gate("lint", "--update-baseline")
    before = (tmp_path / "driftgate-baseline.json").read_bytes()
    write("a.ts", ISO + FLAG)
    full_disk()

    run = gate("lint", "--update-baseline")

    assert (run.status, "cannot write" in run.err) == (2, True)
    assert (tmp_path / "driftgate-baseline.json").read_bytes() == before
    assert not list(tmp_path.glob(".*.tmp"))


def test_a_migration_whose_report_cannot_be_written_says_that_it_was_applied(gate, write, full_disk):
    event = {"id": "e1", "source": "local:plan", "createdAt": "2026-01-10T09:00:00", "updatedAt": "2026/1/10"}
    store = write("events.json", json.dumps([event]))
    full_disk()

    dry = gate("migrate", store, "--output", "report.txt")
    run = gate("migrate", store, "--apply", "--output", "report.txt")

    assert (dry.status, run.status) == (2, 0)
    assert "the migration was applied, but its report was not written" in run.err
    assert "2026-01-10 09:00:00" in store.read_text()
