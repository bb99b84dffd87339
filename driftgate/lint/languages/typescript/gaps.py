"""The valid TypeScript that the grammar lacks, and how to respell it, at the same length, as what it has.

Each pattern's one group is what is respelled. It is matched in the code without its strings and comments.
"""

import re
from collections.abc import Callable

_Respelling = Callable[[bytes], bytes]


def blank(text: bytes) -> bytes:
    return re.sub(rb"[^\n]", b" ", text)


def as_name(text: bytes) -> bytes:
    return b"_" * len(text)


def _without_assertions(target: bytes) -> bytes:
    return re.sub(rb"!|\((?=[\w$.]+ as )| as [\w$.]+(?:\[\])?\)?", lambda each: blank(each[0]), target)


def _compiled(*gaps: tuple[bytes, _Respelling]) -> list[tuple[re.Pattern[bytes], _Respelling]]:
    return [(re.compile(pattern), respell) for pattern, respell in gaps]


def _nested(brackets: bytes) -> bytes:
    """A pattern in which `%b` stands for itself, five deep."""
    return brackets % (brackets % (brackets % (brackets % (brackets % b"(?!)"))))


_MODIFIERS = rb"abstract|accessor|asserts|declare|defer|in|out|override|readonly|static|type"
_CONTEXTUAL_KEYWORDS = (
    rb"abstract|accessor|any|as|asserts|async|await|bigint|boolean|declare|from|get|is|module|namespace|never"
    rb"|number|object|of|override|readonly|satisfies|set|static|string|symbol|type|undefined|unknown|using"
)

# These are certain, and a file may have thousands, so they are respelled wherever they stand.
CERTAIN = _compiled(
    # `interface Box<in out T>`
    (rb"[<,]\s*+(?:const\s+)?((?:in\s+out|in|out)\s)(?=\s*[\w$]+\s*(?:[,>=]|extends\b))", blank),
    # A member that starts with `<` or `in`, after one with no semicolon.
    (
        rb"""[\w)\]}>"'`](?<!=>)(?<!\bextends)(?=[ \t\r]*\n)"""
        rb"\s*(\s)(?=<[\w\r\n]|in(?:stanceof)?(?:[_$\d?:]| =))",
        lambda _: b";",
    ),
    # sql<Row>`...` and `load<Row>?.()`
    (rb"[\w)](%b)(?=`|\?\.)" % _nested(rb"<(?:=>|[^<>`]|%b)*+>"), blank),
    # `typeof import("m")`, `typeof import.meta` and `import("m").Type`
    (rb"typeof\s+(import\b(?:\s*\([^()]*\))?)", as_name),
    (rb"\b(import\s*\([^()]*\))(?=\s*\.(?!then\b|catch\b|finally\b))", as_name),
    # `export type *`, `import defer *` and `import.defer()`
    (rb"(?:export|import)(\s+(?:type|defer)(?=\s*\*)|\.defer\b)", blank),
    # `export * from "m" with { type: "json" }`
    (rb"""from\s*["']\w*["']\s*((?:with|assert)\s*\{[^{}]*\})""", blank),
    # `using a: T = b` and `for (await using a of b)`
    (rb"\b((?:await +)?using)(?= +[\w$]+\s*(?:[:=]|of\b))", lambda old: b"const".rjust(len(old))),
)

# These are tried only beside an error, and the parser decides, so a pattern need not know where it stands.
POSSIBLE = _compiled(
    # A contextual keyword is a name wherever it has no meaning of its own.
    (rb"\b(%b)\b" % _CONTEXTUAL_KEYWORDS, as_name),
    # A line break ends a statement or a member that cannot go on.
    (rb"(?<=\S)([^\S\n]*+(?:\n|\xe2\x80[\xa8\xa9])\s*+)(?!else\b|[)}])", lambda old: b";" + blank(old[1:])),
    # Modifiers may stand in any order, and before more than the grammar knows.
    (rb"\b((?:%b)(?= +[\w$#\[])|global(?=\s*\{)|export(?=\s+import\s))" % _MODIFIERS, blank),
    # What is assigned to may have a type: `[a!, b as T, (c as T)] = d` and `for (const a: T of b)`.
    (rb"([\[{][^;=]*[\]}])(?=\s*=[^=>]|\s+of\s)", _without_assertions),
    (rb"[\w$]((?::| as )[^\n;=()]+?)(?= of )", blank),
    # A decorator is any chain of members and calls.
    (rb"(@(?:[\w$#.!?]|%b)++)" % _nested(rb"\((?:[^()]|%b)*+\)"), blank),
    # `import("m")[]`, `infer U extends V ? A : B` and `{ [K in T] }`
    (rb"(\bimport\s*\([^()]*\)|\binfer [\w$]+|\[[\w$]+ in [^\n;{}]+\])", as_name),
    # `new () => asserts a is T` and `{ [key: string,]: T }`
    (rb"((?<==> )(?:asserts )?[\w$]+ is |,(?=\s*\]\s*:))", blank),
    # `a?.5:1` and `f<<T>() => T>()`, where the lexer takes too much.
    (rb"((?<=\?)\.(?=\d)|(?<=<)<[^<>\n]+>(?=\())", blank),
    # `export default function (): T;`
    (rb"export (default +(?:async +)?function)(?= ?[(<])", lambda old: b"function ".ljust(len(old), b"_")),
)
