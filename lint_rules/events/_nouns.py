"""What a name is about."""

from collections.abc import Iterable
from functools import lru_cache

from driftgate.lint import vocabulary, words

_FILLERS = vocabulary(
    "data obj object dict list array map ref row rows record copy draft patch update updates changes input "
    "fields model table store service repo repository payload json sql v"
)
_VERBS = vocabulary(
    "save update delete create sync add remove edit store keep show send insert process upsert"
)


def subject(name: str) -> tuple[str, ...]:
    """The words that say what is meant: `event` in `eventToSave`, `rowToEvent` and `eventFromRow`."""
    parts = words(name)
    for index, word in enumerate(parts):
        if word == "to" and _VERBS.isdisjoint(parts[index + 1 : index + 2]):
            return parts[index + 1 :]
        if word in ("to", "for", "from", "by", "with", "in", "of"):
            return parts[:index]
    return parts


@lru_cache(maxsize=1 << 14)
def head(name: str) -> str:
    """The noun, in the singular: `updatedEvents` and `eventData` both give "event"."""
    parts = list(subject(name))
    while len(parts) > 1 and (parts[-1] in _FILLERS or parts[-1].isdigit()):
        parts.pop()
    noun = parts[-1] if parts else ""
    if noun.endswith("ies"):
        return noun[:-3] + "y"
    return noun if noun.endswith(("ss", "us")) else noun.removesuffix("s")


def mentions(names: Iterable[str], wanted: frozenset[str]) -> bool:
    return any(not wanted.isdisjoint(words(name)) for name in names)
