import json

import pytest

SOURCE = "event.updatedAt = new Date().toISOString();\nif (event.isTask) go();\n"
STAMP = "2026-01-10 09:00:00"
EVENT = {"id": "e1", "source": "local:plan", "createdAt": STAMP, "updatedAt": STAMP}


@pytest.fixture(autouse=True)
def project(write):
    write("a.ts", SOURCE)
    write("events.json", json.dumps([EVENT | {"emoji": "x"}]))


def found(run):
    return [(finding["clause"], finding["severity"]) for finding in run.findings]


@pytest.mark.parametrize("name", ['"events.local-time"', "events.local-time", "iso-time"])
def test_a_clause_that_is_off_is_skipped_and_said_to_be(gate, write, name):
    write("driftgate.toml", f'[clauses]\n{name} = "off"\n')

    run = gate("lint", "--format", "json")

    assert found(run) == [("events.no-legacy-flags", "error")]
    assert {"what": "events.local-time", "why": "turned off in [clauses]"} in run.json["summary"]["skipped"]
    assert "Skipped events.local-time: turned off" in gate("lint").out


def test_an_error_becomes_a_warning_that_only_strict_fails(gate, write):
    write("driftgate.toml", '[clauses]\niso-time = "warning"\nlegacy-flag = "warning"\n')

    strict = gate("lint", "--strict", "--format", "json")

    assert gate("lint").status == 0
    assert (strict.status, strict.json["ok"], strict.json["summary"]["warnings"]) == (1, False, 2)
    assert 'failures="2"' in gate("lint", "--strict", "--format", "junit").out


def test_a_warning_becomes_an_error_also_where_it_is_only_counted(gate, write):
    write("events.json", json.dumps([EVENT | {"id": f"e{n}", "tags": []} for n in range(30)]))
    before = gate("audit", "events.json", "--format", "json")
    [clause] = before.json["summary"]["by_clause"]
    write("driftgate.toml", f'[clauses]\n"{clause}" = "error"\n')

    after = gate("audit", "events.json", "--format", "json")

    assert (before.status, after.status) == (0, 1)
    assert (after.json["summary"]["errors"], after.json["summary"]["warnings"]) == (30, 0)


def test_only_the_chosen_clause_is_reported(gate):
    assert found(gate("lint", "--clause", "iso-time", "--format", "json")) == [("events.local-time", "error")]


def test_choosing_a_clause_leaves_the_rest_of_the_baseline_alone(gate, write):
    gate("lint", "--update-baseline")
    write("a.ts", SOURCE.splitlines()[0])

    assert gate("lint", "--clause", "iso-time", "--prune-baseline").status == 0
    assert found(gate("lint", "--format", "json")) == [("driftgate.stale-baseline", "error")]


def test_a_clause_that_the_command_cannot_check_does_not_pass(gate):
    run = gate("audit", "events.json", "--clause", "driftgate.stale-baseline")

    assert (run.status, "nothing was checked" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('"events.local-tiem" = "off"', "did you mean events.local-time?"),
        ('iso-tiem = "off"', "did you mean iso-time?"),
        ('iso-time = "warn"', "did you mean warning?"),
        ("iso-time = false", 'write "off", "warning" or "error"'),
    ],
)
def test_a_mistake_in_clauses_is_refused(gate, write, line, complaint):
    write("driftgate.toml", f"[clauses]\n{line}\n")

    run = gate("lint")

    assert (run.status, "driftgate.toml" in run.err, complaint in run.err) == (2, True, True)


def test_a_case_is_chosen_by_the_name_of_its_clause_s_rule(gate):
    options = ("--shard", "1/30", "--format", "junit")

    by_rule = gate("verify", "events", "--case", "iso-time", *options)

    assert by_rule.status == 0
    assert by_rule.out == gate("verify", "events", "--case", "events.local-time", *options).out


def test_a_suppression_may_name_the_clause_that_the_report_shows(gate, write):
    comment = "// driftgate: ignore[events.local-time] it is converted later"
    text = "import { formatTimeForStorage } from './t';\n"
    text += f"event.updatedAt = new Date().toISOString(); {comment}\n"
    source = write("a.ts", f"{text}go(); {comment}\n")

    run = gate("lint", "--fix", "--format", "json")

    assert found(run) == [("driftgate.used-suppression", "warning")]
    assert source.read_text("utf-8").startswith(text)


def test_the_shell_completes_a_clause_s_id(gate, monkeypatch):
    monkeypatch.setenv("_DRIFTGATE_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "driftgate explain events.local-t")
    monkeypatch.setenv("COMP_CWORD", "2")

    assert gate().out.split() == ["events.local-time"]
