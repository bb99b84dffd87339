"""The tags that this contract's cases add to YAML."""

from typing import Any

from driftgate.verify import has, one_of, satisfying, unordered

from .model import without_repeats

__all__ = ["entries", "upcoming"]


def upcoming(alerts: list[Any]) -> Any:
    """These notifications in any order, and perhaps their repeats."""
    wanted = unordered(alerts)
    return satisfying(
        f"{wanted.description}, but for repeats", lambda pending: wanted.accepts(without_repeats(pending))
    )


def entries(unfinished: list[Any]) -> Any:
    """An outbox with these entries in any order, beside any that are done. Those may have been purged."""
    wanted, done = unordered(unfinished), one_of(has(state="done"))
    return satisfying(
        f"{wanted.description}, but for those that are done",
        lambda outbox: wanted.accepts([entry for entry in outbox if not done.accepts(entry)]),
    )
