"""Reads the small files that people write by hand: configuration, clauses, cases, baselines."""

import codecs
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from driftgate.errors import GateError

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


def conform(data: Any, shape: type[Shape], where: object, hint: str) -> Shape:
    """Check parsed data against a typed shape, naming the file and the key that is wrong."""
    try:
        return msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        raise GateError(f"{where}: {str(error).replace('`$.', '`')}", hint) from error


def require_version(found: object, supported: int, where: object) -> None:
    """Refuse a file from a later release before its unknown keys are mistaken for typing errors."""
    if found != supported:
        raise GateError(
            f"{where}: format version {found!r} is not one that this driftgate reads",
            f"upgrade driftgate, or use version {supported}",
        )
