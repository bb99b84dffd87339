"""Cold runs of lint, with all rules on, against ESLint, Fixit and ast-grep with rules that only match names.

python benchmarks/lint.py [--scratch DIR] [--runs 3] [--only typescript|dense|python|growth|start]

Needs npm and a POSIX system. The other tools and the packages that are linted go into the scratch folder.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from lint_setup import prepare

DRIFTGATE = [sys.executable, "-m", "driftgate"]
BARE_TYPER = "import typer\ndef main(path: str): pass\ntyper.run(main)"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


def measure(command: list[object], folder: Path, runs: int) -> Cost:
    """The best of several runs. Each tool ends with 0 or 1 when it has done its work."""
    # As after an installation, Python keeps its compiled modules; here they go to the scratch folder.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    environment["PYTHONPYCACHEPREFIX"] = str(folder / "compiled")
    costs = []
    for _ in range(runs):
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, env=environment, stdout=subprocess.DEVNULL
        )
        _, ended, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ended)
        if process.returncode not in (0, 1):
            sys.exit(f"{command} ended with status {process.returncode}")
        costs.append(Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime))
    return min(costs)


def show(name: str, cost: Cost, base: Cost | None = None) -> None:
    line = f"  {name:24}{cost.seconds:7.2f} s{cost.cpu_seconds:7.2f} s of CPU"
    if base:
        line += (
            f"{cost.seconds / base.seconds:7.1f}x ({cost.cpu_seconds / base.cpu_seconds:.1f}x in CPU time)"
        )
    print(line, flush=True)


def cold(corpus: str, scratch: Path, runs: int) -> Cost:
    measure([*DRIFTGATE, "lint", "--no-cache", "one.py", "one.ts"], scratch, 1)
    return measure([*DRIFTGATE, "lint", "--no-cache", corpus], scratch, runs)


def compare(corpus: str, rival: str, command: list[object], scratch: Path, runs: int) -> None:
    files = [path for path in (scratch / corpus).rglob("*") if path.is_file()]
    lines = sum(path.read_bytes().count(b"\n") for path in files)
    print(f"{corpus}: {len(files):,} files, {lines:,} lines")
    ours = cold(corpus, scratch, runs)
    show("driftgate", ours)
    show(rival, measure([*command, corpus], scratch, min(runs, 2)), ours)
    show("ast-grep", measure([scratch / "node_modules/.bin/ast-grep", "scan", corpus], scratch, runs), ours)


def growth(scratch: Path, runs: int) -> None:
    for corpus in ("typescript", "python"):
        for copy in range(10):
            shutil.copytree(scratch / corpus, scratch / f"ten-{corpus}" / str(copy), dirs_exist_ok=True)
        print(f"{corpus}, ten times the size")
        once = cold(corpus, scratch, runs)
        show("once", once)
        show("ten times", cold(f"ten-{corpus}", scratch, 1), once)


def start(scratch: Path, runs: int) -> None:
    print("start-up")
    bare = measure([sys.executable, "-c", BARE_TYPER, "one.ts"], scratch, runs + 10)
    show("a bare typer program", bare)
    show("one cached file", measure([*DRIFTGATE, "lint", "one.ts"], scratch, runs + 10), bare)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scratch", type=Path, default=Path(tempfile.gettempdir()) / "driftgate-lint-benchmark"
    )
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", choices=["typescript", "dense", "python", "growth", "start"])
    options = parser.parse_args()
    scratch, runs = options.scratch.resolve(), options.runs
    prepare(scratch)
    eslint = [scratch / "node_modules/.bin/eslint", "--no-inline-config"]
    fixit = [scratch / "venv/bin/fixit", "lint"]
    parts = {
        "typescript": lambda: compare("typescript", "ESLint, two rules", eslint, scratch, runs),
        "dense": lambda: compare("dense", "ESLint, two rules", eslint, scratch, runs),
        "python": lambda: compare("python", "Fixit, one rule", fixit, scratch, runs),
        "growth": lambda: growth(scratch, runs),
        "start": lambda: start(scratch, runs),
    }
    for name in [options.only] if options.only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
