"""The stored time format, across zones and changes of the clock."""

from datetime import datetime
from zoneinfo import ZoneInfo

from driftgate.verify import Target, expect, holds, instant, one_of

from ..strategies import stored, zoned_instants


@holds("events.time-format", uses=["events.format_time"], when=zoned_instants)
def formatting_gives_the_wall_clock(target: Target, when: tuple[str, datetime]) -> None:
    zone, moment = when
    target.reset(tz=zone)
    text = target.call("events.format_time", instant=moment.isoformat(timespec="milliseconds"))
    expect(text, stored(moment.astimezone(ZoneInfo(zone))))


@holds("events.time-format", uses=["events.format_time", "events.parse_time"], when=zoned_instants)
def parsing_and_formatting_round_trip(target: Target, when: tuple[str, datetime]) -> None:
    zone, moment = when
    local = moment.astimezone(ZoneInfo(zone)).replace(microsecond=0)
    target.reset(tz=zone)
    parsed = target.call("events.parse_time", text=stored(local))
    expect(parsed, one_of(instant(local.replace(fold=0)), instant(local.replace(fold=1))))
    expect(target.call("events.format_time", instant=parsed), stored(local))
