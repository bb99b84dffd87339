"""What a lint rule is written with. docs/lint.md describes each name."""

from driftgate.lint.analysis.fields import Field, calls, fields
from driftgate.lint.analysis.flow import Origin, origins, values
from driftgate.lint.analysis.shapes import Shape, shape
from driftgate.lint.analysis.tables import TableWrite, table_writes
from driftgate.lint.names import vocabulary, words
from driftgate.lint.rule import Breach, Examples, Rewrite, Rule, load_rules
from driftgate.lint.source import Source
from driftgate.lint.syntax import Node

__all__ = [
    "Breach",
    "Examples",
    "Field",
    "Node",
    "Origin",
    "Rewrite",
    "Rule",
    "Shape",
    "Source",
    "TableWrite",
    "calls",
    "fields",
    "load_rules",
    "origins",
    "shape",
    "table_writes",
    "values",
    "vocabulary",
    "words",
]
