"""What an import brings in."""

from driftgate.lint.analysis.scopes import declared
from driftgate.lint.source import Node


def imported(node: Node) -> list[Node]:
    """The declarations, or the whole module, behind an import of one of the project's own files."""
    module, key = node.child("module"), node.child("key")
    if module is None or module.kind != "text":
        return []
    modules = _module(node, module.name)
    if key is None or key.name == "*":
        return modules
    # A package's `from . import name` finds itself, and means the submodule.
    found = [site for each in modules for site in exported(each, key.name) if site is not node]
    if not found and node.source.language == "python":
        return _module(node, f"{module.name}{'' if module.name.endswith('.') else '.'}{key.name}")
    return found


def submodule(package: Node, name: str) -> list[Node]:
    return _module(package, f".{name}") if package.source.path.name == "__init__.py" else []


def _module(importer: Node, name: str) -> list[Node]:
    source = importer.source.project.imported(importer.source, name)
    return [source.root] if source else []


def exported(module: Node, name: str) -> list[Node]:
    """A module's declarations of a name, or those of the modules that it re-exports whole."""
    pending, seen = [module], {module.source.path}
    while pending:
        variables = declared(pending.pop(0))
        if name in variables and variables[name].declarations:
            return variables[name].declarations
        for everything in variables["*"].declarations if "*" in variables else ():
            for other in imported(everything):
                if other.source.path not in seen:
                    seen.add(other.source.path)
                    pending.append(other)
    return []
