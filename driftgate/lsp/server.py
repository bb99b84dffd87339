"""Speaks the Language Server Protocol."""

import asyncio
import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path
from pygls.workspace import TextDocument

from driftgate.config import find_config
from driftgate.errors import GateError
from driftgate.findings import Finding
from driftgate.lint.languages import LANGUAGES
from driftgate.lsp.edits import edits_between, lines_of, range_of, suppressed
from driftgate.lsp.project import LoadedProject
from driftgate.release import VERSION

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}
_QUICK_FIX, _FIX_ALL = types.CodeActionKind.QuickFix, "source.fixAll.driftgate"
_WATCHED = f"**/*{{.toml,.json,.yaml,.gitignore,{','.join(LANGUAGES)}}}"
# Long enough for the edits that arrived during one check to be read, so that only the last is checked.
_AT_ONCE = 0.005
# The other open files wait for a pause in the typing.
_AFTER_A_PAUSE = 0.3


@dataclass
class Checked:
    """What the editor was last told about a file."""

    version: int | None = None
    diagnostics: list[types.Diagnostic] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # The files that the findings depend on, such as those that it imports.
    consulted: set[Path] = field(default_factory=set)


class Server(LanguageServer):
    def __init__(self, config_path: Path | None) -> None:
        super().__init__("driftgate", VERSION, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self._config_path = config_path
        self._projects: dict[Path | None, LoadedProject] = {}
        self._waiting: dict[str, asyncio.TimerHandle] = {}
        self._checked: dict[str, Checked] = {}

    def on_edit(self, uri: str) -> None:
        self._checked.pop(uri, None)
        importers = [other for other, checked in self._checked.items() if _path(uri) in checked.consulted]
        self._schedule([uri], _AT_ONCE)
        self._schedule(importers, _AFTER_A_PAUSE)

    def on_change_on_disk(self) -> None:
        self._schedule(self._checked, _AFTER_A_PAUSE)

    def _schedule(self, uris: Iterable[str], seconds: float) -> None:
        for uri in uris:
            if uri in self._waiting:
                self._waiting[uri].cancel()
            self._waiting[uri] = asyncio.get_running_loop().call_later(seconds, self._publish, uri)

    def _publish(self, uri: str) -> None:
        self._waiting.pop(uri).cancel()
        earlier, checked = self._checked.pop(uri, None), Checked()
        if document := self._open_documents().get(_path(uri)):
            self._checked[uri] = checked = self._check(document)
        if not earlier or earlier.diagnostics != checked.diagnostics:
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(uri, checked.diagnostics, checked.version)
            )
        for project in self._projects.values():
            project.release(_path(uri))

    def _check(self, document: TextDocument) -> Checked:
        path, lines = _path(document.uri), lines_of(document.source)
        try:
            if not (project := self._project(path)):
                return Checked(document.version)
            findings = project.findings(path, self._unsaved())
        except (GateError, OSError) as error:
            # No diagnostic at all would say that the file is clean.
            hint = f"\n{error.hint}" if isinstance(error, GateError) else ""
            top = types.Range(types.Position(0, 0), types.Position(0, 0))
            message = f"this file was not checked: {error}{hint}"
            return Checked(
                document.version, [types.Diagnostic(top, message, _SEVERITIES["error"], source=self.name)]
            )

        def diagnostic(finding: Finding) -> types.Diagnostic:
            remedy = " ".join(project.config.catalog.clause(finding.clause).remedy.split())
            place, severity = range_of(finding, lines, document.position_codec), _SEVERITIES[finding.severity]
            return types.Diagnostic(
                place, f"{finding.message}\n{remedy}", severity, finding.clause, source=self.name
            )

        return Checked(document.version, list(map(diagnostic, findings)), findings, project.consulted())

    def actions(self, asked: types.CodeActionParams) -> Iterator[types.CodeAction]:
        """Editors ask at each move of the cursor, so this starts from the findings that they were sent."""
        uri, path = asked.text_document.uri, _path(asked.text_document.uri)
        if uri in self._waiting:
            self._publish(uri)
        if uri not in self._checked:
            return
        checked, text = self._checked[uri], self._open_documents()[path].source
        found = [pair for pair in zip(checked.findings, checked.diagnostics, strict=False) if pair[0].rule]

        def is_wanted(kind: str) -> bool:
            return any(f"{kind}.".startswith(f"{each}.") for each in asked.context.only or [_QUICK_FIX])

        def action(title: str, kind: str, after: str, *mended: types.Diagnostic) -> types.CodeAction:
            edit = types.WorkspaceEdit({uri: edits_between(text, after)})
            return types.CodeAction(title, kind, list(mended), edit=edit)

        for finding, diagnostic in found if is_wanted(_QUICK_FIX) else ():
            if asked.range.start.line <= diagnostic.range.start.line <= asked.range.end.line:
                if after := self._fixed(path, finding):
                    yield action(f"Fix {finding.rule}", _QUICK_FIX, after, diagnostic)
                if after := suppressed(finding, path, text):
                    yield action(
                        f"Suppress {finding.rule} here, with a reason", _QUICK_FIX, after, diagnostic
                    )
        if found and is_wanted(_FIX_ALL) and (after := self._fixed(path, None)):
            yield action("Make all of driftgate's safe rewrites", _FIX_ALL, after)

    def _fixed(self, path: Path, finding: Finding | None) -> str | None:
        project = self._project(path)
        return project.fixed(path, self._unsaved(), finding) if project else None

    def _project(self, path: Path) -> LoadedProject | None:
        """That of the editor's folder, as for `lint` run there, or else the nearest one above the file."""
        roots = [each.uri for each in self.workspace.folders.values()] or [self.workspace.root_uri or ""]
        root = max(filter(path.is_relative_to, map(_path, roots)), default=None)
        config = find_config(self._config_path, root or path.parent)
        config = config if config.path else find_config(start=path.parent)
        if any(roots) and not root and not config.path:
            # Such as a library's file that was opened to read a definition.
            return None
        if config.path not in self._projects or not self._projects[config.path].is_current(config):
            self._projects[config.path] = LoadedProject(config)
        return self._projects[config.path]

    def _open_documents(self) -> dict[Path, TextDocument]:
        files = {_path(each.uri): each for each in self.workspace.text_documents.values()}
        return {
            path: each
            for path, each in files.items()
            if path.is_absolute() and path.suffix.lower() in LANGUAGES
        }

    def _unsaved(self) -> dict[Path, bytes]:
        # The mark keeps a Python file's `coding` line from being applied to text that is decoded already.
        documents = self._open_documents().items()
        return {path: each.source.encode("utf-8-sig", "replace") for path, each in documents}


def _path(uri: str) -> Path:
    """It is relative for what is no file on this system, such as an untitled buffer."""
    return Path((uri.startswith("file:") and to_fs_path(uri)) or "")


def serve(config_path: Path | None) -> None:
    server = Server(config_path)

    @server.feature(types.INITIALIZED)
    def on_start(params: types.InitializedParams) -> None:
        abilities = server.client_capabilities.workspace
        if abilities and (watching := abilities.did_change_watched_files) and watching.dynamic_registration:
            options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(_WATCHED)])
            watch = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            server.client_register_capability(types.RegistrationParams([watch]))

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def on_edit(params: types.DidChangeTextDocumentParams) -> None:
        server.on_edit(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def on_change_on_disk(params: types.DidSaveTextDocumentParams) -> None:
        server.on_change_on_disk()

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([_QUICK_FIX, _FIX_ALL]))
    def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
        return list(server.actions(params))

    # A team's rule may print, and standard output belongs to the protocol.
    protocol_output = sys.stdout.buffer
    with redirect_stdout(sys.stderr):
        server.start_io(stdout=protocol_output)
