"""Parses the valid TypeScript that the grammar lacks, by respelling it as code that the grammar has.

A respelling keeps the length of the text, and the tree reads its names and strings from the original.
"""

import re
from collections.abc import Callable

from tree_sitter import Node as Native
from tree_sitter import Parser

# Comments, strings and regular expressions, as far as they can be told without parsing.
_NOT_CODE = re.compile(
    rb"""(?P<comment>//[^\n]*|/\*(?s:.*?)(?:\*/|\Z))|"(?:\\.|[^"\\\n])*+"|(?<!\w)'(?:\\.|[^'\\\n])*+'"""
    rb"|`(?:\\(?s:.)|[^`\\])*+`|(?:(?<=[(=,:])|(?<=[=,:] ))/(?:\\.|\[[^]\n]{0,200}\]|[^/\\\n]){1,500}+/"
)
# The grammar has no escapes in the type of a template, and takes a NUL for the end of the file.
_ESCAPE = re.compile(rb"\\.|\0")
_ANGLES = rb"<(?:=>|[^<>`]|%b)*+>"
_TYPE_ARGUMENTS = _ANGLES % (_ANGLES % (_ANGLES % (_ANGLES % (_ANGLES % b"(?!)"))))
_MODIFIER = rb"(?:public|protected|private|static|abstract|readonly)"


def _blank(text: bytes) -> bytes:
    return b" " * len(text)


def _name(text: bytes) -> bytes:
    return b"_" * len(text)


# Each pattern's one group is what is respelled.
_GAPS: list[tuple[bytes, Callable[[bytes], bytes]]] = [
    # `interface Box<in out T>`
    (rb"[<,]\s*+(?:const\s+)?((?:in\s+out|in|out)\s)(?=\s*[\w$]+\s*(?:[,>=]|extends\b))", _blank),
    # A member that starts with `<` or `in`, after one with no semicolon.
    (
        rb"""[\w)\]}>"'`](?<!=>)(?<!\bextends)(?=[ \t\r]*\n)"""
        rb"\s*(\s)(?=<[\w\r\n]|in(?:stanceof)?(?:[_$\d?:]| =))",
        lambda _: b";",
    ),
    # sql<Row>`...` and `load<Row>?.()`
    (rb"[\w)](%b)(?=`|\?\.)" % _TYPE_ARGUMENTS, _blank),
    # `typeof import("m")`, `typeof import.meta` and `import("m").Type`
    (rb"typeof\s+(import\b(?:\s*\([^()]*\))?)", _name),
    (rb"\b(import\s*\([^()]*\))(?=\s*\.(?!then\b|catch\b|finally\b))", _name),
    # `export type *`, `import defer *`, `import.defer()` and `export import a = require()`
    (rb"(?:export|import)(\s+(?:type|defer)(?=\s*\*)|\.defer\b)", _blank),
    (rb"\b(export)(?=\s+import\s)", _blank),
    # `export * from "m" with { type: "json" }`
    (rb"""from\s*["']\w*["']\s*((?:with|assert)\s*\{[^{}]*\})""", _blank),
    # `export default function (): T;`
    (rb"export (default function)(?= ?[(<][^{}\n]*;)", lambda _: b"function _______"),
    # `global {}` inside a module's declaration
    (rb"[{};\n][ \t]*+(global)(?=\s*\{)", _blank),
    # `using a: T = b` and `for (await using a of b)`
    (rb"\b((?:await +)?using)(?= +[\w$]+\s*(?:[:=]|of\b))", lambda old: b"const".rjust(len(old))),
    # Modifiers in an order that the grammar does not expect.
    (rb"\b(accessor|override|declare(?= +%b\b)|static(?= +\[\w+:))(?= +[\w$#\[])" % _MODIFIER, _blank),
    (rb"%b +(declare)(?= +[\w$#\[])" % _MODIFIER, _blank),
    # Names that are keywords elsewhere.
    (rb"\b(abstract|accessor|using|asserts(?= is [^i]))(?=\s*[?!]?[:=;.,)]|[(<]| is )", _name),
    (rb"[\[(,]\s*+(any|boolean|never|number|object|string|symbol|unknown)(?=\??:|\) *=>)", _name),
]
_PATTERNS = [(re.compile(pattern), respell) for pattern, respell in _GAPS]


def parse_respelled(parser: Parser, data: bytes, has_jsx: bool) -> Native:
    text = bytearray(_NOT_CODE.sub(lambda match: _ESCAPE.sub(lambda each: _name(each[0]), match[0]), data))
    code = _NOT_CODE.sub(_masked, data)
    for pattern, respell in _PATTERNS:
        for gap in pattern.finditer(code):
            text[gap.start(1) : gap.end(1)] = respell(gap[1])
    root = parser.parse(text).root_node
    if root.has_error and has_jsx and b"&" in text:
        _respell_ampersands(parser, text)
        root = parser.parse(text).root_node
    # The tree holds on to this buffer.
    text[:] = data
    return root


def _masked(match: re.Match[bytes]) -> bytes:
    text = match[0]
    if match["comment"]:
        return b"\n".join(map(_blank, text.split(b"\n")))
    return text[:1] + _name(text[2:]) + text[-1:]


def _respell_ampersands(parser: Parser, text: bytearray) -> None:
    """In JSX, the grammar wants an entity after `&`. A `|` is valid wherever an `&` is, and shows where."""
    root = parser.parse(text.replace(b"&", b"|")).root_node
    for offset in [match.start() for match in re.finditer(b"&", text)]:
        node = root.descendant_for_byte_range(offset, offset + 1)
        if node and node.type in ("jsx_text", "string_fragment"):
            text[offset] = ord("|")
