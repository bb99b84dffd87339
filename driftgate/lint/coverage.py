"""Which clauses the rules enforce."""

from collections.abc import Iterator

from driftgate.catalog import Catalog, Contract
from driftgate.lint.loading import load_rules


def enforcers(catalog: Catalog, contract: Contract) -> Iterator[tuple[str, str]]:
    for name, rule in load_rules(catalog.roots).items():
        if rule.clause.startswith(f"{contract.name}."):
            yield rule.clause, name
