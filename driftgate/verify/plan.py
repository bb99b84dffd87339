"""Chooses the checks of a run, and puts them in order."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from driftgate.catalog import Catalog, Contract
from driftgate.enforcement import clause_named
from driftgate.errors import GateError, suggestion
from driftgate.findings import Severity
from driftgate.verify.checks import Check
from driftgate.verify.http.checks import HttpCheck
from driftgate.verify.http.credentials import Credentials, is_url
from driftgate.verify.options import Options
from driftgate.verify.suite import load_checks


class Planned(NamedTuple):
    contract: Contract
    check: Check
    # Those of the check's clauses that this run enforces, at the severity that the team gives them.
    clauses: dict[str, Severity]

    @property
    def name(self) -> str:
        return f"{self.contract.name}/{self.check.id}"


def plan(catalog: Catalog, options: Options) -> list[Planned]:
    """The selected checks, also those none of whose clauses is enforced."""
    if http := is_url(options.target):
        # First, since a header without its quotes turns into a contract's name, which an error would print.
        Credentials(options.target, options.headers)
    every = [
        _planned(catalog, contract, check)
        for contract in catalog.select(options.contracts)
        for check in load_checks(contract, http=http)
    ]
    # Schemathesis adjusts Hypothesis, so a property would draw other inputs after it than alone.
    every.sort(key=lambda item: isinstance(item.check, HttpCheck))
    if not every:
        raise GateError("nothing was checked: there are no cases or properties", "add one under cases/")
    wanted = [_selector(name, every, catalog) for name in options.cases]
    return [item for item in every if not wanted or _is_selected(item, wanted)]


def _selector(name: str, every: Sequence[Planned], catalog: Catalog) -> str:
    """The name itself if it selects a check, or else the clause of the lint rule that has that name."""
    if any(_is_selected(item, [name]) for item in every):
        return name
    with suppress(GateError):
        clause = clause_named(catalog, name).id
        if any(clause in item.check.clauses for item in every):
            return clause
    otherwise = "`driftgate explain CLAUSE` lists ids; those under http/ need a URL as the target"
    hint = suggestion(name, [item.check.id for item in every], otherwise)
    raise GateError(f"there is no case {name}", hint)


def _planned(catalog: Catalog, contract: Contract, check: Check) -> Planned:
    enforced = {
        clause: catalog.tailoring.severity(clause, contract.clauses[clause].severity)
        for clause in filter(catalog.enforces, check.clauses)
    }
    gravest = [clause for clause in enforced if enforced[clause] == "error"] or enforced
    return Planned(contract, replace(check, minor=frozenset(check.clauses) - set(gravest)), enforced)


def _is_selected(item: Planned, wanted: Sequence[str]) -> bool:
    """By its id, with or without the contract, by a group that the id begins with, or by a clause."""
    names = (f"{item.name}/", f"{item.check.id}/")
    return any(
        prefix in item.check.clauses or name.startswith(f"{prefix.rstrip('/')}/")
        for prefix in wanted
        for name in names
    )
