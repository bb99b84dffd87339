"""A contract's migration, as `migrations/<name>/transforms.py` declares it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from driftgate.errors import GateError
from driftgate.migrate.conversions import Conversions
from driftgate.migrate.draft import Draft, Field
from driftgate.stores.base import Store

# The option by which `--assume-tz` converts a file's local text too.
ALL_TIMES = "all-times"


@dataclass(frozen=True)
class Options:
    """What the user chose."""

    zone: ZoneInfo | None = None
    # Each `--option NAME[=VALUE]`; the value of a bare name is the empty string.
    chosen: Mapping[str, str] = field(default_factory=dict)
    # The zone in which times with no offset were written, when it is given.
    assumed_zone: ZoneInfo | None = None
    # The plan fills this in.
    conversions: Conversions | None = field(default=None, repr=False)

    @property
    def shifts_times(self) -> bool:
        """Whether a time may need converting although its form is right."""
        return self.assumed_zone not in (None, self.zone)

    def zone_of(self, draft: Draft, field: Field, value: Any, moment: datetime) -> ZoneInfo | None:
        """The zone to convert a value from, which reads as a naive `moment`. None keeps its wall clock."""
        name = field if isinstance(field, str) else str(field[0])
        is_done = self.conversions and self.conversions.includes(draft.table, draft.key, name, value, moment)
        return self.assumed_zone if self.shifts_times and not is_done else None


@dataclass(frozen=True)
class Transform:
    """`function(draft, facts)` mends one record of the table.

    `skip_valid` names a file in the contract's `schemas` folder: a record that it accepts is not passed in.
    """

    table: str
    function: Callable[[Draft, Any], None]
    skip_valid: str | None = None


@dataclass(frozen=True, kw_only=True)
class Migration:
    transforms: Sequence[Transform]
    # The clauses that it mends or reports on.
    clauses: Sequence[str]
    # Reads the store before anything changes. Its result is the `facts` of every transform.
    survey: Callable[[Store, Options], Any] = lambda store, options: options
    # The names that `--option` accepts, each with a phrase that says what it does.
    options: Mapping[str, str] = field(default_factory=dict)
    # Clauses about derived data, which the changes may put out of date. That is reported, not rolled back.
    outdates: Sequence[str] = ()
    # Whether the contract stores times with no offset. Transforms then ask `Options.zone_of` about each.
    local_times: bool = False
    # Whether the steps that come from tables.yaml run after these transforms.
    declared_steps: bool = True

    def check_options(self, options: Options) -> None:
        known = dict(self.options)
        if self.local_times:
            known[ALL_TIMES] = "in a file, --assume-tz also converts the times that have the right form"
        for name in options.chosen.keys() - known.keys():
            offered = "; ".join(f"{option} ({effect})" for option, effect in known.items())
            raise GateError(f"this migration has no option {name}", f"it has {offered or 'none'}")
