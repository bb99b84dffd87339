"""What every kind of store offers, and what a user asks of one."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, Protocol, TypeVar

from driftgate.catalog import Catalog, Contract
from driftgate.errors import GateError, suggestion
from driftgate.fields.model import Table
from driftgate.fields.names import near_miss
from driftgate.fields.rules import listed
from driftgate.progress import tracked
from driftgate.stores.matching import Outline, claim, match_tables, resemblance
from driftgate.values import Record

_PROOF = (2, 0)
_MISTYPED_URL = re.compile(r"postgres(ql)?(\+\w+)?[:/].*:.*@")
_KEYWORD = re.compile(r"(?i)(.*[\s;])?(host|hostaddr|dbname|user|service|(ssl)?password)\s*=")
Result = TypeVar("Result")
Batches = Iterator[list[Any]]
Matcher = Callable[[Mapping[str, Table], Outline, Mapping[str, str]], dict[str, str]]


def is_keyword_string(location: str) -> bool:
    """Whether it is a connection string such as `host=db dbname=app`, and no path."""
    return bool(_KEYWORD.match(location)) and not os.path.isfile(location)  # noqa: PTH113 (never raises)


def is_address(location: str) -> bool:
    """Whether it says how to connect to a database, and so may hold a password."""
    return "://" in location or bool(_MISTYPED_URL.match(location)) or is_keyword_string(location)


class SeveralContracts(GateError):
    """The store holds tables of each of these contracts."""

    def __init__(self, store: str, names: list[str]) -> None:
        hint = f"run this once for each, with --contract {' and then --contract '.join(names)}"
        super().__init__(f"{store} holds the contracts {' and '.join(names)}", hint)
        self.names = names


class Filters(Protocol):
    """Lets a store pick out the records that may break a rule. Each method gives None where it cannot."""

    def invalid(self, table: str) -> Batches | None:
        """At least those that break a rule of their declared fields, other than for want of a column."""

    def repeated(self, table: str, fields: Sequence[str]) -> Batches | None:
        """At least those that share their values in the fields, or else their key, with another record."""

    def dangling(self, table: str, field: str, to: str) -> Batches | None:
        """Those whose field holds an id that no record of `to` has, and no other that holds an id."""


class Store(ABC):
    """The tables of one contract in one store, read-only. Each can be read any number of times."""

    # A path as the user would type it, or a URL without its password.
    name: str
    contract: Contract
    # Only those that the store has, in the order of their declaration.
    tables: Mapping[str, Table]
    # Whether a copy of the store has the journal of its migrations too.
    holds_its_journal = True

    @abstractmethod
    def read(self, table: str) -> Iterator[list[Any]]:
        """The table's records in batches, in the same order every time. A file may hold non-objects too."""

    @abstractmethod
    def count(self, table: str) -> int: ...

    @abstractmethod
    def referenced(self, table: str, keys: Collection[str]) -> set[str]:
        """Those of the table's keys that a foreign key, another table or any other stored value names."""

    def columns(self, table: str) -> Mapping[str, str] | None:
        """The type of each field's column. None where records are not laid out in columns."""
        return None

    def undeclared(self) -> Collection[str]:
        """The stored names of the tables that are not the contract's."""
        return ()

    def fields_of(self, undeclared: str) -> Collection[str]:
        """The columns or keys of one of those tables."""
        return ()

    def misfits(self, table: str) -> Mapping[str, str]:
        """The time fields whose column cannot hold their declared form, each with the column's type."""
        return {}

    def labels(self, table: str) -> Mapping[str, Collection[str]]:
        """For each field whose column has an enum type, the values that it can hold."""
        return {}

    def doubts(self, table: str) -> Mapping[str, str]:
        """The fields that are read on trust, each with the reason why they cannot be checked."""
        return {}

    def filters(self) -> Filters | None:
        return None

    def indexes(self, table: str) -> Collection[str]:
        return ()

    def utc_evidence(self) -> str | None:
        """Why its times with no offset may be in UTC, as a phrase: "it has Prisma's tables"."""
        return None

    def path_of(self, table: str) -> str:
        return self.name

    def line_of(self, table: str, position: int) -> int | None:
        """Where the record starts that `read` yields at this position, counted from 0."""
        return None

    def batches(self, table: str, label: str = "Reading") -> Iterator[list[Any]]:
        """Like `read`, with progress on a terminal. A table that the store lacks is empty."""
        if table in self.tables:
            yield from tracked(self.read(table), f"{label} {table}", lambda: self.count(table))

    def mapped(self, table: str, work: Callable[[list[Any]], Result], label: str) -> Iterator[Result]:
        """The work's result for each batch. It may be done in another process."""
        return map(work, self.batches(table, label))

    def records(self, table: str) -> Iterator[Record]:
        return filter(dict.__instancecheck__, chain.from_iterable(self.batches(table)))


