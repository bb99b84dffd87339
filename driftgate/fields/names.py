"""One name in its several spellings."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache


@lru_cache(4096)
def folded(name: str) -> str:
    """The same for `due_date`, `dueDate` and `DueDate`."""
    return re.sub(r"[\W_]", "", name).lower()


def near_miss(name: str, known: Iterable[str]) -> str | None:
    """The name that a slip has turned into this one. CountryId beside Country is none: it is too long."""
    alike = {folded(other): other for other in known if abs(len(folded(other)) - len(folded(name))) < 2}
    return next((alike[close] for close in get_close_matches(folded(name), alike, 1, 0.85)), None)


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])_([a-z])", lambda found: found[1].upper(), name)


def kebab_case(name: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", snake_case(name)))
