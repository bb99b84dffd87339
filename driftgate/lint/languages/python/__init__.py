"""Lowers Python.

The interpreter's own parser reads what it can, as it is many times faster than libcst. libcst reads the
syntax that is newer than the interpreter, and makes the rewrites.
"""

import ast
import warnings
from pathlib import Path

from driftgate.lint.languages.python.expressions import in_role
from driftgate.lint.languages.python.statements import Lowering
from driftgate.lint.syntax import Form, Parsed, ParseError


def parse(data: bytes, path: Path) -> Parsed:
    lowering = Lowering(data)
    body: list[ast.stmt] = []
    parse_error = None
    try:
        body = _statements(data.decode())
    except SyntaxError as error:
        parse_error = ParseError(
            lowering.lines[min(error.lineno or 1, len(lowering.lines) - 1) - 1], error.msg, True
        )
    except (ValueError, RecursionError, MemoryError) as error:
        parse_error = ParseError(0, str(error) or "it is nested too deeply", True)
    return Parsed(Form("module", 0, len(data), "", in_role(body, "statement")), lowering.lower, parse_error)


def _statements(text: str) -> list[ast.stmt]:
    with warnings.catch_warnings(action="ignore"):
        try:
            return ast.parse(text).body
        except SyntaxError:
            from driftgate.lint.languages.python.newer_syntax import in_older_syntax

            if older := in_older_syntax(text):
                return ast.parse(older).body
            raise
