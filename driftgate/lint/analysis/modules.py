"""What an import brings in."""

from driftgate.lint.analysis.scopes import declared
from driftgate.lint.syntax import Node


def imported(node: Node) -> list[Node]:
    """The declarations, or the whole module, behind an import of one of the project's own files."""
    module, key = node.child("module"), node.child("key")
    if module is None or module.kind != "text":
        return []
    source = node.source.project.imported(node.source, module.name)
    if key is None or key.name == "*":
        return [source.root] if source else []
    # A package's `from . import name` finds itself, and means the submodule.
    found = [site for site in exported(source.root, key.name) if site is not node] if source else []
    if not found and node.source.language == "python":
        separator = "" if module.name.endswith(".") else "."
        submodule = node.source.project.imported(node.source, module.name + separator + key.name)
        return [submodule.root] if submodule else []
    return found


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