@dataclass(frozen=True)
class StoreRequest:
    """A store as the command line and the configuration describe it."""

    # A file's path or a database URL, which may hold a password.
    location: str
    catalog: Catalog
    contract: str | None = None
    encoding: str | None = None
    # The stored name of a table, and for each table the column of a field, where they are not found.
    tables: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @property
    def is_database(self) -> bool:
        if is_address(self.location):
            return True
        try:
            # Reading from a pipe would use it up.
            if not Path(self.location).is_file():
                return False
            with Path(self.location).open("rb") as file:
                return file.read(16) == b"SQLite format 3\0"
        except OSError:
            return False

    def protect(self, output: Path | None) -> None:
        if output and output.resolve() == Path(self.location.removeprefix("sqlite:///")).resolve():
            raise GateError(f"the report would overwrite the store {output}", "give --output another file")

    def recognise(
        self, name: str, outline: Outline, match: Matcher = match_tables
    ) -> tuple[Contract, dict[str, str]]:
        """The contract that governs a store, and the stored name of each of its tables there."""
        found = []
        for contract, share in self._shares(outline).items():
            tables = contract.tables
            if unknown := set(self.tables) - set(tables):
                if self.contract:
                    hint = suggestion(min(unknown), tables, f"choose from {', '.join(tables)}")
                    raise GateError(f"the contract {contract.name} has no table {min(unknown)}", hint)
                continue
            matched = match(tables, share, self.tables)
            evidence = [
                (resemblance(table, at, share[at]), table.is_named(at))
                for table, at in ((tables[name], stored) for name, stored in matched.items())
                if (table.marks or table.is_known_by_name) and (share[at] or not table.is_alias(at))
            ]
            if evidence or (matched and self.contract):
                # A name with its marks is proof; among marks alone, the closest likeness wins.
                rank = max((_PROOF if like and named else (1, like) for like, named in evidence), default=())
                found.append((rank, contract, matched))
        best = [(contract, matched) for rank, contract, matched in found if rank == max(f[0] for f in found)]
        if not best:
            raise self._unrecognised(name)
        if len(best) == 1:
            self._check_columns(best[0][0])
            return best[0]
        names = [contract.name for contract, _ in best]
        places = [stored for _, matched in best for stored in matched.values()]
        if any(rank == _PROOF for rank, *_ in found) and len(set(places)) == len(places):
            raise SeveralContracts(name, names)
        raise GateError(f"{name} fits the contracts {' and '.join(names)}", "choose one with --contract")

    def _unrecognised(self, name: str) -> GateError:
        """A team's only table may have been renamed, so the tables that its contracts demand are named."""
        whose = f"the contract {self.contract}" if self.contract else "any contract"
        contracts = self.catalog.select([self.contract] if self.contract else [])
        needed = [table.name for each in contracts for table in each.tables.values() if table.rule("exists")]
        lack = f": it has no table {listed(needed[:5], 'or')}" if needed else ""
        return GateError(
            f"{name} has no records that are recognised as those of {whose}{lack}",
            "check that this is the right store; name its contract with --contract, "
            "and a table that has another name with --table TABLE=NAME",
        )

    def _check_columns(self, contract: Contract) -> None:
        for name, columns in self.columns.items():
            if not (table := contract.tables.get(name)):
                hint = suggestion(name, contract.tables, f"choose from {', '.join(contract.tables)}")
                raise GateError(f"`columns` names {name}, which is no table of {contract.name}", hint)
            # Under version 1, a check may read any field, declared or not.
            for each in columns if table.version > 1 else ():
                if not table.field_for(each) and (meant := near_miss(each, table.declared)):
                    raise GateError(
                        f"`columns` names {each}, which is no field of {name}", f"did you mean {meant}?"
                    )

    def _shares(self, outline: Outline) -> dict[Contract, Outline]:
        """For each contract, the collections to which no other has a better claim."""
        contracts = self.catalog.select([self.contract] if self.contract else [])
        shares: dict[Contract, dict[str, Collection[str]]] = {contract: {} for contract in contracts}
        for stored, fields in outline.items():
            claims = {each: claim(each, stored, fields) for each in contracts}
            for contract, strength in claims.items():
                if strength == max(claims.values()) or stored in self.tables.values():
                    shares[contract][stored] = fields
        return dict(shares)
