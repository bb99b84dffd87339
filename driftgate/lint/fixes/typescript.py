"""Rewrites TypeScript and JavaScript by splicing bytes, which leaves all the others as they are."""

import re
from collections.abc import Mapping

from driftgate.lint.rule import Rewrite
from driftgate.lint.source import Source

# A comment that belongs to the line below it.
_ATTACHED_COMMENT = re.compile(
    rb"(?s)(?:/\*\*(?:(?!\*/).)*\*/\r?\n"
    rb"|//[^\n]*(?:driftgate:|-next-line|@ts-(?:ignore|expect))[^\n]*\n)+[ \t]*\Z"
)
_LINE_END = re.compile(rb"\r\n|\n|\r")


def rewritten(source: Source, text: str, rewrites: list[Rewrite], imports: Mapping[str, str]) -> str:
    """`imports` gives the module of each name to import."""
    data = text.encode()
    edits = [(node.start, node.end, code.encode()) for node, code, _ in rewrites]
    edits += [_import(source, data, name, module) for name, module in imports.items()]
    for start, end, code in sorted(edits, reverse=True):
        data = data[:start] + code + data[end:]
    return data.decode()


def _import(source: Source, data: bytes, name: str, module: str) -> tuple[int, int, bytes]:
    """An import in the file's own style, after the imports at its top, or before its first statement."""
    statements = [
        node for node in source.root.children if node.kind != "text" and not node.code.startswith("#!")
    ]
    leading = next(
        index for index, node in enumerate(statements) if (node.kind, node.name) != ("group", "import")
    )
    sample = statements[leading - 1].code if leading else source.root.code
    quote = "'" if sample.count("'") > sample.count('"') else '"'
    is_common_js = source.path.suffix == ".cjs" or (
        source.path.suffix == ".js" and not leading and re.search(r"\brequire\(|\bmodule\.exports\b", sample)
    )
    form = "const {{ {0} }} = require({1})" if is_common_js else "import {{ {0} }} from {1}"
    line = form.format(name, quote + module + quote) + ";" * bool(re.search(r";\s*$", sample, re.MULTILINE))
    newline = match[0] if (match := _LINE_END.search(data)) else b"\n"
    following = statements[leading].start
    if leading and (end := _LINE_END.search(data, statements[leading - 1].end, following)):
        offset = end.end()
    else:
        offset = attached.start() if (attached := _ATTACHED_COMMENT.search(data, 0, following)) else following
    return offset, offset, line.encode() + newline
