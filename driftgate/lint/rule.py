"""What a rule is, and how rules are found."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

from driftgate.content import ContentRoot
from driftgate.errors import GateError
from driftgate.lint.analysis.fields import Field
from driftgate.lint.analysis.flow import Origin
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
    # The keys of [lint.owners] that the rule reads. It runs only where one of them is configured.
    owners: ClassVar[Collection[str]] = ()
    # The function that rewrites call when none is configured, provided that the file already has it.
    helper: ClassVar[str | None] = None

    def __init__(self, owned: Mapping[str, Callable[[Path], bool]]) -> None:
        self._owned = owned

    def check(self, source: Source) -> Iterable[Breach]:
        raise NotImplementedError

    def is_outside(self, owner: str, source: Source) -> bool:
        """Whether an owner is configured, and this file is not among its paths."""
        return owner in self._owned and not self._owned[owner](source.path)

    @classmethod
    def rationale(cls) -> str:
        return inspect.cleandoc(cls.__doc__ or "")


def load_rules(roots: Iterable[ContentRoot]) -> dict[str, type[Rule]]:
    """The rules under these content roots, such as a catalog's, by name."""
    rules: dict[str, type[Rule]] = {}
    for root in roots:
        for module in root.load_all(root.folder / "lint_rules"):
            for rule in vars(module).values():
                if isinstance(rule, type) and issubclass(rule, Rule) and rule.__module__ == module.__name__:
                    _require_complete(rule, module.__file__)
                    if rules.setdefault(rule.name, rule) is not rule:
                        raise GateError(
                            f"{module.__file__}: the name {rule.name} is taken", "rename the rule"
                        )
    return dict(sorted(rules.items()))


def _require_complete(rule: type[Rule], path: str | None) -> None:
    missing = [name for name in ("name", "clause") if not isinstance(getattr(rule, name, None), str)]
    if missing or rule.check is Rule.check:
        raise GateError(
            f"{path}: {rule.__name__} has no `{[*missing, 'check'][0]}`",
            "give it a `name`, a `clause` and a method `check(self, source)`",
        )
    if isinstance(rule.triggers, str):
        raise GateError(f"{path}: the triggers of {rule.name} are one string", "list the words")
