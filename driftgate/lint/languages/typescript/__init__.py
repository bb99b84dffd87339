"""Lowers TypeScript, TSX and JavaScript, as tree-sitter parses them."""

from functools import cache
from pathlib import Path

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Language, Parser
from tree_sitter import Node as Native

from driftgate.lint.languages.typescript import expressions, statements  # noqa: F401 - they fill the table
from driftgate.lint.languages.typescript.forms import in_role, lower
from driftgate.lint.syntax import Form as Form
from driftgate.lint.syntax import Parsed, ParseError

_GRAMMARS = {
    "ts": tree_sitter_typescript.language_typescript,
    "tsx": tree_sitter_typescript.language_tsx,
    "js": tree_sitter_javascript.language,
}


def parse(data: bytes, path: Path) -> Parsed:
    suffix = path.suffix.lower()
    grammar = "tsx" if suffix == ".tsx" else "js" if "js" in suffix else "ts"
    root = _parser(grammar).parse(data).root_node
    parse_error = None
    if root.has_error:
        from driftgate.lint.languages.typescript.repair import errors_in, parse_repaired

        # The annotations of Flow, in JavaScript, are mostly TypeScript's.
        retried = parse_repaired(_parser(grammar.replace("js", "tsx")), data, has_jsx=grammar != "ts")
        root = root if retried.has_error and grammar == "js" else retried
        parse_error = _parse_error(root, errors_in(root)) if root.has_error else None
    return Parsed(in_role(root, "statement"), lower, parse_error)


@cache
def _parser(grammar: str) -> Parser:
    return Parser(Language(_GRAMMARS[grammar]()))


def _parse_error(root: Native, errors: list[Native]) -> ParseError:
    """The grammar recovers from an error, so the rest is still read."""
    # What stands whole inside an error is still read; its loose tokens are not.
    loose = [token for error in errors for token in error.children or [error] if not token.child_count]
    lost = {token.start_point.row for token in loose if token.type != "comment"}
    lines = root.end_point.row - root.start_point.row + bool(root.end_point.column)
    return ParseError(errors[0].start_byte, "invalid syntax", len(lost) > lines / 2)
