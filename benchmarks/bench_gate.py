"""What the gate adds to a commit and to a pull request: start-up, and `verify` of all the contracts."""

from timing import DRIFTGATE, PYTHON

BARE_TYPER = "import typer\ndef main(path: str): pass\ntyper.run(main)"
ROUNDS = 15


class TestStartUp:
    """Start-up"""

    def test_bare_typer_program(self, timed):
        timed(*PYTHON, "-c", BARE_TYPER, "one.ts", rounds=ROUNDS)

    def test_help(self, timed, tmp_path):
        timed(*DRIFTGATE, "--help", folder=tmp_path, rounds=ROUNDS, goal="at most 3")

    def test_lint_of_one_cached_file(self, timed, tmp_path):
        (tmp_path / "one.ts").write_text("event.endTime = end.toISOString();\n", "utf-8")
        timed(*DRIFTGATE, "lint", "one.ts", folder=tmp_path, rounds=ROUNDS, statuses=(1,), goal="at most 3")


class TestVerify:
    """verify, all five contracts"""

    def test_one_process(self, timed, tmp_path):
        timed(*DRIFTGATE, "verify", "--jobs", "1", folder=tmp_path)

    def test_two_processes(self, timed, tmp_path):
        timed(*DRIFTGATE, "verify", "--jobs", "2", folder=tmp_path, goal="at most 0.65")

    def test_one_shard_of_four(self, timed, tmp_path):
        timed(*DRIFTGATE, "verify", "--jobs", "1", "--shard", "1/4", folder=tmp_path)
