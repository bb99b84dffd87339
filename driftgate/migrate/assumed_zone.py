"""Warns when the times that have no offset may not be in the zone that a migration takes them to be in."""

from collections.abc import Callable, Iterable, Iterator

from driftgate.migrate.conversions import leaves
from driftgate.migrate.migration import ALL_TIMES, Options
from driftgate.migrate.times import is_local_text
from driftgate.stores.base import Store
from driftgate.values import Record

_UTC = ("UTC", "Etc/UTC")


def zone_doubts(store: Store, options: Options, past: Callable[[], Iterable[Record]]) -> list[str]:
    """There are none once a migration has assumed a zone: the user has settled the matter."""
    doubts = list(_doubts(store, options))
    return [] if doubts and any(line.get("assumed_zone") for line in past()) else doubts


def _doubts(store: Store, options: Options) -> Iterator[str]:
    is_utc = options.zone and options.zone.key in _UTC
    if not options.assumed_zone and not is_utc and (evidence := store.utc_evidence()):
        yield (
            f"times with no offset keep their wall clock, but they may be in UTC, since {evidence}; "
            "if so, add --assume-tz UTC"
        )
    if options.shifts_times and not store.holds_its_journal and ALL_TIMES not in options.chosen:
        values = (
            leaf for table in store.tables for record in store.records(table) for leaf in leaves(record)
        )
        if example := next(filter(is_local_text, values), None):
            yield (
                f"times of the form {example} are taken to be converted already; "
                f"if they are in {options.assumed_zone} too, add --option {ALL_TIMES}"
            )
