import re
import runpy
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.docs.commands import commands_in, run_command
from tests.stored import legacy

ROOT = Path(__file__).parents[2]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*/README.md")])
# These have tests of their own, which set up what they need.
RUN_ELSEWHERE = {
    ROOT / "docs/writing-a-contract.md",
    *ROOT.glob("docs/tutorials/*.md"),
    *ROOT.glob("examples/*/README.md"),
}
MANUAL = [page for page in PAGES if commands_in(page.read_text("utf-8")) and page not in RUN_ELSEWHERE]


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """The example app, before it has a configuration, with the stores that the pages mention."""
    app = ROOT / "examples/event-app"
    shutil.copytree(app, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("driftgate.toml"))
    shutil.copy(app / "data/events.json", tmp_path / "export.json")
    events = (ROOT / "tests/databases/events.sql").read_text("utf-8")
    stores = {"events.db": events, "app.db": legacy.DOCUMENTS + legacy.MEMORY, "ledger.db": legacy.LEDGER}
    for name, script in stores.items():
        with closing(sqlite3.connect(tmp_path / name)) as database:
            database.executescript(script)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", MANUAL, ids=named)
def test_the_commands_end_as_the_page_says(gate, workspace, page):
    for command in commands_in(page.read_text("utf-8")):
        # CI itself runs make, and test_start.py runs the page's Node adapter.
        if command.words[0] != "make" and "cmd:node" not in " ".join(command.words):
            status, output = run_command(gate, command.words)
            assert status == command.status, (command, output)


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/contracts/*.md")), ids=named)
def test_the_library_example_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = re.findall(r"(?ms)^```python\n(.*?)^```", page.read_text("utf-8"))[0]
    names = {}

    exec(example, names)

    assert any(getattr(value, "__module__", "").startswith("reference_impl") for value in names.values())


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"(?ms)^ *```.*?^ *```|`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")

    assert [
        named(page) for page in PAGES if page.is_relative_to(ROOT / "docs") and named(page) not in readme
    ] == []


def test_the_generated_reference_is_current():
    pages = runpy.run_path(ROOT / "docs/generate.py")["pages"]()

    assert {path: path.read_text("utf-8") for path in ROOT.glob("docs/reference/*")} == pages, (
        "run `make docs`"
    )
