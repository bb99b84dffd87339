"""Keeps `--assume-tz` from converting a time twice.

Local text does not say whether it has been converted, so the journals of the earlier migrations do. A
database holds its journal, and every copy of it does too. A file is often copied without its journal, so
there the form is the evidence: what is local text already is taken as converted, unless the user says not.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from driftgate.migrate.times import is_extended_json, is_local_text, local_text, read_time
from driftgate.stores.scratch import Index
from driftgate.values import Record

_TIMES_IN_MEMORY = 200_000
_ANY_FIELD = "*"


class Conversions:
    """The times that earlier migrations converted. `journal` is their decoded lines, the oldest first."""

    def __init__(self, journal: Iterable[Record], trusts_local_text: bool) -> None:
        self._trusts_local_text = trusts_local_text
        self._converted: Index[None] = Index(_TIMES_IN_MEMORY)
        header: Record = {}
        source: Record = {}
        for line in journal:
            if "table" not in line:
                header = line
                continue
            # An added record follows the one that it was made from.
            source = line if line["before"] else source or line
            self._note(line, source, header)

    def _note(self, entry: Record, source: Record, header: Record) -> None:
        """A run that assumed no zone converted only the instants, but may have moved a converted time."""
        before, is_assumed = entry["before"] or {}, header.get("assumed_zone")
        of_instants = () if is_assumed else _local_times(source["before"], header.get("zone"))
        for field, value in (entry["after"] or {}).items():
            for text in filter(is_local_text, leaves(value)) if value != before.get(field) else ():
                origin = _name(source["table"], source["record"], _ANY_FIELD, text)
                if is_assumed or text in of_instants or origin in self._converted:
                    for name in (field, _ANY_FIELD):
                        self._converted[_name(entry["table"], entry["record"], name, text)] = None

    def includes(self, table: str, key: str | None, field: str, value: Any, moment: datetime) -> bool:
        """`field` is the top-level one, and `moment` what the value reads as."""
        if self._trusts_local_text and is_local_text(value):
            return True
        return _name(table, key, field, local_text(moment)) in self._converted


def leaves(value: Any) -> Iterator[Any]:
    if type(value) in (dict, list) and not is_extended_json(value):
        for item in value.values() if type(value) is dict else value:
            yield from leaves(item)
    else:
        yield value


def _local_times(record: Record | None, zone: str | None) -> set[str]:
    """What the record's instants are in that zone."""
    texts = set()
    for moment in map(read_time, leaves(record)):
        if zone and moment and moment.tzinfo:
            with suppress(OverflowError):
                texts.add(local_text(moment.astimezone(ZoneInfo(zone))))
    return texts


def _name(table: str, key: str | None, field: str, text: str) -> str:
    return f"{text} {table} {field} {key}"
