"""The reference, held in memory, where one mutant at a time can be put in."""

import ast
import inspect
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType
from typing import Any

import libcst as cst

from benchmarks.mutation.mutants import Mutant
from benchmarks.mutation.scope import REFERENCE

Line = tuple[str, int]


def module_name(path: str) -> str:
    return f"reference_impl/{path}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")


class Reference:
    """An import hook. It reads each file once, so the work tree may change during a run."""

    def __init__(self) -> None:
        self.sources = {
            path.relative_to(REFERENCE).as_posix(): path.read_text(encoding="utf-8")
            for path in REFERENCE.rglob("*.py")
        }
        self._paths = {module_name(path): path for path in self.sources}
        self._trees = {path: ast.parse(source) for path, source in self.sources.items()}
        self._code = {path: compile(tree, path, "exec") for path, tree in self._trees.items()}
        self._imports = {path: _imported(tree) for path, tree in self._trees.items()}
        self._definitions = [
            (path, node, _mentioned(node))
            for path, tree in self._trees.items()
            for node in _definitions(tree)
        ]

    def find_spec(self, name: str, search: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self._paths or not (spec := PathFinder.find_spec(name, search)):
            return None
        loader: Any = SourceFileLoader(name, str(spec.origin))
        loader.get_code = lambda _: self._code[self._paths[name]]
        spec.loader = loader
        return spec

    def lines_affected(self, mutant: Mutant) -> set[Line]:
        """For a constant or a default: the lines of whatever names it, directly or through constants."""
        near = self._importers(mutant.path)
        others = [each for each in self._definitions if each[0] in near]
        found = [
            (path, node)
            for path, node, _ in others
            if path == mutant.path and node.lineno <= mutant.lines.start <= (node.end_lineno or 0)
        ]
        for index, (_, named) in enumerate(found):
            if index == 0 or not isinstance(named, ast.FunctionDef):
                names = _defined(named)
                found += [
                    (path, node) for path, node, uses in others if names & uses and (path, node) not in found
                ]
        return {
            (path, line) for path, node in found for line in range(node.lineno, (node.end_lineno or 0) + 1)
        }

    def planted(self, mutant: Mutant, *, at_import: bool) -> AbstractContextManager[None]:
        return (
            self.reimported(mutant.path, mutant.code(mutant.ancestry[0])) if at_import else _swapped(mutant)
        )

    @contextmanager
    def reimported(self, path: str, source: str) -> Iterator[None]:
        """The module and all that import it are forgotten, so that the next import runs this source."""
        paths = self._importers(path)
        # The tables of events share one MetaData, which takes each of them only once.
        if any(each.startswith("events/") and each.endswith("/tables.py") for each in paths):
            paths += self._importers("events/storage/store.py")
        stale = {*map(module_name, paths), "reference_impl.adapter"}
        kept, code = {name: sys.modules.get(name) for name in stale}, self._code[path]
        self._code[path] = compile(source, path, "exec")
        _register(dict.fromkeys(stale))
        try:
            yield
        finally:
            self._code[path] = code
            _register(kept)

    def _importers(self, path: str) -> list[str]:
        found = [path]
        for name in map(module_name, found):
            found += [other for other, names in self._imports.items() if name in names and other not in found]
        return found


@contextmanager
def _swapped(mutant: Mutant) -> Iterator[None]:
    """Only the function's code is exchanged, which is a hundred times quicker than an import."""
    assert mutant.function
    outer = mutant.ancestry[: mutant.ancestry.index(mutant.function)]
    classes = [node.name.value for node in outer if isinstance(node, cst.ClassDef)]
    found: Any = sys.modules[module_name(mutant.path)]
    for name in (*classes, mutant.function.name.value):
        found = vars(found)[name]
    function = inspect.unwrap(getattr(found, "fget", None) or getattr(found, "func", found))
    # Compiled inside a class, where super() finds its cell.
    holder: Any = ast.parse("class Holder: pass")
    holder.body[0].body = ast.parse(mutant.code(mutant.function)).body
    original = function.__code__
    function.__code__ = _inner(_inner(compile(holder, mutant.path, "exec"), "Holder"), original.co_name)
    try:
        yield
    finally:
        function.__code__ = original


def _inner(code: CodeType, name: str) -> CodeType:
    return next(each for each in code.co_consts if isinstance(each, CodeType) and each.co_name == name)


def _register(modules: dict[str, Any]) -> None:
    """Puts modules where imports look for them. None removes one."""
    for name, module in sorted(modules.items()):
        package, _, child = name.rpartition(".")
        attributes = vars(sys.modules[package]) if package in sys.modules else {}
        if module:
            sys.modules[name] = module
        else:
            sys.modules.pop(name, None)
        # A package may export a function under the name of its module.
        if inspect.ismodule(attributes.get(child, sys)):
            attributes.pop(child, None)


def _imported(tree: ast.Module) -> set[str]:
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    return {
        f"{node.module}{end}" for node in imports for end in ("", *(f".{each.name}" for each in node.names))
    }


def _definitions(tree: ast.Module) -> list[ast.stmt]:
    return [node for node in tree.body if not isinstance(node, ast.Import | ast.ImportFrom)]


def _mentioned(node: ast.stmt) -> set[str]:
    return set(re.findall(r"\w+", ast.unparse(node)))


def _defined(node: ast.stmt) -> set[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    return {
        each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)
    }
