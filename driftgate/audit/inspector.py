"""The part of an audit that needs only one batch of records, and so can run in another process."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress, repeat
from typing import Any

from driftgate.audit.checks import Check, Problem, RecordCheck
from driftgate.audit.loading import applicable_checks
from driftgate.audit.relations import Relation
from driftgate.audit.schemas import sieve
from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.values import Record, digest

_NOT_AN_OBJECT = "driftgate.record-is-object"


# A record's offset and then its problem, as a plain tuple, which pickles quickly.
Offending = tuple[Any, ...]


@dataclass
class Inspection:
    keys: list[str | None]
    # The values of the fields that relations need.
    columns: dict[str, list[Any]]
    problems: list[Offending]
    # The names of the fields that occur.
    fields: set[str]
    digest: int

    def __len__(self) -> int:
        return len(self.keys)


class Inspector:
    def __init__(
        self, contract: Contract, table: str, checks: Sequence[Check], with_digest: bool = False
    ) -> None:
        self._contract, self._table, self._with_digest = contract, contract.tables[table], with_digest
        self._present = {name for check in checks for name in check.tables}
        checks = [check for check in checks if table in check.tables]
        self._fields = {field for check in checks if isinstance(check, Relation) for field in check.fields}
        self._fields.update(self._table.key if len(self._table.key) > 1 else ())
        self._checks = [
            (check.function, sieve(contract, check.skip_valid))
            for check in checks
            if isinstance(check, RecordCheck)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._contract, self._table.name, self._present, self._with_digest)

    def __call__(self, values: list[Any]) -> Inspection:
        records, problems = values, []
        if set(map(type, values)) != {dict}:
            records = [value if type(value) is dict else {} for value in values]
            problems = [
                (offset, *Problem(_NOT_AN_OBJECT, "this is not an object", None, value))
                for offset, value in enumerate(values)
                if type(value) is not dict
            ]
        strays = {problem[0] for problem in problems}
        for function, rejected in self._checks:
            offsets = rejected(records)
            if strays:
                offsets = [offset for offset in offsets if offset not in strays]
            chosen = records if len(offsets) == len(records) else map(records.__getitem__, offsets)
            found = list(map(function, chosen))
            problems += [
                (offset, *problem)
                for offset, some in compress(zip(offsets, found, strict=True), found)
                for problem in some
            ]
        fields: set[str] = set().union(*records)
        columns = {
            name: _column(records, name) if name in fields else [None] * len(records) for name in self._fields
        }
        checksum = digest(values) if self._with_digest else 0
        return Inspection(self._table.keys_of(values), columns, problems, fields, checksum)


def _restored(contract: Contract, table: str, present: Collection[str], with_digest: bool) -> Inspector:
    """Checks do not pickle, so another process finds them anew."""
    return Inspector(contract, table, applicable_checks(contract, present), with_digest)


def _column(records: list[Record], field: str) -> list[Any]:
    return list(map(dict.get, records, repeat(field)))


@contextmanager
def blaming_content(contract: Contract) -> Iterator[None]:
    """Names the file and line of a check or transform that raises."""
    try:
        yield
    except (GateError, OSError):
        raise
    except Exception as error:
        if origin := contract.root.origin(error):
            cause = ", ".join(
                [f"{origin}: {type(error).__name__}: {error}", *getattr(error, "__notes__", ())]
            )
            raise GateError(cause, "mend that check or transform; the store is unchanged") from error
        raise
