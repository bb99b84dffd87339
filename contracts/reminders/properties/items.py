"""Schedule items: how they are shown and found."""

import re
from datetime import datetime, timezone

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, satisfying, unordered

from ..model import MINUTE, START, create_item, offsets, text

# Design systems tint their greys. The bluest in common use has channels about this far apart.
_TINT = 40


def _is_grey(color: object) -> bool:
    if not isinstance(color, str) or not re.fullmatch(r"#[0-9a-fA-F]{6}", color):
        return False
    channels = bytes.fromhex(color[1:])
    return max(channels) - min(channels) <= _TINT and max(channels) > 0 and min(channels) < 255


@holds("reminders.archived-is-grey", uses=["reminders.display_color"])
def an_archived_event_is_grey(target: Target) -> None:
    item = {"id": "3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13", "title": "Review", "start_at": text(START)}
    for color in ("#FF8800", "#000000", "#ffffff", "#2196f3", None):
        archived = item | {"timezone": "UTC", "status": "archived", "metadata": {"color": color}}
        expect(target.call("reminders.display_color", item=archived), satisfying("a grey #RRGGBB", _is_grey))


def _at(minute: int, zone: timezone) -> datetime:
    return (START + minute * MINUTE).astimezone(zone)


@holds(
    "reminders.overlap-query",
    uses=["reminders.create_item", "reminders.overlapping"],
    spans=st.lists(
        st.tuples(st.integers(0, 6), st.none() | st.integers(1, 3), offsets), min_size=2, max_size=5
    ),
    window=st.tuples(st.integers(0, 6), st.integers(0, 3), offsets),
    examples=15,
)
def the_query_finds_what_touches_the_window(
    target: Target, spans: list[tuple[int, int | None, timezone]], window: tuple[int, int, timezone]
) -> None:
    opens, width, window_zone = window
    touching = []
    for start, length, zone in spans:
        item_id = create_item(target, _at(start, zone), _at(start + length, zone) if length else None)
        if start <= opens + width and (length is None or start + length >= opens):
            touching.append(has(id=item_id))
    bounds = {"window_start": opens, "window_end": opens + width}
    found = target.call("reminders.overlapping", **{k: text(_at(v, window_zone)) for k, v in bounds.items()})
    expect(found, unordered(touching))
