"""Makes a module's mutants with mutmut's operators."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import libcst as cst
from libcst.helpers import get_full_name_for_node
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators, operator_assignment

from benchmarks.mutation.scope import DELETES_FILES, WORDING, WORDING_NAMES

# Each string is changed once. In another case too, it would count three times, and tell nothing more.
_OPERATORS = [each for each in mutation_operators if each[1] not in ("string.lower", "string.upper")]


@dataclass(frozen=True)
class Mutant:
    path: str
    # From the start of its statement, so a check that runs none of them cannot notice the change.
    lines: range
    # The nodes that hold the changed one, from the module inwards, and that one last.
    ancestry: tuple[cst.CSTNode, ...]
    replacement: cst.CSTNode

    @property
    def function(self) -> cst.FunctionDef | None:
        """The outermost function whose body holds the change."""
        for node, child in zip(self.ancestry, self.ancestry[1:], strict=False):
            if isinstance(node, cst.FunctionDef):
                return node if child is node.body else None
        return None

    def code(self, holder: cst.CSTNode) -> str:
        """The source of one of its ancestors, with the change."""
        changed = holder.deep_replace(self.ancestry[-1], self.replacement)
        return _source(changed)

    def diff(self) -> str:
        statement = _statement(self.ancestry)
        before, after = _source(statement).splitlines(), self.code(statement).splitlines()
        changes = list(difflib.unified_diff(before, after, n=0))[2:]
        return "\n".join(f"{line[0]} {line[1:].strip()}" for line in changes if line[0] != "@")


def mutants_of(path: str, source: str) -> Iterator[Mutant]:
    wrapper = MetadataWrapper(cst.parse_module(source))
    positions = wrapper.resolve(PositionProvider)
    for ancestry in _walk((wrapper.module,), path.startswith(DELETES_FILES)):
        for replacement in _replacements(ancestry):
            last = next(positions[node] for node in reversed(ancestry) if node in positions).end.line
            lines = range(positions[_statement(ancestry)].start.line, last + 1)
            yield Mutant(path, lines, ancestry, replacement)


def _walk(ancestry: tuple[cst.CSTNode, ...], deletes_files: bool) -> Iterator[tuple[cst.CSTNode, ...]]:
    node = ancestry[-1]
    if isinstance(node, cst.Annotation | cst.Decorator | cst.ImportFrom):
        return
    if isinstance(node, cst.Call) and get_full_name_for_node(node) == "TypeVar":
        return
    if isinstance(node, cst.FunctionDef) and deletes_files and ".delete(" in _source(node):
        return
    if isinstance(node, cst.SimpleString) and " " in node.value and any(map(_holds_wording, ancestry)):
        return
    children = [node.body] if isinstance(node, cst.ClassDef) else node.children
    if isinstance(node, cst.Call) and (wording := _wording(node)):
        children = [child for child in children if child not in wording]
    else:
        yield ancestry
    for child in children:
        yield from _walk((*ancestry, child), deletes_files)


def _holds_wording(node: cst.CSTNode) -> bool:
    if isinstance(node, cst.Assign):
        return get_full_name_for_node(node.targets[0].target) in WORDING_NAMES
    return isinstance(node, cst.AnnAssign) and get_full_name_for_node(node.target) in WORDING_NAMES


def _wording(call: cst.Call) -> Sequence[cst.Arg]:
    callee = (get_full_name_for_node(call.func) or "").rpartition(".")[2]
    return call.args[WORDING.get(callee, slice(0))]


def _replacements(ancestry: tuple[cst.CSTNode, ...]) -> Iterator[cst.CSTNode]:
    node = ancestry[-1]
    for kind, _, operator in _OPERATORS:
        if not isinstance(node, kind):
            continue
        # Outside a function, `NAME = None` only breaks the import or a type alias, which tests no check.
        if operator is not operator_assignment or any(isinstance(each, cst.FunctionDef) for each in ancestry):
            yield from operator(node)


def _statement(ancestry: tuple[cst.CSTNode, ...]) -> cst.CSTNode:
    return next(node for node in reversed(ancestry) if isinstance(node, cst.BaseStatement))


def _source(node: object) -> str:
    assert isinstance(node, cst.CSTNode)
    return cst.Module([]).code_for_node(node)
