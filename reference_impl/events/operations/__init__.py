"""The events contract's operations in the adapter protocol. Importing an area's module offers them."""

from reference_impl.events.operations import activities, events, rules
from reference_impl.events.operations.offered import operations

__all__ = ["activities", "events", "operations", "rules"]
