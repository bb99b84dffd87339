"""Lowers Python, as the interpreter's own parser reads it."""

import ast
import warnings
from pathlib import Path

from driftgate.lint.languages.python.expressions import in_role
from driftgate.lint.languages.python.statements import Lowering
from driftgate.lint.syntax import Form as Form
from driftgate.lint.syntax import Parsed, ParseError


def parse(data: bytes, path: Path) -> Parsed:
    lowering = Lowering(data)
    body: list[ast.stmt] = []
    parse_error = None
    try:
        body = _statements(data)
    except SyntaxError as error:
        parse_error = ParseError(
            lowering.lines[min(error.lineno or 1, len(lowering.lines) - 1) - 1], error.msg, True
        )
    except ValueError as error:
        parse_error = ParseError(0, str(error), True)
    except (RecursionError, MemoryError):
        parse_error = ParseError(0, "it is nested too deeply", True)
    return Parsed(in_role(body, "statement"), lowering.lower, parse_error)


def _statements(data: bytes) -> list[ast.stmt]:
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(data.decode()).body
        except SyntaxError:
            from driftgate.lint.languages.python.newer_syntax import parse_newer

            return parse_newer(data).body
