"""`new`: a team's own contract, and its place in the configuration."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from driftgate.config import FILE_NAME, Config
from driftgate.drafting import draft_from
from driftgate.errors import GateError
from driftgate.fields.loader import read_tables
from driftgate.findings import plural
from driftgate.lint.loading import load_rules
from driftgate.paths import shown
from driftgate.report.wording import clipped
from driftgate.scaffold.files import GATE_FOLDER, templates, write_new
from driftgate.stores.base import StoreRequest
from driftgate.textfiles import read_text, write_text

# The template contract's name, which is replaced in paths and in text.
_PLACEHOLDER = "mycontract"
_EVERY_FILE = ["**"]


def start_contract(config: Config, name: str, source: StoreRequest | None) -> list[str]:
    """A small example, or with a source the declaration that can be drafted from it."""
    if not re.fullmatch("[a-z][a-z0-9_]*", name):
        raise GateError(f"{name} cannot name a contract", "use lower-case letters, digits and underscores")
    if name in config.catalog.contracts or name == "driftgate":
        raise GateError(f"there is already a contract named {name}", "choose another name")
    root = config.folder / (config.settings.content or [GATE_FOLDER])[0]
    files = {
        root / str(path).replace(_PLACEHOLDER, name): _named(text, name)
        for path, text in templates("contract", Path())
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
    written = [*write_new(files), _register(config, name)]
    return [*written, *notes, f"Next: edit {shown(folder / 'tables.yaml')}, and run driftgate clauses {name}"]


def _named(template: str, name: str) -> str:
    return template.replace(_PLACEHOLDER.title(), name.title().replace("_", "")).replace(_PLACEHOLDER, name)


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
        settings["content"] = [GATE_FOLDER]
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
