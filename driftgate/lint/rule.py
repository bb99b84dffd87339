"""What a rule is."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

from driftgate.fields.model import Tables
from driftgate.fields.names import folded
from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.flow import Origin
from driftgate.lint.analysis.records import Record, Records
from driftgate.lint.names import field_spellings
from driftgate.lint.source import Node, Source
from driftgate.paths import shown


class Examples(NamedTuple):
    """Snippets, each a whole file. `driftgate lint --test-rules` runs them."""

    typescript: Sequence[str] = ()
    python: Sequence[str] = ()


class Rewrite(NamedTuple):
    """A safe replacement of one expression. With `in_helper`, the code becomes the helper's argument."""

    node: Node
    code: str
    in_helper: bool = False


class Breach(NamedTuple):
    node: Node
    message: str
    fix: Rewrite | None = None

    @classmethod
    def stored(cls, origin: Origin, what: str, field: Field, fix: Rewrite | None = None) -> "Breach":
        """A bad value that reaches a field. It stands where the value is made, or enters this file."""
        made, at = origin.node, field.token
        place = field.table if field.name == "*" else field.name
        node = next(node for node in origin.trail if node.source is at.source)
        elsewhere = "" if node is made else f" from {shown(made.source.path)}:{made.token.line}"
        return cls(node.token, f"{what}{elsewhere} is stored in {place} on line {at.line}", fix)


class Rule:
    """Subclass this in a file under `lint_rules/`. The class's docstring is the rule's rationale."""

    name: ClassVar[str]
    clause: ClassVar[str]
    # The rule runs only on files that hold one of these words, in camelCase or snake_case. None: on all.
    triggers: ClassVar[Collection[str]] = ()
    valid: ClassVar[Examples] = Examples()
    invalid: ClassVar[Examples] = Examples()
    # Whether the rule runs when neither [lint.contracts] nor --contract chooses the contracts.
    is_default: ClassVar[bool] = True
    # The keys of [lint.owners] that the rule reads, and whether it runs only where one of them is configured.
    owners: ClassVar[Collection[str]] = ()
    needs_owner: ClassVar[bool] = True
    # The function that rewrites call when none is configured, provided that the file already has it.
    helper: ClassVar[str | None] = None
    # Its contract's tables by name, and what recognises their records. Both are set when the rule is loaded.
    tables: ClassVar[Tables]
    records: ClassVar[Records]

    def __init__(self, owned: Mapping[str, Callable[[Path], bool]]) -> None:
        self._owned = owned
        self.extra_fields: Mapping[str, Collection[str]] = {}

    def check(self, source: Source) -> Iterable[Breach]:
        raise NotImplementedError

    @classmethod
    def prepare(cls) -> None:
        """Called once `tables` is set, for a rule that takes its triggers or its owners from them."""

    @classmethod
    def watch(cls, fields: Iterable[str]) -> None:
        """Makes these fields the triggers, in every spelling."""
        cls.triggers = frozenset(spelling for name in fields for spelling in field_spellings(name))

    def record(self, field: Field, table: str | None = None) -> Record | None:
        """The record that has this field, if its object is one of the contract's, or of one table."""
        profile = self.records.profiles.named.get(table or "")
        if profile and profile.rules_out(field.name, field.holder):
            return None
        found = self.records.of(field)
        return found if found and table in (None, found.table.name) else None

    def is_declared(self, table: str, name: str) -> bool:
        """Whether the contract has a field, or the team has added it under [extra_fields]."""
        return bool(self.tables[table].field_for(name)) or folded(name) in self.extra_fields.get(table, ())

    def is_outside(self, owner: str, source: Source) -> bool:
        """Whether an owner is configured, and this file is not among its paths."""
        return owner in self._owned and not self._owned[owner](source.path)

    @classmethod
    def rationale(cls) -> str:
        return inspect.cleandoc(cls.__doc__ or "")
