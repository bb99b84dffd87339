"""The forms in which a declared field may hold a time."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from driftgate.fields.syntax import TimeName

# These are written so that Python, PostgreSQL and JSON Schema all read them alike.
_DAY = "(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31"
_DATE = f"[12][0-9][0-9][0-9]-(?:{_DAY})"
_CLOCK = "(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
_MOMENT = f"{_DATE}T{_CLOCK}(?:[.][0-9]+)?"
_SQL_MOMENT = _MOMENT.replace("T", " ")
_ZONE = "(?:Z|[+-](?:0[0-9]|1[0-4]):[0-5][0-9])"

_ANY_DATE = r"\d{4}-\d\d-\d\d"
_ANY_CLOCK = r"([01]\d|2[0-3]):\d\d"
_ISO = rf"(?i){_ANY_DATE}T{_ANY_CLOCK}(:\d\d([.,]\d+)?)?"
_ISO_ZONE = r"(Z|[+-]\d\d(:?[0-5]\d)?)"
_SQL = rf"{_ANY_DATE} {_ANY_CLOCK}:\d\d(\.\d+)?"
# As seconds this is in the year 5138, and as milliseconds in 1973.
MOST_SECONDS = 10**11


class TimeForm(NamedTuple):
    # Completes "this should be".
    wanted: str
    holds: Callable[[Any], bool]
    # A regular expression for nearly all the texts of this form, and for no other. It leaves out 29 February.
    # None for a form that is a number.
    usual: str | None


def _real_time(shape: str) -> Callable[[Any], bool]:
    matches = re.compile(shape, re.ASCII).fullmatch

    def holds(value: Any) -> bool:
        if type(value) is not str or not matches(value):
            return False
        try:
            datetime.fromisoformat(value[:11] + value[11:].replace(" ", "").upper())
        except ValueError:
            return False
        return True

    return holds


def is_whole(value: Any) -> bool:
    """As in JSON, where 2.0 is 2."""
    return type(value) is int or (type(value) is float and value.is_integer())


TIME_FORMS = {
    "local": TimeForm(
        "a real time as YYYY-MM-DD HH:mm:ss",
        _real_time(rf"{_ANY_DATE} {_ANY_CLOCK}:\d\d"),
        f"{_DATE} {_CLOCK}",
    ),
    "utc": TimeForm(
        "a real time as YYYY-MM-DDTHH:mm:ssZ",
        _real_time(rf"{_ANY_DATE}T{_ANY_CLOCK}:\d\d(\.\d+)?Z"),
        f"{_MOMENT}Z",
    ),
    "offset": TimeForm("a real ISO 8601 time with an offset", _real_time(_ISO + _ISO_ZONE), _MOMENT + _ZONE),
    "iso": TimeForm("a real ISO 8601 time", _real_time(f"{_ISO}{_ISO_ZONE}?"), f"{_MOMENT}{_ZONE}?"),
    "sql": TimeForm(
        "a real time as YYYY-MM-DD HH:mm:ss, with or without a fraction", _real_time(_SQL), _SQL_MOMENT
    ),
    "sql-offset": TimeForm(
        "a real time as YYYY-MM-DD HH:mm:ss with an offset",
        _real_time(f"{_SQL} ?{_ISO_ZONE}"),
        f"{_SQL_MOMENT} ?{_ZONE}",
    ),
    "date": TimeForm("a real date as YYYY-MM-DD", _real_time(_ANY_DATE), _DATE),
    "epoch-ms": TimeForm("milliseconds since the epoch", is_whole, None),
    "epoch-s": TimeForm(
        "seconds since the epoch",
        lambda value: type(value) in (int, float) and abs(value) <= MOST_SECONDS,
        None,
    ),
}


def is_count(form: str) -> bool:
    """Whether a time in this form is a number, and not text."""
    return TIME_FORMS[form].usual is None


def is_time(value: Any, form: TimeName) -> bool:
    """Whether the value is a real time in this form."""
    return TIME_FORMS[form].holds(value)
