"""Names, whichever way a language or a database spells them."""

import re
from functools import lru_cache

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")


@lru_cache(maxsize=1 << 14)
def words(name: str) -> tuple[str, ...]:
    """The lower-case words of a name: `savedAt`, `saved_at` and `SAVED_AT` give ("saved", "at")."""
    return tuple(word.lower() for word in _WORD.findall(name))


@lru_cache(maxsize=1 << 14)
def camel(name: str) -> str:
    """The spelling in which names are compared. Leading underscores stay."""
    first, *rest = words(name) or (name.lstrip("_"),)
    return "_" * (len(name) - len(name.lstrip("_"))) + first + "".join(map(str.capitalize, rest))


@lru_cache(maxsize=1 << 10)
def spellings(name: str) -> tuple[str, ...]:
    """The name as given, in camelCase and in snake_case. A class's name has one spelling."""
    if name[:1].isupper():
        return (name,)
    snake = "_" * (len(name) - len(name.lstrip("_"))) + "_".join(words(name))
    found = (name, camel(name), snake, snake.replace("date_time", "datetime"))
    return tuple(dict.fromkeys(filter(None, found)))


def vocabulary(text: str) -> frozenset[str]:
    """A set of names, written with spaces between them."""
    return frozenset(text.split())
