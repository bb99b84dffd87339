"""The events contract's operations in the adapter protocol. Importing an area's module offers them."""

from reference_impl.events.operations import (
    activities,
    embeddings,
    events,
    manners,
    rules,
    signals,
    structure,
    summaries,
    sync,
    tags,
    views,
)
from reference_impl.events.operations.offered import operations

__all__ = [
    "activities",
    "embeddings",
    "events",
    "manners",
    "operations",
    "rules",
    "signals",
    "structure",
    "summaries",
    "sync",
    "tags",
    "views",
]
