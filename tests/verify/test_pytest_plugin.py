import json
import subprocess
import sys


def run_pytest(folder, *arguments):
    plugins = ["--disable-plugin-autoload", "-p", "driftgate.pytest_plugin"]
    command = [sys.executable, "-m", "pytest", "-v", *plugins, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def test_each_check_is_a_test(command_target, tmp_path):
    run = run_pytest(
        tmp_path,
        *("--driftgate-target", command_target('reply["result"] += args["a"] >= 1000')),
        *("--driftgate-contract", "sums"),
        *("-p", "pytest_lsp.plugin"),
    )

    assert "1 failed, 1 passed, 1 skipped" in run.stdout
    assert "FAILED driftgate::sums/laws/any-numbers-add" in run.stdout
    assert 'input: sums.add {"a": 1000, "b": 0}' in run.stdout


def test_a_known_failure_of_the_configured_target_is_expected(gate, command_target, write, tmp_path):
    target = json.dumps(command_target('reply["result"] = 0.5'))
    write("driftgate.toml", f'content = ["gate"]\n[[verify]]\ncontracts = ["sums"]\ntarget = {target}\n')
    gate("check", "--update-baseline")

    assert "1 skipped, 2 xfailed" in run_pytest(tmp_path, "--driftgate").stdout


def test_a_warning_fails_only_when_strict_and_a_clause_that_is_off_has_no_test(
    command_target, write, tmp_path
):
    target = ("--driftgate-target", command_target('reply["result"] = 0.5'), "--driftgate-contract", "sums")
    write(
        "driftgate.toml", 'content = ["gate"]\n[clauses]\n"sums.adds" = "warning"\n"sums.keeps-total" = "off"'
    )

    assert "2 passed, 2 warnings" in run_pytest(tmp_path, *target).stdout
    assert "= 2 failed in" in run_pytest(tmp_path, *target, "--driftgate-strict").stdout


def test_a_refused_set_up_fails_one_test_and_skips_the_others(command_target, write, tmp_path):
    steps = "steps: [{call: sums.add, with: {a: 0, b: 0}}, {call: sums.add, expect: 1}]"
    cases = [f"- {{id: add/{name}, clause: sums.adds, description: d, {steps}}}\n" for name in "abc"]
    write("gate/contracts/sums/cases/add.yaml", "".join(cases))
    target = command_target('reply |= {"ok": False, "error": {"code": "CLOSED"}}')

    run = run_pytest(tmp_path, "--driftgate-target", target, "--driftgate-contract", "sums", "-k", "add/")

    assert "1 failed, 2 skipped" in run.stdout


def test_a_check_that_stops_at_a_clause_that_is_off_has_not_passed(command_target, write, tmp_path):
    write("driftgate.toml", 'content = ["gate"]\n[clauses]\n"sums.keeps-total" = "off"')
    add = "call: sums.add, with: {a: 0, b: 0}, expect: 1"
    steps = f"steps: [{{{add}, clause: sums.keeps-total}}, {{{add}}}]"
    write(
        "gate/contracts/sums/cases/add.yaml", f"- {{id: add/a, clause: sums.adds, description: d, {steps}}}"
    )

    run = run_pytest(
        tmp_path, "--driftgate-target", command_target(), "--driftgate-contract", "sums", "-k", "add/"
    )

    assert "1 skipped" in run.stdout


def test_other_projects_import_nothing_more(write, tmp_path):
    write(
        "test_other.py",
        "import sys\n"
        "def test_modules():\n"
        "    ours = {name for name in sys.modules if name.startswith('driftgate')}\n"
        "    assert ours == {'driftgate', 'driftgate.errors', 'driftgate.pytest_plugin'}\n"
        "    assert not {'hypothesis', 'msgspec', 'yaml'} & set(sys.modules)\n",
    )

    assert "1 passed" in run_pytest(tmp_path).stdout
