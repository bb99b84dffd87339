import shlex

import pytest

WRONG_FROM_1000 = 'reply["result"] += args["a"] >= 1000'
FORGETFUL = """
pushed = []
operations = {
    "reset": lambda args: pushed.clear(),
    "sums.push": lambda args: pushed.append(args["n"]) or {"total": sum(pushed[-2:])},
}
"""


def test_a_missing_operation_leaves_its_clause_not_covered(gate, command_target):
    run = gate("verify", "sums", "--target", command_target(), "--format", "json")

    assert run.status == 0
    assert run.json["summary"]["passed_clauses"] == ["sums.adds"]
    assert run.json["summary"]["not_covered"] == ["sums.keeps-total"]


def test_a_target_with_no_needed_operation_has_not_passed(gate, command_target):
    run = gate("verify", "sums", "--case", "sums.keeps-total", "--target", command_target())

    assert run.status == 2
    assert "nothing was checked" in run.err


def test_a_failure_is_shrunk_and_its_rerun_repeats_it(gate, command_target):
    target = command_target(WRONG_FROM_1000)
    run = gate("verify", "sums", "--target", target, "--seed", "7", "--format", "json")

    [finding] = run.findings
    assert (run.status, finding["clause"], finding["case"]) == (1, "sums.adds", "sums/laws/any-numbers-add")
    assert finding["value"]["input"] == 'sums.add {"a": 1000, "b": 0}'
    assert (finding["value"]["expected"], finding["value"]["got"]) == ("1000", "1001")
    assert gate(*shlex.split(finding["value"]["rerun"])[1:], "--format", "json").findings == [finding]


def test_the_seed_alone_decides_the_inputs(gate, command_target, tmp_path, write):
    target = command_target('print(args, file=open("seen", "a"))')

    def inputs(*more):
        write("seen", "")
        gate("verify", "sums", "--case", "laws", "--target", target, *more)
        return (tmp_path / "seen").read_text()

    first = inputs()
    write("gate/contracts/sums/properties/constants.py", "LUCKY = [123457, 765431, 555557]\n")
    assert inputs() == first
    assert inputs("--seed", "1") != first
    assert not (tmp_path / ".hypothesis").exists()


def test_a_state_machine_reports_its_shortest_sequence(gate, python_target):
    [finding] = gate("verify", "sums", "--target", python_target(FORGETFUL), "--format", "json").findings

    steps = [text for label, text in finding["value"].items() if label.startswith("step")]
    assert steps == ['sums.push {"n": 1}', 'sums.push {"n": 0}', 'sums.push {"n": 0}']


def test_shards_cover_every_check_once(gate, python_target):
    target = python_target('operations = {"sums.add": lambda args: 0.5, "sums.push": lambda args: {}}')

    def failed(*more):
        return [
            f["case"] for f in gate("verify", "sums", "--target", target, "--format", "json", *more).findings
        ]

    assert sorted(failed("--shard", "1/2") + failed("--shard", "2/2")) == sorted(failed())
    assert len(failed()) == 3


def test_a_known_failure_still_runs_and_is_reported_once_it_passes(gate, command_target):
    wrong = ("verify", "sums", "--target", command_target(WRONG_FROM_1000))
    assert gate(*wrong, "--update-baseline").status == 0
    assert "1 known finding" in gate(*wrong).out

    mended = ("verify", "sums", "--target", command_target())
    assert gate(*mended, "--case", "add").status == 0
    assert [f["clause"] for f in gate(*mended, "--format", "json").findings] == ["driftgate.stale-baseline"]
    assert gate(*mended, "--update-baseline").status == gate(*mended).status == 0


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["summs"], "did you mean sums?"),
        (["sums", "--case", "add/smal"], "did you mean add/small?"),
        (["sums", "--shard", "3/2"], "I from 1 to N"),
        (["sums", "--target", "node adapter.mjs"], "is not a target"),
        (["sums", "--target", "cmd:"], "names no command"),
        (["sums", "--target", "cmd:no-such-program"], "cannot start no-such-program"),
        (["sums", "--target", "python:no_such_module:ops"], "No module named"),
        (["sums", "--target", "python:json:__name__"], "gave a str"),
    ],
)
def test_a_mistaken_argument_is_status_2(gate, sums, arguments, complaint):
    run = gate("verify", *arguments)

    assert (run.status, run.out) == (2, "")
    assert complaint in run.err


WRONG_CASES = "".join(
    f"- {{id: add/n{n}, clause: sums.adds, description: d, call: sums.add, "
    f"with: {{a: {n}, b: 0}}, expect: {n}}}\n"
    for n in range(995, 1005)
)
# The first process to add anything waits for a second one, so both take part.
MEETING = """import os, pathlib, time
        pathlib.Path(f"{os.getpid()}.pid").touch()
        while len(list(pathlib.Path().glob("*.pid"))) < 2: time.sleep(0.01)
        """


def test_two_jobs_give_the_report_of_one(gate, write, command_target):
    write("gate/contracts/sums/cases/add.yaml", WRONG_CASES)
    run = ("verify", "sums", "--target", command_target(MEETING + WRONG_FROM_1000), "--format", "json")

    two = gate(*run, "--jobs", "2")

    assert len(two.findings) == 6
    assert two.json == gate(*run).json


def test_two_jobs_stop_at_the_check_where_one_would(gate, write, command_target):
    write("gate/contracts/sums/cases/add.yaml", WRONG_CASES)
    target = command_target(MEETING + 'args["a"] < 1000 or sys.exit(3)')

    run = gate("verify", "sums", "--target", target, "--jobs", "2")

    assert run.status == 2
    assert "exited with status 3" in run.err
    assert "--case add/n1000 " in run.err


def test_the_text_shows_one_failure_for_each_clause_and_all_shows_the_rest(gate, write, command_target):
    write("gate/contracts/sums/cases/add.yaml", WRONG_CASES)
    run = ("verify", "sums", "--target", command_target(WRONG_FROM_1000))

    brief, whole = gate(*run).out, gate(*run, "--all").out

    assert (brief.count("error sums.adds"), whole.count("error sums.adds")) == (1, 6)
    assert "fails in 5 more checks" in brief
    assert "  failed         1  sums.adds\n  not covered    1  sums.keeps-total\n" in brief
    assert "sums.push would cover 1 more clause" in brief
    assert "Skipped sums.keeps-total: the target lacks sums.push." in whole


def test_the_text_shortens_long_values_and_long_runs_of_steps(gate, write, command_target):
    steps = "  - {call: sums.add, with: {a: 1, b: 1, note: !repeat [x, 500]}, expect: 2}\n" * 9
    last = "  - {call: sums.add, with: {a: 1, b: 1}, expect: 3}\n"
    write(
        "gate/contracts/sums/cases/add.yaml",
        f"- id: a\n  clause: sums.adds\n  description: d\n  steps:\n{steps}{last}",
    )
    run = ("verify", "sums", "--case", "a", "--target", command_target())

    brief, whole = gate(*run).out, gate(*run, "--all").out

    assert ("5 earlier steps" in brief, "step 10" in brief, "x" * 200 in brief) == (True, True, False)
    assert whole.count("x" * 500) == 9
