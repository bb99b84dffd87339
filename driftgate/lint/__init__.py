"""What a lint rule is written with. docs/lint-rules.md describes each name."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Breach",
    "DeclaredRule",
    "Examples",
    "Field",
    "Node",
    "Origin",
    "Record",
    "Rewrite",
    "Rule",
    "Shape",
    "Source",
    "TableWrite",
    "calls",
    "fields",
    "inputs",
    "load_rules",
    "origins",
    "shape",
    "table_reads",
    "table_writes",
    "values",
    "vocabulary",
    "words",
    "writes",
]

if TYPE_CHECKING:
    from driftgate.lint.analysis.fields import Field, calls, fields, writes
    from driftgate.lint.analysis.flow import Origin, inputs, origins, values
    from driftgate.lint.analysis.records import Record
    from driftgate.lint.analysis.shapes import Shape, shape
    from driftgate.lint.analysis.tables import TableWrite, table_reads, table_writes
    from driftgate.lint.declared import DeclaredRule
    from driftgate.lint.loading import load_rules
    from driftgate.lint.names import vocabulary, words
    from driftgate.lint.rule import Breach, Examples, Rewrite, Rule
    from driftgate.lint.source import Node, Source
else:

    def __getattr__(name: str) -> object:
        """Imports the analysis on first use, since a run that the cache answers never needs it."""
        modules = (
            "names",
            "declared",
            "loading",
            "rule",
            "analysis.fields",
            "analysis.flow",
            "analysis.tables",
        )
        for module in (*modules, "analysis.shapes") if name in __all__ else ():
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
