"""Everything that a program may depend on, one fact a line, as the installed driftgate has it."""

import inspect
import pkgutil
import re
from importlib import import_module

import typer

import reference_impl
from driftgate.catalog import Catalog
from driftgate.cli import app
from driftgate.enforcement import enforcement
from driftgate.report import Format
from driftgate.yamlfiles import read_yaml
from reference_impl.__main__ import app as reference_app
from reference_impl.adapter import Adapter
from reference_impl.ledger.cli.arguments import ToolParser
from reference_impl.ledger.cli.tools import TOOLS

ENGINE = [
    "driftgate",
    *(f"driftgate.{name}" for name in ("lint", "verify", "audit", "migrate", "migrate.sql")),
]
# A line that ends so is a demand on callers: later releases may drop one, and never add one.
REQUIRED = " is required"


def surface(is_documented=lambda name: True):
    """A class's members, and its constructor under the name `Class(`, count only if documented."""
    return sorted(
        {
            *_python(is_documented),
            *_command("driftgate", typer.main.get_command(app)),
            *_command("python -m reference_impl", typer.main.get_command(reference_app)),
            *_tools("driftgate-ledger", TOOLS),
            *(f"format {name}" for name in Format),
            *_catalog(),
            *(f"operation {name}" for name in Adapter()),
        }
    )


def _python(is_documented):
    found = pkgutil.walk_packages(reference_impl.__path__, "reference_impl.")
    for package in [*ENGINE, "reference_impl", *(each.name for each in found if each.ispkg)]:
        module = import_module(package)
        for name in getattr(module, "__all__", ()):
            value, path = getattr(module, name), f"python {package}.{name}"
            yield path
            if inspect.isfunction(value):
                yield from _parameters(path, value)
            elif inspect.isclass(value):
                if is_documented(f"{name}(") and not issubclass(value, Exception):
                    yield from _parameters(path, value)
                for member in filter(is_documented, _members(value)):
                    yield f"{path}.{member}"
                    if inspect.isfunction(method := inspect.getattr_static(value, member, None)):
                        yield from _parameters(f"{path}.{member}", method)


def _members(kind):
    own = [each for each in kind.__mro__ if each.__module__.startswith(("driftgate", "reference_impl"))]
    names = {name for each in own for name in (*vars(each), *inspect.get_annotations(each))}
    for initializer in filter(inspect.isfunction, (vars(each).get("__init__") for each in own)):
        if initializer.__code__.co_filename.endswith(".py"):
            names.update(re.findall(r"self\.(\w+)", inspect.getsource(initializer)))
    return [name for name in names if not name.startswith("_")]


def _parameters(path, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path}({each.name})"
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{path}({each.name}) is at {position}"
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{path}({each.name}){REQUIRED}"


def _command(name, command):
    yield f"command {name}"
    for parameter in command.params:
        for word in (*parameter.opts, *parameter.secondary_opts):
            yield f"command {name}({word})"
        if parameter.required:
            yield f"command {name}({parameter.opts[0]}){REQUIRED}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", subcommand)


def _tools(name, tool):
    yield f"command {name}"
    if isinstance(tool, dict):
        for word, each in tool.items():
            yield from _tools(f"{name} {word}", each)
        return
    for flag, action in ToolParser(name, tool)._option_string_actions.items():
        yield f"command {name}({flag})"
        if action.required:
            yield f"command {name}({flag}){REQUIRED}"


def _catalog():
    catalog = Catalog()
    yield from (f"clause {clause}" for clause in catalog.own_clauses)
    for contract in catalog.contracts.values():
        for clause, by_verb in enforcement(catalog, contract).items():
            yield f"clause {clause}"
            yield from (f"rule {name}" for name in by_verb.get("lint", ()))
        if (document := contract.folder / "openapi.yaml").exists():
            for route, methods in read_yaml(document)["paths"].items():
                yield from (f"route {method} {route}" for method in methods if method != "parameters")
