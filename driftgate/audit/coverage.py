"""Which audit checks enforce each clause."""

from collections.abc import Iterator

from driftgate.audit.loading import load_checks
from driftgate.catalog import Catalog, Contract


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    pairs = [(clause, check.name) for check in load_checks(contract) for clause in check.clauses]
    tables = contract.tables.values()
    pairs += [(rule.clause, f"table {table.name}") for table in tables if (rule := table.rule("exists"))]
    return iter(dict.fromkeys(pairs))
