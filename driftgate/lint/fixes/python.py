"""Rewrites Python with libcst."""

import re
from collections.abc import Mapping

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

from driftgate.lint.rule import Rewrite
from driftgate.lint.source import Source

# libcst's parser recurses on the native stack, and would take the process down with it.
_DEEPEST = 200
_JOINT = re.compile(r"""["'](?:[\s\\]|#.*)++\w{0,2}["']""")


def rewritten(source: Source, text: str, rewrites: list[Rewrite], imports: Mapping[str, str]) -> str:
    """`imports` gives the module of each name to import. A file that libcst cannot handle is left alone."""
    try:
        return text if _is_too_deep(source) else _rewritten(source, text, rewrites, imports)
    except (cst.ParserSyntaxError, cst.CSTValidationError, cst.CSTLogicError, RecursionError):
        return text


def _is_too_deep(source: Source) -> bool:
    """libcst also nests the operands of a chain, and strings that stand side by side."""
    nodes = [source.root]
    for node in nodes:
        links = len(node.children) if node.kind in ("choice", "other") else 0
        joints = len(_JOINT.findall(node.code)) if node.kind in ("text", "template") else 0
        if node.depth + links + joints > _DEEPEST:
            return True
        nodes += node.children
    return False


def _rewritten(source: Source, text: str, rewrites: list[Rewrite], imports: Mapping[str, str]) -> str:
    from libcst.codemod import CodemodContext
    from libcst.codemod.visitors import AddImportsVisitor, ImportItem

    module = cst.parse_module(text)
    if module.code != text:
        return text
    replacer = _Replacer(
        {(source.position(node.start), source.position(node.end)): code for node, code, _ in rewrites}
    )
    module = MetadataWrapper(module, unsafe_skip_copy=True).visit(replacer)
    if replacer.replacements:
        return text
    items = [ImportItem(path, name) for name, path in imports.items()]
    return module.visit(AddImportsVisitor(CodemodContext(), items)).code


class _Replacer(cst.CSTTransformer):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, replacements: dict[tuple[tuple[int, int], tuple[int, int]], str]) -> None:
        self.replacements = replacements

    def on_leave(self, original_node: cst.CSTNodeT, updated_node: cst.CSTNodeT) -> cst.CSTNodeT:
        if not isinstance(original_node, cst.BaseExpression):
            return updated_node
        span = self.get_metadata(PositionProvider, original_node)
        key = (span.start.line, span.start.column + 1), (span.end.line, span.end.column + 1)
        if (code := self.replacements.pop(key, None)) is None:
            return updated_node
        # Brackets let the code span lines; the original's own take their place.
        replacement = cst.parse_expression(f"({code})")
        return replacement.with_changes(lpar=original_node.lpar, rpar=original_node.rpar)  # type: ignore[return-value]
