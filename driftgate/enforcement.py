"""Which rules, cases, audit checks and migrations enforce each clause."""

from collections import defaultdict
from importlib import import_module

from driftgate.catalog import Catalog, Clause, Contract
from driftgate.errors import GateError, suggestion

VERBS = ("lint", "verify", "audit", "migrate")


def enforcement(catalog: Catalog, contract: Contract) -> dict[str, dict[str, list[str]]]:
    """For each clause id, the names of its enforcers by verb.

    Each verb's `coverage.enforcers(catalog, contract)` yields pairs of a clause id and a name.
    """
    found: dict[str, dict[str, list[str]]] = {clause: defaultdict(list) for clause in contract.clauses}
    for verb in VERBS:
        for clause, name in import_module(f"driftgate.{verb}.coverage").enforcers(catalog, contract):
            found[catalog.clause(clause).id][verb].append(name)
    return {clause: dict(by_verb) for clause, by_verb in found.items()}


def clause_named(catalog: Catalog, name: str) -> Clause:
    """The clause with this id, or the one that the lint rule of this name enforces."""
    if "." in name:
        return catalog.clause(name)
    rules = import_module("driftgate.lint.loading").load_rules(catalog.roots)
    if name not in rules:
        known = [*rules, *(clause for contract in catalog.contracts.values() for clause in contract.clauses)]
        hint = suggestion(name, known, "`driftgate clauses` lists them")
        raise GateError(f"there is no clause or rule {name}", hint)
    return catalog.clause(rules[name].clause)
