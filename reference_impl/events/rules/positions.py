"""The order of siblings. A move writes the moved event alone, when a number fits between its neighbours."""

from math import inf

from reference_impl.events.rules.types import Event


def in_order(siblings: list[Event]) -> list[Event]:
    """Those that were never placed come last, oldest first."""
    return sorted(siblings, key=lambda event: (event.get("position", inf), event["createdAt"], event["id"]))


def placed(moved: Event, others: list[Event], index: int | None) -> dict[str, float]:
    """The new positions, by id, that put an event at this index among its ordered siblings, or last."""
    index = len(others) if index is None else min(index, len(others))
    lower = others[index - 1].get("position", inf) if index else -inf
    upper = others[index].get("position", inf) if index < len(others) else inf
    if lower < moved.get("position", inf) < upper:
        return {moved["id"]: moved["position"]}
    for position in ((lower + upper) / 2, lower + 1, upper - 1, 0):
        if lower < position < upper:
            return {moved["id"]: position}
    renumbered = [*others[:index], moved, *(event for event in others[index:] if "position" in event)]
    return {event["id"]: place for place, event in enumerate(renumbered)}
