"""Which audit checks enforce each clause."""

from collections.abc import Iterator

from driftgate.audit.checks import load_checks
from driftgate.catalog import Catalog, Contract


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    return iter({(clause, check.name): None for check in load_checks(contract) for clause in check.clauses})
