"""A team's own contract, taken from the guide, and the proof that stops a faulty migration of it."""

import json
import re

import pytest

from tests.data.exports import dumps, places, snapshot

NOTES = [{"note_id": "n", "folderId": "f", "body": "abc", "length": 9}]
TABLES = """
version: 1
tables:
  - name: notes
    aliases: [memos]
    fields: [id, folderId, body, length, pinned, labels]
    spellings: {note_id: id}
    json: [labels]
    booleans: [pinned]
    references: {folderId: folders}
    marks: [[folderId, body]]
  - name: folders
"""
RELATIONS = """
from driftgate.audit import Refers, Unique

CHECKS = [
    Unique("notes.unique-id", "notes"),
    Refers("notes.folder-exists", "notes", "folderId", to="folders"),
]
"""


@pytest.fixture
def transforms(write, repository):
    guide = (repository / "docs/data-checks.md").read_text("utf-8")
    checks, migration = re.findall(r"```python\n(.*?)```", guide, re.DOTALL)[:2]
    prose = {"level": "must", "statement": "s", "reason": "r", "remedy": "r"}
    clauses = [{"id": f"notes.{name}", **prose} for name in ("length-matches", "unique-id", "folder-exists")]
    write("driftgate.toml", 'content = ["own"]')
    write("own/contracts/notes/contract.yaml", "{version: 1, summary: Notes.}")
    write("own/contracts/notes/clauses/all.yaml", dumps(clauses))
    write("own/contracts/notes/tables.yaml", TABLES)
    write("own/contracts/notes/audit.py", checks + RELATIONS)
    write("a.json", dumps({"memos": NOTES, "folders": [{"id": "f"}]}))
    return write("own/migrations/notes/transforms.py", migration)


def test_the_guides_contract_is_audited_and_migrated(transforms, gate, apply, tmp_path):
    assert places(gate("audit", "a.json", "--format", "json")) == [("length-matches", "n", "length")]
    assert apply("a.json").status == 0
    assert json.loads((tmp_path / "a.json").read_bytes())["memos"] == [NOTES[0] | {"length": 3}]
    assert "no option fast" in apply("a.json", "--option", "fast").err


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (
            'draft.set("notes.length-matches", "length", 4)',
            "would break notes.length-matches at notes[n].length",
        ),
        ('draft.add("notes.unique-id", "notes", draft.record)', "would break notes.unique-id"),
        (
            'draft.set("notes.length-matches", "length", 3); draft.original.pop("body")',
            "journal accounts for",
        ),
        ("1 / 0", "transforms.py:7: ZeroDivisionError: division by zero, at notes[n]"),
    ],
)
def test_a_faulty_migration_changes_nothing(fault, said, transforms, apply, tmp_path):
    source = transforms.read_text("utf-8")
    transforms.write_text(re.sub(r"draft\.set\(.*", fault, source), "utf-8")
    before = (tmp_path / "a.json").read_bytes()
    run = apply("a.json")
    assert run.status == 2 and said in run.err
    assert {name: data for name, data in snapshot(tmp_path).items() if name.startswith("a.")} == {
        "a.json": before
    }
