"""Reads and writes the small files of a project: configuration, clauses, cases, baselines, reports."""

import codecs
import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from driftgate.errors import GateError, suggestion

Shape = TypeVar("Shape")


def read_text(path: Path) -> str:
    """UTF-8, or the encoding that a byte-order mark names, as Windows editors and shells write them."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise GateError(f"cannot read {path}: {error.strerror}", "check the path") from error
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise GateError(f"{path}:{line}: this is not {error.encoding} text", "save it as UTF-8") from error
    if "\0" in text:
        raise GateError(f"{path}: this is not UTF-8 text", "save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: Path, text: str | Iterable[str]) -> None:
    pieces = (piece.encode() for piece in ([text] if isinstance(text, str) else text))
    try:
        if path.exists() and not path.is_file():  # A pipe or a device.
            with path.open("wb") as file:
                file.writelines(pieces)
        else:
            replace_file(path, pieces)
    except OSError as error:
        hint = "check its folder's permissions and the free disk space"
        raise GateError(f"cannot write {path}: {error.strerror}", hint) from error


def replace_file(path: Path, pieces: Iterable[bytes], durably: bool = True) -> None:
    """Write beside the file and rename, so that a full disk leaves the old one whole. It keeps its mode."""
    path = path.resolve()
    aside = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with aside.open("wb") as file:
            if path.exists():
                shutil.copymode(path, aside)
            file.writelines(pieces)
            if durably:
                file.flush()
                os.fsync(file.fileno())
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)


def nested_too_deeply(where: object) -> GateError:
    return GateError(f"{where}: this is nested too deeply to read", "check that it is the right file")


def conform(data: Any, shape: type[Shape], where: object, hint: str) -> Shape:
    """Check parsed data against a typed shape, naming the file and the key that is wrong."""
    try:
        return msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        cause = str(error).replace("`$.", "`").replace("Object contains unknown field", "unknown key")
        if unknown := re.match(r"unknown key `(.*?)`(?: - at|$)", cause):
            hint = suggestion(unknown[1], _keys_of(shape), hint)
        raise GateError(f"{where}: {cause}", hint) from error


def _keys_of(shape: type) -> list[str]:
    """At any depth."""
    _, structs = msgspec.json.schema_components([shape])
    return [key for struct in structs.values() for key in struct.get("properties", ())]


def require_version(found: object, supported: int, where: object) -> None:
    """Refuse a file from a later release before its unknown keys are mistaken for typing errors."""
    if not isinstance(found, int | float):
        cause = "gives no format version" if found is None else f"has {found!r} for its format version"
        raise GateError(f"{where} {cause}", f"give `version` the number {supported}")
    if found != supported:
        raise GateError(
            f"{where}: format version {found!r} is not one that this driftgate reads",
            f"upgrade driftgate, or use version {supported}",
        )
