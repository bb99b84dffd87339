"""The server as an editor meets it: a process, driven by pytest-lsp's client with VS Code's capabilities."""

import asyncio
import io
import json
import sys
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.workspace import TextDocument
from pytest_lsp import ClientServerConfig, client_capabilities

from driftgate.findings import Finding
from driftgate.lsp.edits import suppressed

CONFIG = """
[lint]
paths = ["src"]
helpers.iso-time.typescript = { name = "toStored", from = "./src/time" }
"""
ISO = "event.updatedAt = now.toISOString();"


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder, self.texts = client, folder, {}

    def document(self, name):
        return types.TextDocumentIdentifier((self.folder / name).as_uri())

    async def type(self, name, text):
        """Gives the file this unsaved text, and returns its diagnostics."""
        uri = self.document(name).uri
        if name in self.texts:
            change = types.TextDocumentContentChangeWholeDocument(text)
            edited = types.VersionedTextDocumentIdentifier(version=2, uri=uri)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(edited, [change]))
        else:
            opened = types.TextDocumentItem(uri, "typescript", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(opened))
        self.texts[name] = text
        return await self.published(name)

    async def published(self, name):
        await self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        return list(self.client.diagnostics[self.document(name).uri])

    async def choices(self, name, line, only=None):
        """The text that each action on that line would give, by its title."""
        place = types.Range(types.Position(line, 0), types.Position(line, 0))
        asked = types.CodeActionParams(self.document(name), place, types.CodeActionContext([], only))
        texts = {}
        for action in await self.client.text_document_code_action_async(asked):
            [(uri, edits)] = action.edit.changes.items()
            document = TextDocument(uri, self.texts[name])
            for edit in reversed(edits):
                document.apply_change(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
            texts[action.title] = document.source
        return texts


def in_an_editor(folder, script):
    watched = []

    async def session():
        command = [sys.executable, "-m", "driftgate", "lsp", "--stdio"]
        client = await ClientServerConfig(server_command=command).start()
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda asked: watched.extend(asked.registrations))
        abilities = client_capabilities("visual-studio-code")
        await client.initialize_session(types.InitializeParams(abilities, root_uri=folder.as_uri()))
        try:
            await asyncio.wait_for(script(Editor(client, folder)), 60)
            assert client.messages == []
        finally:
            await client.shutdown_session()
            await client.stop()

    asyncio.run(session())
    assert [each.method for each in watched] == [types.WORKSPACE_DID_CHANGE_WATCHED_FILES]


def test_diagnostics_follow_unsaved_text_the_configuration_and_the_baseline(gate, write, tmp_path):
    write("driftgate.toml", CONFIG)
    write(".gitignore", "generated/\n")
    write("src/known.ts", ISO)
    gate("lint", "--update-baseline")

    async def script(editor):
        [found] = await editor.type("src/new file.ts", f"\f\r\n/* 😀 */ {ISO}\r\n")
        assert (found.code, found.severity) == ("events.local-time", types.DiagnosticSeverity.Error)
        # In UTF-16 units, of which the emoji has two.
        assert found.range == types.Range(types.Position(1, 31), types.Position(1, 42))
        assert "storage formatter" in found.message
        assert await editor.type("src/new file.ts", "go();") == []

        assert await editor.type("src/known.ts", f"\n{ISO}") == []
        for name in ("scripts/a.ts", "src/generated/a.ts", "src/node_modules/a/a.ts", "src/notes.md"):
            assert await editor.type(name, ISO) == []

        assert await editor.type(tmp_path.parent / "library.ts", ISO) == []

        write("driftgate.toml", CONFIG + '[clauses]\niso-time = "warning"\n')
        [found] = await editor.type("src/a.py", "event.updated_at = now.isoformat()")
        assert found.severity == types.DiagnosticSeverity.Warning

        write("driftgate.toml", "[lnit]")
        [complaint] = await editor.type("src/a.py", "a = 1")
        assert "lnit" in complaint.message
        assert await editor.choices("src/a.py", 0) == {}

    in_an_editor(tmp_path, script)


