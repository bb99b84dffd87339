"""What the gate adds to a commit and to a pull request: start-up, and `verify` of all the contracts.

python benchmarks/gate.py [--deep]
"""

import argparse
import tempfile
from pathlib import Path

from timing import DRIFTGATE, PYTHON, measure, show

BARE_TYPER = "import typer\ndef main(path: str): pass\ntyper.run(main)"
RUNS = 15


def start_up(folder: Path) -> None:
    (folder / "one.ts").write_text("event.endTime = end.toISOString();\n", "utf-8")
    show("a bare typer program", bare := measure(*PYTHON, "-c", BARE_TYPER, "one.ts", runs=RUNS))
    show("--help", measure(*DRIFTGATE, "--help", folder=folder, runs=RUNS), bare)
    cached = measure(*DRIFTGATE, "lint", "one.ts", folder=folder, runs=RUNS, statuses=(1,))
    show("lint of one cached file", cached, bare)


def verify(folder: Path, deep: bool) -> None:
    show("verify", whole := measure(*DRIFTGATE, "verify", folder=folder))
    show("verify --shard 1/4", measure(*DRIFTGATE, "verify", "--shard", "1/4", folder=folder), whole)
    if deep:
        show(
            "verify --profile deep", measure(*DRIFTGATE, "verify", "--profile", "deep", folder=folder), whole
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--deep", action="store_true", help="also run the nightly profile")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        start_up(Path(scratch))
        verify(Path(scratch), options.deep)
