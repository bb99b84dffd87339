"""The contracts and their clauses, read from `contracts/<name>/` under each content root."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from driftgate.content import BUNDLED, ContentRoot
from driftgate.errors import GateError, suggestion
from driftgate.fields.loader import read_tables
from driftgate.fields.model import Tables
from driftgate.fields.wording import wording
from driftgate.findings import Finding, Severity
from driftgate.tailoring import Tailoring
from driftgate.textfiles import conform, require_version
from driftgate.yamlfiles import read_yaml

FORMAT_VERSION = 1
Prose = Annotated[str, msgspec.Meta(min_length=1)]


class Clause(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    id: Annotated[str, msgspec.Meta(pattern=r"^[a-z][a-z0-9_]*\.[a-z0-9]+(-[a-z0-9]+)*$")]
    level: Literal["must", "should"]
    statement: Prose
    reason: Prose
    remedy: Prose

    @property
    def severity(self) -> Severity:
        return "error" if self.level == "must" else "warning"

    def finding(self, message: str, **place: Any) -> Finding:
        return Finding(self.id, self.severity, message, **place)


class _Manifest(msgspec.Struct, forbid_unknown_fields=True):
    version: int
    summary: Prose


@dataclass(frozen=True)
class Contract:
    name: str
    root: ContentRoot

    @property
    def folder(self) -> Path:
        return self.root.folder / "contracts" / self.name

    @cached_property
    def summary(self) -> str:
        path = self.folder / "contract.yaml"
        data = read_yaml(path)
        if isinstance(data, dict):
            require_version(data.get("version"), FORMAT_VERSION, path)
        return conform(data, _Manifest, path, "it holds `version` and `summary`").summary

    @cached_property
    def clauses(self) -> dict[str, Clause]:
        _ = self.summary  # Refuses a format that this release cannot read.
        written = _read_clauses(self.name, self.folder / "clauses")
        return written | _derived_clauses(self.tables, written)

    @cached_property
    def tables(self) -> Tables:
        """Empty for a contract that says nothing of stored data. The first is the contract's main table."""
        return read_tables(self.folder)


class Catalog:
    """The bundled contracts and a team's own. Each is read when it is first asked for."""

    def __init__(self, extra_roots: Iterable[Path] = ()) -> None:
        self.roots = [BUNDLED, *(ContentRoot(folder.resolve()) for folder in extra_roots)]
        self.tailoring = Tailoring()
        self.contracts: dict[str, Contract] = {}
        for root in self.roots:
            for manifest in sorted(root.folder.glob("contracts/*/contract.yaml")):
                name = manifest.parent.name
                if name in self.contracts or name == "driftgate":
                    raise GateError(f"{manifest.parent}: the name {name} is taken", "rename that folder")
                self.contracts[name] = _bundled(name) if root == BUNDLED else Contract(name, root)

    def contract(self, name: str) -> Contract:
        if name not in self.contracts:
            hint = suggestion(name, self.contracts, f"choose from {', '.join(self.contracts)}")
            raise GateError(f"there is no contract named {name}", hint)
        return self.contracts[name]

    def select(self, names: Sequence[str]) -> list[Contract]:
        """The named contracts, or all of them when none is named."""
        return [self.contract(name) for name in dict.fromkeys(names or self.contracts)]

    def clause(self, clause_id: str) -> Clause:
        owner = self.contracts.get(clause_id.partition(".")[0])
        clauses = owner.clauses if owner else self.own_clauses
        if clause_id not in clauses:
            known = [known for contract in self.contracts.values() for known in contract.clauses]
            hint = suggestion(clause_id, known, "`driftgate clauses` lists them")
            raise GateError(f"there is no clause {clause_id}", hint)
        return clauses[clause_id]

    def enforces(self, clause_id: str) -> bool:
        """False when `[clauses]` turns the clause off, or `--clause` chooses others."""
        return self.tailoring.enforces(clause_id)

    @cached_property
    def own_clauses(self) -> dict[str, Clause]:
        """Clauses about the gate itself, such as a stale baseline entry."""
        return _read_clauses("driftgate", Path(__file__).with_name("clauses"))


@cache
def _bundled(name: str) -> Contract:
    """Its files do not change while a process runs, so every catalog shares one reading of them."""
    return Contract(name, BUNDLED)


def _read_clauses(contract: str, folder: Path) -> dict[str, Clause]:
    clauses: dict[str, Clause] = {}
    for path in sorted(folder.glob("*.y*ml")):
        hint = "list clauses, each with id, level, statement, reason and remedy"
        for clause in conform(read_yaml(path), list[Clause], path, hint):
            if not clause.id.startswith(f"{contract}."):
                raise GateError(f"{path}: {clause.id} is not of this contract", f"begin it with {contract}.")
            if clause.id in clauses:
                raise GateError(f"{path}: {clause.id} is defined twice", "give each clause its own id")
            clauses[clause.id] = clause
    return clauses


def _derived_clauses(tables: Tables, written: dict[str, Clause]) -> dict[str, Clause]:
    """A clause for each declared rule that names none."""
    derived: dict[str, Clause] = {}
    rules = [(table, rule) for table in tables.values() for rule in table.all_rules()]
    for table, rule in rules:
        if rule.clause not in written and rule.clause == rule.own_clause:
            statement, reason, remedy = wording(rule, table)
            # Invoice.LineId and InvoiceLine.Id come to one id.
            if twin := derived.get(rule.clause):
                statement = f"{twin.statement} {statement}"
            derived[rule.clause] = Clause(rule.clause, "must", statement, reason, remedy)
    for _, rule in rules:
        if rule.clause not in written and rule.clause not in derived:
            hint = suggestion(rule.clause, [*written, *derived], "define it in the contract's clauses folder")
            raise GateError(f"{rule.origin}: the contract has no clause {rule.clause}", hint)
    return derived
