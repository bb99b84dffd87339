"""Which cases, properties and HTTP checks enforce each clause."""

from collections.abc import Iterator

from driftgate.catalog import Catalog, Contract
from driftgate.verify.suite import load_checks


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    for check in load_checks(contract, http=True):
        for clause in check.clauses:
            yield clause, check.id
