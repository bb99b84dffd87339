"""Which rules, cases, audit checks and migrations enforce each clause."""

from collections import defaultdict
from importlib import import_module

from driftgate.catalog import Catalog, Contract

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
