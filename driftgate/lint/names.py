"""Names, whichever way a language or a database spells them."""

import re
from functools import lru_cache

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_PREPOSITIONS = {"to", "for", "from", "by", "with", "of"}
_INFINITIVES = {
    "save",
    "update",
    "delete",
    "create",
    "sync",
    "add",
    "remove",
    "edit",
    "store",
    "insert",
    "send",
}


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


@lru_cache(maxsize=1 << 10)
def field_spellings(name: str) -> tuple[str, ...]:
    """A field's name as given, in camelCase, in snake_case and in PascalCase."""
    small = camel(name)
    found = (name, *spellings(small), small[:1].upper() + small[1:])
    return tuple(dict.fromkeys((*found, *(re.sub(r"Id$", "ID", each) for each in found))))


def singular(word: str) -> str:
    if word.endswith("ies"):
        return word[:-3] + "y"
    if word.endswith(("sses", "xes", "ches", "shes", "tuses")):
        return word[:-2]
    return word if word.endswith(("ss", "us")) else word.removesuffix("s")


@lru_cache(maxsize=1 << 14)
def singular_words(name: str) -> frozenset[str]:
    return frozenset(map(singular, words(name)))


@lru_cache(maxsize=1 << 14)
def subject(name: str) -> tuple[str, ...]:
    """What a name is about, in singular words: `order` in `ordersToSave`, `rowToOrder` and `orderById`."""
    parts = words(name)
    for index, word in enumerate(parts):
        if word in _PREPOSITIONS:
            is_conversion = word == "to" and not {*parts[index + 1 : index + 2]} & _INFINITIVES
            parts = parts[index + 1 :] if is_conversion else parts[:index]
            break
    return tuple(singular(word) for word in parts if not word.isdigit())


def vocabulary(text: str) -> frozenset[str]:
    """A set of names, written with spaces between them."""
    return frozenset(text.split())
