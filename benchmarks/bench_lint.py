"""Cold runs of lint against ESLint, Fixit and ast-grep, whose rules only match names.

It needs npm and a POSIX system.
"""

import re
import shutil
from functools import partial

import pytest
from lint_setup import prepare
from timing import DRIFTGATE, run

LINT = (*DRIFTGATE, "lint", "--no-cache")
CONTRACTS = ("events", "documents", "memory", "ledger", "reminders")


@pytest.fixture(scope="module")
def folder(tools):
    prepare(folder := tools / "lint")
    run(*LINT, "one.py", "one.ts", folder=folder, statuses=(0, 1))
    return folder


@pytest.fixture
def lint(timed, folder):
    # Each tool ends with 0 or 1 when it has done its work.
    return partial(timed, folder=folder, statuses=(0, 1), rounds=2)


@pytest.mark.parametrize("corpus", ["dense", "typescript", "python"], scope="class")
class TestOtherLinters:
    """lint against other tools:"""

    def test_driftgate(self, lint, corpus):
        lint(*LINT, corpus, rounds=3)

    def test_with_every_contract(self, lint, corpus):
        lint(*LINT, *(f"--contract={name}" for name in CONTRACTS), corpus)

    def test_eslint_or_fixit(self, lint, folder, corpus):
        if corpus == "python":
            lint(folder / "venv/bin/fixit", "lint", corpus, goal="at least 8")
        else:
            lint(folder / "node_modules/.bin/eslint", "--no-inline-config", corpus, goal="at least 10")

    def test_ast_grep(self, lint, folder, corpus):
        lint(folder / "node_modules/.bin/ast-grep", "scan", corpus, rounds=3)


@pytest.mark.parametrize("corpus", ["typescript", "python"], scope="class")
class TestGrowth:
    """lint of ten times the files:"""

    def test_once(self, lint, corpus):
        lint(*LINT, corpus)

    def test_ten_times(self, lint, folder, corpus):
        for copy in range(10):
            shutil.copytree(folder / corpus, folder / f"ten-{corpus}" / str(copy), dirs_exist_ok=True)
        lint(*LINT, f"ten-{corpus}", rounds=1)


class TestLongFile:
    """lint of one file of ten times the lines"""

    def test_once(self, lint):
        lint(*LINT, "dense/Editor.ts")

    def test_ten_times(self, lint, folder):
        # Each copy has names of its own for its class and its methods, as more code would.
        text = (folder / "dense/Editor.ts").read_text("utf-8")
        copies = (re.sub(r"\b(Editor|_?[gs]et[A-Z]\w+)\b", rf"\g<1>{copy}", text) for copy in range(10))
        (folder / "long.ts").write_text("".join(copies), "utf-8")
        lint(*LINT, "long.ts", goal="at most 10")
