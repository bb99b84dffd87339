"""Cold runs of lint, with all rules on, against ESLint, Fixit and ast-grep with rules that only match names.

python benchmarks/lint.py [--scratch DIR] [--runs 3] [--only typescript|dense|python|growth]

Needs npm and a POSIX system. The other tools and the packages that are linted go into the scratch folder.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from lint_setup import prepare
from timing import DRIFTGATE, Cost, measure, show


def lint_cost(command: list[object], scratch: Path, runs: int) -> Cost:
    """Each tool ends with 0 or 1 when it has done its work."""
    return measure(*command, folder=scratch, runs=runs, statuses=(0, 1))


def cold(corpus: str, scratch: Path, runs: int) -> Cost:
    lint_cost([*DRIFTGATE, "lint", "--no-cache", "one.py", "one.ts"], scratch, 1)
    return lint_cost([*DRIFTGATE, "lint", "--no-cache", corpus], scratch, runs)


def compare(corpus: str, rival: str, command: list[object], scratch: Path, runs: int) -> None:
    files = [path for path in (scratch / corpus).rglob("*") if path.is_file()]
    lines = sum(path.read_bytes().count(b"\n") for path in files)
    print(f"{corpus}: {len(files):,} files, {lines:,} lines")
    ours = cold(corpus, scratch, runs)
    show("driftgate", ours)
    show(rival, lint_cost([*command, corpus], scratch, min(runs, 2)), ours)
    show("ast-grep", lint_cost([scratch / "node_modules/.bin/ast-grep", "scan", corpus], scratch, runs), ours)


def growth(scratch: Path, runs: int) -> None:
    for corpus in ("typescript", "python"):
        for copy in range(10):
            shutil.copytree(scratch / corpus, scratch / f"ten-{corpus}" / str(copy), dirs_exist_ok=True)
        print(f"{corpus}, ten times the size")
        once = cold(corpus, scratch, runs)
        show("once", once)
        show("ten times", cold(f"ten-{corpus}", scratch, 1), once)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scratch", type=Path, default=Path(tempfile.gettempdir()) / "driftgate-lint-benchmark"
    )
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", choices=["typescript", "dense", "python", "growth"])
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
    }
    for name in [options.only] if options.only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
