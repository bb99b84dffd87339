"""The rules of `tables.yaml` that code can be seen to break."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from driftgate.fields.model import Field, Tables
from driftgate.fields.rules import VALUE_KINDS, Rule
from driftgate.fields.times import is_time
from driftgate.lint.rule import Examples

CONSTANT_KINDS = ("required", *VALUE_KINDS)
_LINTED_KINDS = ("retired", "owner", "immutable", *CONSTANT_KINDS)
# The forms in which ORMs keep their own types of time. Prisma counts milliseconds in SQLite.
ORM_TIMES = ("utc", "offset", "iso", "sql", "sql-offset", "epoch-ms")
_DECIMAL = re.compile(r"[-+]?\d*\.?\d+")


class Demand(NamedTuple):
    """One declared rule of one field."""

    rule: Rule
    field: Field
    # The keys that lead to the field. A list stands for its items.
    path: tuple[str, ...]

    def is_broken_by(self, constant: Any) -> bool:
        """Only the first rule that a constant breaks counts, so that it gets one finding."""
        if constant is None or (constant == "" and self.field.empty in ("unset", "forbidden")):
            return self.rule.kind == "required" and self.field.empty != "forbidden"
        # SQLite stores a boolean as an integer, and an ORM converts between them.
        is_bit = "boolean" in self.field.type and constant in (0, 1)
        constant = int(constant) if type(constant) is bool and self.field.type == ("integer",) else constant
        return not is_bit and self.field.broken_by(constant) is self.rule

    def is_met_by_converting(self, constant: Any) -> bool:
        """Whether the constant is text from which an ORM makes the kind of value that is demanded."""
        if self.rule.kind == "time":
            return self.rule.argument in ORM_TIMES and is_time(constant, "iso")
        return (
            self.rule.kind == "type"
            and "number" in self.field.type
            and bool(_DECIMAL.fullmatch(str(constant)))
        )

    def examples(self) -> tuple[Examples, Examples] | None:
        """An update of another table and one of this table, with a value that breaks the rule."""
        limit = self.rule.argument if self.rule.kind in ("minimum", "maximum") else 0
        candidates = ("?", " ", "x", limit - 1, limit + 1, 0.5, None, *self.field.map)
        breaking = [each for each in candidates if self.is_broken_by(each)]
        if self.rule.kind in CONSTANT_KINDS and not breaking:
            return None
        row: Any = [*breaking, "?"][0]
        for key in reversed(self.field.path.split(".")):
            row = {key.replace("[]", ""): [row] if key.endswith("[]") else row}
        valid, invalid = (
            Examples(
                [f'db.table("{name}").update(key, {json.dumps(row)});'],
                [f"db.table({name!r}).update(key, {row!r})"],
            )
            for name in ("another", self.rule.table.rpartition(".")[2])
        )
        return valid, invalid


def demands(tables: Tables) -> Iterator[Demand]:
    for table in tables.values():
        for field in table.walk():
            for rule in field.rules.values():
                # Code may hand over a list or an object in a form that is converted before it is stored.
                is_structure = rule.kind == "type" and not {"object", "array"}.isdisjoint(field.type)
                # An update names its record by the key.
                is_key = rule.kind == "immutable" and field.path in table.key
                if rule.kind in _LINTED_KINDS and not is_structure and not is_key:
                    yield Demand(rule, field, tuple(field.path.replace("[]", "").split(".")))
