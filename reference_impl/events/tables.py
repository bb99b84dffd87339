"""The tables of events, activities and what is derived from them."""

from sqlalchemy import Index

from reference_impl.events.activity_rules import ACTIVITY_FIELDS
from reference_impl.events.registry import FIELDS
from reference_impl.events.store import record_table

events = record_table(
    "events",
    FIELDS,
    Index("events_by_parent", "parentEventId"),
    Index("events_by_start", "startTime"),
    Index("events_by_external_id", "externalId"),
)
activities = record_table(
    "activities",
    ACTIVITY_FIELDS,
    Index("activities_by_host", "hostEventId"),
    Index("activities_by_start", "startTime"),
)
