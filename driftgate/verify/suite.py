"""Loads a contract's checks: `cases/**/*.yaml`, `properties/**/*.py` and `openapi.yaml`."""

from dataclasses import replace

from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.verify.cases import Tags, read_cases
from driftgate.verify.checks import Check
from driftgate.verify.conventions import read_conventions, require_clause
from driftgate.verify.http.checks import http_checks
from driftgate.verify.properties import generated_checks


def load_checks(contract: Contract, *, http: bool = False) -> list[Check]:
    conventions, tags = read_conventions(contract), _own_tags(contract)
    paths = sorted((contract.folder / "cases").rglob("*.y*ml"))
    checks: list[Check] = [case for path in paths for case in read_cases(path, conventions, tags)]
    for module in contract.root.load_all(contract.folder / "properties"):
        checks += [replace(check, conventions=conventions) for check in generated_checks(module)]
    if http:
        checks += http_checks(contract)
    seen: set[str] = set()
    for check in checks:
        place = f"{check.path}:{check.line}"
        if check.id in seen:
            raise GateError(f"{place}: the id {check.id} is used twice", "give each check its own id")
        seen.add(check.id)
        for clause in check.clauses:
            require_clause(contract, clause, place)
    return checks


def _own_tags(contract: Contract) -> Tags:
    """Each function in the `__all__` of the contract's `tags.py` is a YAML tag of its cases."""
    return {
        name.replace("_", "-"): getattr(module, name)
        for module in contract.root.load_all(contract.folder / "tags")
        for name in getattr(module, "__all__", ())
    }
