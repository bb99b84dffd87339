"""Loads a contract's checks: `cases/**/*.yaml`, `properties/**/*.py` and `openapi.yaml`."""

from driftgate.catalog import Contract
from driftgate.errors import GateError, suggestion
from driftgate.verify.cases import read_cases
from driftgate.verify.checks import Check
from driftgate.verify.http.checks import http_checks
from driftgate.verify.properties import generated_checks


def load_checks(contract: Contract, *, http: bool = False) -> list[Check]:
    checks: list[Check] = [
        case for path in sorted((contract.folder / "cases").rglob("*.y*ml")) for case in read_cases(path)
    ]
    for module in contract.root.load_all(contract.folder / "properties"):
        checks += generated_checks(module)
    if http:
        checks += http_checks(contract)
    seen: set[str] = set()
    for check in checks:
        place = f"{check.path}:{check.line}"
        if check.id in seen:
            raise GateError(f"{place}: the id {check.id} is used twice", "give each check its own id")
        seen.add(check.id)
        for clause in check.clauses:
            if clause not in contract.clauses:
                hint = suggestion(clause, contract.clauses, "define it under clauses/")
                raise GateError(f"{place}: {contract.name} has no clause {clause}", hint)
    return checks
