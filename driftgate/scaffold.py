"""Writes starting files. It never overwrites one."""

import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from driftgate.config import FILE_NAME, Config, config_in
from driftgate.drafting import draft_from
from driftgate.errors import GateError
from driftgate.fields.loader import read_tables
from driftgate.fields.names import kebab_case
from driftgate.findings import plural
from driftgate.lint.loading import load_rules
from driftgate.paths import shown
from driftgate.report.wording import clipped
from driftgate.stores.base import StoreRequest
from driftgate.textfiles import read_text, write_text

_TEMPLATES = Path(__file__).with_name("templates")
# Where a team's adapter and contracts go. It is not called driftgate, which Python would try to import.
_FOLDER = "gate"
# The template contract's name, which is replaced in paths and in text.
_PLACEHOLDER = "mycontract"
_EVERY_FILE = ["**"]


def start_project(folder: Path, *, node: bool) -> list[str]:
    existing = config_in(folder)
    if existing and not node:
        raise GateError(f"{existing.path} already configures driftgate", "edit it, or run `driftgate check`")
    files = {} if existing else dict(_templates("project", folder))
    if not node:
        return [*_write(files), "Next: driftgate check"]
    is_vite = _uses_vite(folder)
    adapter = dict(_templates("node", folder / _FOLDER))
    adapter |= _templates("vite", folder / _FOLDER) if is_vite else ()
    files |= {path: text for path, text in adapter.items() if not path.exists()}
    if not files:
        raise GateError(
            f"{_FOLDER}/ already has the adapter and its helper", "to renew a file, delete it first"
        )
    runner = "npx vite-node" if is_vite else "node"
    command = f'driftgate verify --target "cmd:{runner} {_FOLDER}/adapter.mjs"'
    install = ["This is a Vite app, so run: npm install --save-dev vite-node jsdom fake-indexeddb"] * is_vite
    return [*_write(files), *install, f"Next: bind a function in {_FOLDER}/adapter.mjs, and run {command}"]


def _uses_vite(folder: Path) -> bool:
    package = folder / "package.json"
    is_dependency = package.is_file() and re.search(rb'"vite"\s*:', package.read_bytes())
    return bool(is_dependency) or any(folder.glob("vite.config.*"))


def start_contract(config: Config, name: str, source: StoreRequest | None) -> list[str]:
    """A small example, or with a source the declaration that can be drafted from it."""
    if not re.fullmatch("[a-z][a-z0-9_]*", name):
        raise GateError(f"{name} cannot name a contract", "use lower-case letters, digits and underscores")
    if name in config.catalog.contracts or name == "driftgate":
        raise GateError(f"there is already a contract named {name}", "choose another name")
    root = config.folder / (config.settings.content or [_FOLDER])[0]
    files = {
        root / str(path).replace(_PLACEHOLDER, name): _named(text, name)
        for path, text in _templates("contract", Path())
    }
    folder, notes = root / "contracts" / name, []
    if source:
        declaration = draft_from(source)
        files = {path: files[path] for path in [folder / "contract.yaml"]}
        files[folder / "tables.yaml"] = _loadable(declaration.as_yaml(), name)
        fields = sum(len(table["fields"]) for table in declaration.tables)
        notes = [f"Drafted {plural(len(declaration.tables), 'table')} with {plural(fields, 'field')}."]
        if omissions := declaration.omissions():
            notes += ["Not carried over:", *(f"  - {clipped(line, 200)}" for line in omissions)]
    written = [*_write(files), _register(config, name)]
    return [*written, *notes, f"Next: edit {shown(folder / 'tables.yaml')}, and run driftgate clauses {name}"]


def _named(template: str, name: str) -> str:
    template = template.replace("Mycontract", name.title().replace("_", ""))
    return template.replace("my-contract", kebab_case(name)).replace(_PLACEHOLDER, name)


def _loadable(tables: str, name: str) -> str:
    """A declaration that does not load would stop every command in the project."""
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, name)).mkdir()
        (folder / "tables.yaml").write_text(tables, "utf-8")
        try:
            read_tables(folder)
        except GateError as error:
            cause = error.cause.partition("tables.yaml")[2].partition(" ")[2]
            raise GateError(f"the source contradicts itself: {cause}", "mend that in the source") from error
    return tables


def _register(config: Config, name: str) -> str:
    """Have the configuration load the contract and lint by it. The rest of the file stays as it is."""
    path = config.path or config.folder / FILE_NAME
    document = tomlkit.parse(read_text(path) if config.path else "version = 1\n")
    settings: Any = document["tool"]["driftgate"] if "tool" in document else document
    if not config.settings.content:
        settings["content"] = [_FOLDER]
    lint = config.settings.lint
    governed = dict((lint or {}).get("contracts") or {})
    if lint is not None and not governed:
        # Naming one contract would otherwise switch off those that apply when none is named.
        rules = load_rules(config.catalog.roots).values()
        governed = {rule.clause.partition(".")[0]: _EVERY_FILE for rule in rules if rule.is_default}
    contracts = settings.setdefault("lint", {}).setdefault("contracts", {})
    for contract, globs in (governed | {name: _EVERY_FILE}).items():
        contracts.setdefault(contract, globs)
    has_crlf = config.path and b"\r" in path.read_bytes()
    write_text(path, document.as_string().replace("\n", "\r\n" if has_crlf else "\n"))
    return f"added {name} to {shown(path)}"


def _templates(kind: str, destination: Path) -> Iterator[tuple[Path, str]]:
    for path in sorted((_TEMPLATES / kind).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            yield destination / path.relative_to(_TEMPLATES / kind), path.read_text("utf-8")


def _write(files: dict[Path, str]) -> list[str]:
    for path in files:
        if path.exists():
            raise GateError(f"{shown(path)} exists, and nothing was written", "move it away first")
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return [f"wrote {shown(path)}" for path in files]
