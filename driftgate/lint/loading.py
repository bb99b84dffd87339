"""Finds the rules: those under `lint_rules/`, and those that follow from each contract's tables."""

from collections.abc import Iterable, Iterator
from itertools import filterfalse

from driftgate.catalog import Catalog
from driftgate.content import BUNDLED, ContentRoot
from driftgate.errors import GateError
from driftgate.lint.analysis.records import Records
from driftgate.lint.declared import DeclaredRule
from driftgate.lint.demands import Demand, demands
from driftgate.lint.rule import Examples, Rule


def load_rules(roots: Iterable[ContentRoot]) -> dict[str, type[Rule]]:
    """The rules under these content roots, such as a catalog's, by name."""
    roots = list(roots)
    rules: dict[str, type[Rule]] = {}
    for path, rule in (each for root in roots for each in _written(root)):
        _require_complete(rule, path)
        if rules.setdefault(rule.name, rule) is not rule:
            raise GateError(f"{path}: the name {rule.name} is taken", "rename the rule")
    for contract in Catalog(root.folder for root in roots if root != BUNDLED).contracts.values():
        written = [rule for rule in rules.values() if rule.clause.startswith(f"{contract.name}.")]
        unclaimed = demanded = list(demands(contract.tables))
        for rule in written:
            if issubclass(rule, DeclaredRule):
                rule.demands = list(filter(rule.enforces, demanded))
                unclaimed = list(filterfalse(rule.enforces, unclaimed))
        derived = list(_derived(unclaimed, all(rule.is_default for rule in written)))
        records = Records(contract.tables.values())
        for rule in (*written, *derived):
            rule.tables, rule.records = contract.tables, records
            rule.prepare()
        rules |= {rule.name: rule for rule in derived}
    return dict(sorted(rules.items()))


def _derived(unclaimed: list[Demand], is_default: bool) -> Iterator[type[Rule]]:
    """A rule for each clause whose declared rules no written one enforces. It is named after the clause."""
    by_clause: dict[str, list[Demand]] = {}
    for demand in unclaimed:
        by_clause.setdefault(demand.rule.clause, []).append(demand)
    for clause, own in by_clause.items():
        valid, invalid = next(filter(None, map(Demand.examples, own)), (Examples(), Examples()))
        members = {
            "__doc__": "It follows from the rules that `tables.yaml` declares under this clause.",
            "name": clause,
            "clause": clause,
            "valid": valid,
            "invalid": invalid,
            "is_default": is_default,
            "demands": own,
        }
        yield type("DerivedRule", (DeclaredRule,), members)


def _written(root: ContentRoot) -> Iterator[tuple[str | None, type[Rule]]]:
    for module in root.load_all(root.folder / "lint_rules"):
        for rule in vars(module).values():
            if isinstance(rule, type) and issubclass(rule, Rule) and rule.__module__ == module.__name__:
                yield module.__file__, rule


def _require_complete(rule: type[Rule], path: str | None) -> None:
    missing = [name for name in ("name", "clause") if not isinstance(getattr(rule, name, None), str)]
    if missing or rule.check is Rule.check:
        raise GateError(
            f"{path}: {rule.__name__} has no `{[*missing, 'check'][0]}`",
            "give it a `name`, a `clause` and a method `check(self, source)`",
        )
    if isinstance(rule.triggers, str):
        raise GateError(f"{path}: the triggers of {rule.name} are one string", "list the words")
