"""A contract's `verify.yaml`: the choices that it leaves to a target, stated once for all its checks."""

from fnmatch import fnmatchcase
from typing import Any

import msgspec

from driftgate.catalog import Contract
from driftgate.errors import GateError, suggestion
from driftgate.textfiles import conform, require_version
from driftgate.yamlfiles import read_yaml

FORMAT_VERSION = 1


class ErrorCodes(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    # The clause that a refusal with another code counts against.
    clause: str
    # The codes that the check's own clause demands, by operation. A key may hold `*`.
    specified: dict[str, list[str]] = {}


class Creation(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Dotted paths into an operation's arguments and its result. `*` stands for each item of a list."""

    proposed: str
    returned: str


class Ids(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    created_by: dict[str, Creation] = {}
    # The keys under which an id or a list of ids may stand. Each may hold `*`.
    keys: list[str] = []


class Conventions(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    version: int = FORMAT_VERSION
    error_codes: ErrorCodes | None = None
    # The clause that counts when a target accepts a step that has `should_error`.
    should_error: str | None = None
    ids: Ids = msgspec.field(default_factory=Ids)
    # Whether a result may have keys that a case does not name, or the clause that they count against.
    extra_keys: bool | str = False

    def code_clause(self, op: str, code: Any) -> str | None:
        """The clause that asks for this code, when any refusal would satisfy the check's own."""
        if not self.error_codes:
            return None
        specified = self.error_codes.specified.items()
        is_specified = any(fnmatchcase(op, pattern) and code in codes for pattern, codes in specified)
        return None if is_specified else self.error_codes.clause

    @property
    def clauses(self) -> list[str]:
        named = [self.error_codes and self.error_codes.clause, self.should_error, self.extra_keys]
        return [clause for clause in named if isinstance(clause, str)]


def read_conventions(contract: Contract) -> Conventions:
    path = contract.folder / "verify.yaml"
    if not path.is_file():
        return Conventions()
    data = read_yaml(path)
    if isinstance(data, dict):
        require_version(data.get("version"), FORMAT_VERSION, path)
    hint = "it holds version, error_codes, should_error, ids and extra_keys"
    conventions = conform(data, Conventions, path, hint)
    for clause in conventions.clauses:
        require_clause(contract, clause, path)
    return conventions


def require_clause(contract: Contract, clause: str, place: object) -> None:
    if clause not in contract.clauses:
        hint = suggestion(clause, contract.clauses, "define it under clauses/")
        raise GateError(f"{place}: {contract.name} has no clause {clause}", hint)
