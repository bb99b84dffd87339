"""What the stored values of one field show beyond doubt."""

import re
from collections import Counter
from collections.abc import Iterable
from math import isfinite
from typing import Any

from driftgate.drafting.declaration import Declaration, Keys
from driftgate.fields.names import snake_case
from driftgate.fields.times import TIME_FORMS, is_count

_TYPES = {str: "string", int: "number", float: "number", bool: "boolean", dict: "object", list: "array"}
# From the narrowest to the widest, so that a value counts under the first that it fits.
_TEXT_FORMS = ("date", "local", "sql", "sql-offset", "utc", "offset", "iso")
# A field whose values have both of these forms has the second.
_WIDER = {"local": "sql", "utc": "offset"}
# From 2001 to 2096.
_LIKELY_COUNTS = {"epoch-ms": range(10**12, 4 * 10**12), "epoch-s": range(10**9, 4 * 10**9)}
_TIME_WORD = re.compile(r"(^|[\W_])(at|on|date|time|datetime|timestamp|ts)($|[\W_])")
_TIME_TYPE = re.compile("(?i)date|timestamp")
# Fewer values than this may be text that happens to look like a time.
_ENOUGH = 10
NOT_FINITE = "a type, since a value is NaN or infinite"


class Observation:
    def __init__(self) -> None:
        self._types: Counter[str] = Counter()
        self._forms: Counter[str] = Counter()
        # A database's number may be NaN or infinite, and a declaration's may not.
        self.is_finite = True

    def add(self, values: Iterable[Any]) -> None:
        for value in values:
            if value is not None:
                self._types[_TYPES.get(type(value), "string")] += 1
                if type(value) is float and not isfinite(value):
                    self.is_finite = False
                if form := _time_form(value):
                    self._forms[form] += 1

    def type(self, declaration: Declaration, place: str) -> Keys:
        """Whole numbers so far do not show that there will be no fraction, so none is called an integer."""
        if len(self._types) > 1:
            declaration.omit("a type, since the values are of several", f"{place} ({_counted(self._types)})")
            return {}
        if not self.is_finite:
            declaration.omit(NOT_FINITE, place)
            return {}
        return {"type": next(iter(self._types))} if self._types else {}

    def has_others(self) -> bool:
        """Whether some value is no time."""
        return self._types.total() > self._forms.total()

    def time(self, declaration: Declaration, place: str, column_type: str = "") -> Keys:
        is_named_so = bool(_TIME_WORD.search(snake_case(f"{place.rpartition('.')[2]} {column_type}")))
        forms = Counter({form: n for form, n in self._forms.items() if is_named_so or not is_count(form)})
        others = self._types.total() - forms.total()
        if forms.total() <= others or not (is_named_so or forms.total() >= _ENOUGH):
            if _TIME_TYPE.match(column_type):
                why = "the values have none that can be declared" if self._types else "there is no value yet"
                declaration.omit(f"a time form, since {why}", place)
            return {}
        widest = {form for form in forms if _WIDER.get(form) not in forms}
        if not others and len(widest) == 1:
            return {"time": widest.pop()}
        found = _counted(forms + Counter(other=others))
        declaration.omit("a time form, since the values are in several", f"{place} ({found})")
        return {}


def _time_form(value: Any) -> str | None:
    if type(value) is int:
        return next((form for form, likely in _LIKELY_COUNTS.items() if value in likely), None)
    if type(value) is str and value[4:5] == "-":
        return next((form for form in _TEXT_FORMS if TIME_FORMS[form].holds(value)), None)
    return None


def _counted(counts: Counter[str]) -> str:
    return " and ".join(f"{count:,} {name}" for name, count in counts.most_common())
