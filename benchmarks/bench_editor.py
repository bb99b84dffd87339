"""How soon the language server answers an edit, against a new `lint` process on the same file."""

import asyncio
from itertools import count

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig
from timing import DRIFTGATE

FUNCTION = """export function move{0}(event: Event, store: EventStore, start: Date): void {{
  const minutes = Math.round((Date.parse(event.endTime) - Date.parse(event.startTime)) / 60000);
  const end = new Date(start.getTime() + minutes * 60000);
  if (event.checkType !== "none" && !event.isCompleted) {{
    console.info("moving", event.id, start.toISOString());
  }}
  const changes = {{ startTime: toStored(start), endTime: toStored(end), tags: event.tags }};
  store.update(event.id, changes);
}}

"""
TEXT = "".join(map(FUNCTION.format, range(200)))
ROUNDS = 30


@pytest.fixture
def edit(tmp_path):
    """Gives the file's text after one more edit, which leaves one finding in it."""
    (tmp_path / "driftgate.toml").write_text("[lint]\n", "utf-8")
    numbers = count()
    return lambda: f"{TEXT}event.updatedAt = clock{next(numbers)}.toISOString();\n"


class TestEdit:
    """An edit to a file of 2,000 lines"""

    def test_new_lint_process(self, timed, edit, tmp_path):
        def save():
            (tmp_path / "a.ts").write_text(edit(), "utf-8")

        timed(*DRIFTGATE, "lint", "a.ts", folder=tmp_path, statuses=(1,), setup=save, rounds=ROUNDS)

    def test_language_server(self, timed_call, edit, tmp_path):
        uri = (tmp_path / "a.ts").as_uri()

        async def start():
            client = await ClientServerConfig(server_command=[*DRIFTGATE, "lsp"]).start()
            abilities = types.ClientCapabilities()
            await client.initialize_session(types.InitializeParams(abilities, root_uri=tmp_path.as_uri()))
            opened = types.TextDocumentItem(uri, "typescript", 1, edit())
            client.text_document_did_open(types.DidOpenTextDocumentParams(opened))
            await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
            return client

        async def answer():
            document = types.VersionedTextDocumentIdentifier(version=2, uri=uri)
            change = types.TextDocumentContentChangeWholeDocument(edit())
            client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
            await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
            assert len(client.diagnostics[uri]) == 1

        with asyncio.Runner() as runner:
            client = runner.run(start())
            timed_call(lambda: runner.run(answer()), rounds=ROUNDS, goal="at most 0.33")
            runner.run(client.shutdown_session())
            runner.run(client.stop())
