"""One name in its several spellings."""

import re
from functools import lru_cache


@lru_cache(4096)
def folded(name: str) -> str:
    """The same for `due_date`, `dueDate` and `DueDate`."""
    return re.sub(r"[\W_]", "", name).lower()


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])_([a-z])", lambda found: found[1].upper(), name)


def kebab_case(name: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", snake_case(name)))
