"""`init`: a configuration for the contracts that apply to a project, and an adapter for Node."""

import re
from collections.abc import Iterator
from pathlib import Path

import tomlkit

from driftgate.config import FILE_NAME, config_in
from driftgate.errors import GateError
from driftgate.paths import shown
from driftgate.scaffold.evidence import Sign
from driftgate.scaffold.files import GATE_FOLDER, templates, write_new
from driftgate.scaffold.survey import Survey, survey

_NOTHING_APPLIES = [
    "None of the bundled contracts applies to this project, so none was chosen.",
    "Draft your own from a database, an export, a JSON Schema or ODCS: driftgate new NAME --from SOURCE",
]


def start_project(folder: Path, *, node: bool) -> list[str]:
    existing = config_in(folder)
    if existing and not node:
        raise GateError(f"{existing.path} already configures driftgate", "edit it, or run `driftgate check`")
    files, choices, advice = {}, [], []
    if not existing:
        found = survey(folder)
        files = {folder / FILE_NAME: "\n".join(_configuration(found, folder)) + "\n"}
        choices = list(_choices(found))
        advice = ["Next: driftgate check"] if found.globs or found.stores else _NOTHING_APPLIES
    if node:
        adapter, advice = _node_adapter(folder)
        if existing and not adapter:
            cause = f"{GATE_FOLDER}/ already has the adapter and its helper"
            raise GateError(cause, "to renew a file, delete it first")
        files |= adapter
    return [*write_new(files), *choices, *advice]


def _choices(found: Survey) -> Iterator[str]:
    for name, sign in found.signs.items():
        where = f" Linting {', '.join(found.globs[name])}" if name in found.globs else ""
        yield f"Chose {name}, because {shown(sign.path)} {sign.what}.{where}"
    if found.excluded:
        yield f"Left out as build output or archives: {', '.join(found.excluded)}"
    yield from (f"Auditing {shown(sign.path)} ({sign.contract})" for sign in found.stores)
    yield from (f"Not auditing {shown(sign.path)}, which git ignores" for sign in found.ignored_stores)


def _configuration(found: Survey, folder: Path) -> Iterator[str]:
    def audit_entry(sign: Sign) -> list[str]:
        store = sign.path.relative_to(folder).as_posix()
        return ["[[audit]]", _setting("store", store), _setting("contract", sign.contract)]

    yield from ("# What `driftgate check` runs. Paths start from this file's folder.", "version = 1")
    if found.globs:
        yield from ("", "[lint]", _setting("paths", ["."]))
        if found.excluded:
            yield _setting("exclude", found.excluded)
        yield from ("", "# The source that each contract governs, as globs like those of .gitignore.")
        yield from ("[lint.contracts]", *(_setting(name, globs) for name, globs in found.globs.items()))
    else:
        yield from (
            "",
            "# No contract governs the source. Without this table, events would govern all of it.",
        )
        yield from ("[lint.contracts]", _setting("events", []))
    yield from ("", "# Check stored data: an export, an SQLite file or a PostgreSQL URL.")
    for sign in found.stores:
        yield from (*audit_entry(sign), "")
    for sign in found.ignored_stores:
        yield from (*(f"# {line}" for line in audit_entry(sign)), "")
    if not found.stores and not found.ignored_stores:
        yield from ("# [[audit]]", '# store = "fixtures/export.json"', "")
    yield "# Check an implementation's behaviour. `driftgate init --node` writes an adapter for Node."
    yield from ("# [[verify]]", f'# target = "cmd:node {GATE_FOLDER}/adapter.mjs"')


def _setting(key: str, value: str | list[str]) -> str:
    return tomlkit.dumps({key: value}).rstrip()


def _node_adapter(folder: Path) -> tuple[dict[Path, str], list[str]]:
    """Those of its files that are missing, and what to do next."""
    is_vite = _uses_vite(folder)
    files = dict(templates("node", folder / GATE_FOLDER))
    files |= templates("vite", folder / GATE_FOLDER) if is_vite else ()
    runner = "npx vite-node" if is_vite else "node"
    command = f'driftgate verify --target "cmd:{runner} {GATE_FOLDER}/adapter.mjs"'
    install = ["This is a Vite app, so run: npm install --save-dev vite-node jsdom fake-indexeddb"] * is_vite
    advice = [*install, f"Next: bind a function in {GATE_FOLDER}/adapter.mjs, and run {command}"]
    return {path: text for path, text in files.items() if not path.exists()}, advice


def _uses_vite(folder: Path) -> bool:
    package = folder / "package.json"
    is_dependency = package.is_file() and re.search(rb'"vite"\s*:', package.read_bytes())
    return bool(is_dependency) or any(folder.glob("vite.config.*"))
