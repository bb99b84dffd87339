"""Speaks the Language Server Protocol."""

import asyncio
from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path
from pygls.workspace import TextDocument

from driftgate.config import find_config
from driftgate.errors import GateError
from driftgate.findings import Finding
from driftgate.lint.languages import LANGUAGES
from driftgate.lsp.edits import edits_between, lines_of, range_of, suppression
from driftgate.lsp.project import LoadedProject
from driftgate.release import VERSION

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}
_QUICK_FIX, _FIX_ALL = types.CodeActionKind.QuickFix, "source.fixAll.driftgate"
# Long enough for the edits that arrived during one check to be read, so that only the last is checked.
_PAUSE_SECONDS = 0.005


class Server(LanguageServer):
    def __init__(self, config_path: Path | None) -> None:
        super().__init__("driftgate", VERSION, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self._config_path = config_path
        self._projects: dict[Path | None, LoadedProject] = {}
        self._waiting: dict[str, asyncio.TimerHandle] = {}
        self._complaint: str | None = None

    def check_soon(self, *uris: str) -> None:
        for uri in uris:
            if uri in self._waiting:
                self._waiting[uri].cancel()
            self._waiting[uri] = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self._publish, uri)

    def _publish(self, uri: str) -> None:
        del self._waiting[uri]
        document = self._open_documents().get(_path(uri))
        found = [diagnostic for _, diagnostic in self._findings(document)] if document else []
        version = document.version if document else None
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))
        for project in self._projects.values():
            project.release(_path(uri))

    def actions(self, asked: types.CodeActionParams) -> Iterator[types.CodeAction]:
        uri, path = asked.text_document.uri, _path(asked.text_document.uri)
        if not (document := self._open_documents().get(path)):
            return

        def is_wanted(kind: str) -> bool:
            return any(f"{kind}.".startswith(f"{each}.") for each in asked.context.only or [kind])

        def action(
            title: str, kind: str, edits: list[types.TextEdit], *mended: types.Diagnostic
        ) -> types.CodeAction:
            return types.CodeAction(title, kind, list(mended), edit=types.WorkspaceEdit({uri: edits}))

        found = [(finding, diagnostic) for finding, diagnostic in self._findings(document) if finding.rule]
        for finding, diagnostic in found if is_wanted(_QUICK_FIX) else ():
            if asked.range.start.line <= diagnostic.range.start.line <= asked.range.end.line:
                if edits := self._fix(document, finding):
                    yield action(f"Fix {finding.rule}", _QUICK_FIX, edits, diagnostic)
                comment = suppression(
                    finding, lines_of(document.source), LANGUAGES[path.suffix.lower()] == "python"
                )
                yield action(
                    f"Suppress {finding.rule} here, with a reason", _QUICK_FIX, [comment], diagnostic
                )
        # Editors ask for any action at each move of the cursor, and for this one by name.
        if found and asked.context.only and is_wanted(_FIX_ALL) and (edits := self._fix(document, None)):
            yield action("Make all of driftgate's safe rewrites", _FIX_ALL, edits)

    def _findings(self, document: TextDocument) -> list[tuple[Finding, types.Diagnostic]]:
        path, lines = _path(document.uri), lines_of(document.source)
        try:
            project = self._project(path)
            findings = project.findings(path, self._unsaved())
        except (GateError, OSError) as error:
            self._complain(f"{error}; {error.hint}" if isinstance(error, GateError) else str(error))
            return []
        self._complaint = None

        def diagnostic(finding: Finding) -> types.Diagnostic:
            remedy = " ".join(project.config.catalog.clause(finding.clause).remedy.split())
            place, severity = range_of(finding, lines, document.position_codec), _SEVERITIES[finding.severity]
            return types.Diagnostic(
                place, f"{finding.message}\n{remedy}", severity, finding.clause, source="driftgate"
            )

        return [(finding, diagnostic(finding)) for finding in findings]

    def _fix(self, document: TextDocument, finding: Finding | None) -> list[types.TextEdit]:
        path = _path(document.uri)
        after = self._project(path).fixed(path, self._unsaved(), finding)
        return edits_between(document.source, after) if after else []

    def _complain(self, message: str) -> None:
        """Once, and not at every key."""
        if message != self._complaint:
            self.window_show_message(
                types.ShowMessageParams(types.MessageType.Error, f"driftgate: {message}")
            )
        self._complaint = message

    def _project(self, path: Path) -> LoadedProject:
        """That of the editor's folder, as for `lint` run there, or else the nearest one above the file."""
        roots = (_path(uri) for uri in [*self.workspace.folders, self.workspace.root_uri] if uri)
        root = max(filter(path.is_relative_to, roots), default=path.parent)
        config = find_config(self._config_path, root)
        config = config if config.path else find_config(start=path.parent)
        if config.path not in self._projects or not self._projects[config.path].is_current(config):
            self._projects[config.path] = LoadedProject(config)
        return self._projects[config.path]

    def _open_documents(self) -> dict[Path, TextDocument]:
        documents = self.workspace.text_documents.values()
        files = {_path(each.uri): each for each in documents if each.uri.startswith("file:")}
        return {path: each for path, each in files.items() if path.suffix.lower() in LANGUAGES}

    def _unsaved(self) -> dict[Path, bytes]:
        # The mark keeps a Python file's `coding` line from being applied to text that is decoded already.
        documents = self._open_documents().items()
        return {path: each.source.encode("utf-8-sig", "replace") for path, each in documents}


def _path(uri: str) -> Path:
    return Path(to_fs_path(uri) or "")


def serve(config_path: Path | None) -> None:
    server = Server(config_path)

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def on_change(params: types.DidChangeTextDocumentParams) -> None:
        server.check_soon(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def on_save(params: object) -> None:
        """What was saved may be a configuration, or a helper that the other open files import."""
        server.check_soon(*(each.uri for each in server.workspace.text_documents.values()))

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([_QUICK_FIX, _FIX_ALL]))
    def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
        return list(server.actions(params))

    server.start_io()