def test_fixes_and_suppressions(write, tmp_path):
    write("driftgate.toml", CONFIG)
    head, other = (
        "import { toStored } from './time';\nconst now = new Date();\n",
        ISO.replace("updated", "created"),
    )
    fixed, other_fixed = (line.replace("now.toISOString()", "toStored(now)") for line in (ISO, other))

    async def script(editor):
        await editor.type("src/a.ts", f"{head}  {ISO}\n{other}")
        fix, suppression = (await editor.choices("src/a.ts", 2)).values()
        [fix_all] = (await editor.choices("src/a.ts", 0, ["source.fixAll"])).values()

        assert await editor.choices("src/a.ts", 0) == {}
        assert fix == f"{head}  {fixed}\n{other}"
        assert fix_all == f"{head}  {fixed}\n{other_fixed}"
        assert suppression == f"{head}  // driftgate: ignore[iso-time] \n  {ISO}\n{other}"
        [left] = await editor.type("src/a.ts", suppression.replace("] ", "] it is sent, not stored"))
        assert left.range.start.line == 4

    in_an_editor(tmp_path, script)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.tsx", "<li>\n  {FLAG}\n</li>", "<li>\n  {/* WORDS */}\n  {FLAG}\n</li>"),
        ("a.tsx", "<li>\r\n会议 {FLAG}\r\n</li>", "<li>\r\n{/* WORDS */}\r\n会议 {FLAG}\r\n</li>"),
        ("a.jsx", "<li>text\n{FLAG}</li>", "<li>text\n{/* WORDS */}\n{FLAG}</li>"),
        ("a.tsx", "<li\nid={FLAG} />", "<li\n// WORDS\nid={FLAG} />"),
        ("a.tsx", "const a = <b />\n{FLAG}", "const a = <b />\n// WORDS\n{FLAG}"),
        ("a.ts", "go(`a\n${FLAG}`);\n", "go(`a\n${FLAG}`);  // WORDS\n"),
        ("a.ts", "go(`a\n${FLAG}\n`);", None),
        ("a.py", "if a:\n\tgo(FLAG)", "if a:\n\t# WORDS\n\tgo(FLAG)"),
        ("a.py", "a = 1 \\\n+ FLAG", "a = 1 \\\n+ FLAG  # WORDS"),
        ("a.py", 'a = f"""\n{FLAG}\n"""', None),
    ],
)
def test_a_suppression_stands_only_where_it_is_a_comment(name, text, expected):
    finding = Finding("events.no-legacy-flags", "error", "", rule="legacy-flag", line=2)

    assert suppressed(finding, Path(name), text) == (
        expected and expected.replace("WORDS", "driftgate: ignore[legacy-flag] ")
    )


@pytest.mark.parametrize("on_disk", [None, "go();\n"])
def test_standard_input_is_linted_as_the_named_file(gate, write, monkeypatch, on_disk):
    write("src/stamp.ts", "export const stamp = () => new Date().toISOString();\n")
    if on_disk:
        write("src/a.ts", on_disk)
    text = "import { stamp } from './stamp';\nevent.updatedAt = stamp();\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16")), "utf-8"))

    run = gate("lint", "--stdin-filename", "src/a.ts", "--format", "json")

    assert [(each["path"], each["line"]) for each in json.loads(run.out)["findings"]] == [("src/a.ts", 2)]
    assert gate("lint").status == 0
    assert gate("lint", "--stdin-filename", "src/a.ts", "--fix").status == 2
    assert gate("lint", "--stdin-filename", "src/a.ts", "--update-baseline").status == 2
    assert gate("lint", "--stdin-filename", "src").status == 2


def test_a_file_is_checked_again_when_what_it_depends_on_changes(write, tmp_path):
    write("driftgate.toml", CONFIG)
    text = "import { stamp } from './clock';\nevent.updatedAt = stamp();\n"

    async def script(editor):
        for result, count in [("now.toISOString()", 1), ("stored(now)", 0), ("now.toISOString()", 1)]:
            write("src/clock.ts", f"export const stamp = () => {result};\n")
            assert len(await editor.type("src/a.ts", text)) == count

        # The importer is checked again when the other file is edited, saved or not.
        await editor.type("src/clock.ts", "export const stamp = () => stored(now);")
        assert await editor.published("src/a.ts") == []
        await editor.type("src/clock.ts", "export const stamp = () => now.toISOString();")
        assert len(await editor.published("src/a.ts")) == 1

        changed = write("driftgate.toml", CONFIG + '[clauses]\niso-time = "off"\n')
        event = types.FileEvent(changed.absolute().as_uri(), types.FileChangeType.Changed)
        editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
        assert await editor.published("src/a.ts") == []
        write("driftgate.toml", CONFIG)
        editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.document("src/clock.ts")))
        assert len(await editor.published("src/a.ts")) == 1

    in_an_editor(tmp_path, script)
