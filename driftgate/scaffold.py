"""Writes starting files. It never overwrites one."""

import re
from collections.abc import Iterator
from pathlib import Path

from driftgate.config import FILE_NAME, Config, config_in
from driftgate.errors import GateError
from driftgate.paths import shown

_TEMPLATES = Path(__file__).with_name("templates")
# Where a team's adapter and contracts go. It is not called driftgate, which Python would try to import.
_FOLDER = "gate"
# The template contract's name, which is replaced in paths and in text.
_PLACEHOLDER = "mycontract"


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


def start_contract(config: Config, name: str) -> list[str]:
    if not re.fullmatch("[a-z][a-z0-9_]*", name):
        raise GateError(f"{name} cannot name a contract", "use lower-case letters, digits and underscores")
    if name in config.catalog.contracts or name == "driftgate":
        raise GateError(f"there is already a contract named {name}", "choose another name")
    root = config.folder / (config.settings.content or [_FOLDER])[0]
    files = {
        root / str(path).replace(_PLACEHOLDER, name): text.replace(_PLACEHOLDER, name)
        for path, text in _templates("contract", Path())
    }
    written = _write(files)
    if not config.settings.content:
        written.append(_register(config))
    return [*written, f"Next: driftgate clauses {name}"]


def _register(config: Config) -> str:
    """Add the content folder to the configuration, leaving the rest of that file as it is."""
    line = f'content = ["{_FOLDER}"]'
    if not config.path:
        return _write({config.folder / FILE_NAME: f"version = 1\n{line}\n"})[0]
    edited = _with_setting(config.path.read_bytes(), line.encode())
    if edited is None:
        return f"Add {line} to the driftgate settings in {shown(config.path)}."
    config.path.write_bytes(edited)
    return f"added {line} to {shown(config.path)}"


def _with_setting(toml: bytes, setting: bytes) -> bytes | None:
    """None for the layouts that a plain insertion could break."""
    ending = b"\r\n" if b"\r\n" in toml else b"\n"
    if b"\0" in toml or re.search(rb"(?m)^\s*content\s*=", toml):
        return None
    if header := re.search(rb"(?m)^\[tool\.driftgate\].*\n", toml):
        place = header.end()
    elif not re.search(rb"(?m)^\s*\[*tool[.\]]", toml):
        place = len(re.findall(rb"\A(?:\xef\xbb\xbf)?(?:#.*\n)*", toml)[0])
    else:
        return None
    return toml[:place] + setting + ending + toml[place:]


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
