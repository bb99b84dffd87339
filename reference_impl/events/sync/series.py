"""A series is a master and its occurrences. A write to the master would reach every one of them."""

from zoneinfo import ZoneInfo

from reference_impl.events.rules.types import Record
from reference_impl.events.sync.copies import Copy, Owner
from reference_impl.events.sync.graph_times import local_time
from reference_impl.events.sync.inbound import from_graph

WHOLE_SERIES = "it names a whole series, which sync never changes or deletes; use one of its occurrences"


def is_master(item: Record) -> bool:
    return item.get("type") == "seriesMaster"


def stands_for(owner: Owner, copy: Copy, occurrence: Record, zone: ZoneInfo) -> bool:
    """Whether a copy that names the master means this occurrence. A series has at most one a day."""
    start = from_graph(occurrence, copy.container, zone).get("startTime")
    # An exception keeps the time at which the series had planned it.
    if isinstance(planned := occurrence.get("originalStart"), str) and not occurrence.get("isAllDay"):
        start = local_time(planned, None, zone)
    return bool(start and start[:10] == (copy.seen or owner.record).get("startTime", "")[:10])
