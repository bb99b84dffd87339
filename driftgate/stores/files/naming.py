"""Which list of a file is which table. Apps prefix their keys, so a name alone often does not tell."""

import re
from collections.abc import Collection, Mapping

from driftgate.fields.model import Table
from driftgate.stores.files.layout import BARE
from driftgate.stores.matching import Outline, match_tables, only_candidate

_WORD_START = re.compile(r"(?<![^\W_])(?=[^\W_])|(?<=[a-z0-9])(?=[A-Z])")
_WORD_END = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<=[a-z0-9])(?=[A-Z])")
# An object may be a map with long texts for keys, and the search for a name in one is quadratic.
_LONGEST_NAME = 200


def match_lists(
    tables: Mapping[str, Table], outline: Outline, given: Mapping[str, str], file_name: str, is_chosen: bool
) -> dict[str, str]:
    """`is_chosen` says that the user named the contract, so that a bare list needs no marks."""
    if not tables:
        return {}
    main = next(iter(tables.values()))
    if list(outline) == [BARE]:
        return _match_bare(tables, outline[BARE], file_name, is_chosen)
    matched = match_tables(tables, outline, given)
    if main.name not in matched:
        alike = [name for name in outline if main.likeness(outline[name]) and name not in matched.values()]
        ranks = {name: _rank(tables, main, name) for name in alike}
        if candidates := [name for name in alike if ranks[name] == max(ranks.values())]:
            matched[main.name] = only_candidate(main, candidates)
    if stored := matched.get(main.name):
        # Its neighbours are named like it, or after it, or lie beside it under their own names.
        usual = {_affixes(main, stored), (f"{stored}.", ""), (stored[: stored.rfind(".") + 1], "")} - {None}
        for table in tables.values():
            if neighbours := [name for name in outline if _affixes(table, name) in usual]:
                matched.setdefault(table.name, neighbours[0])
    return matched


def _match_bare(
    tables: Mapping[str, Table], keys: Collection[str], file_name: str, is_chosen: bool
) -> dict[str, str]:
    """A list with no name of its own is known by its marks, or else by the name of its file."""
    main, words = next(iter(tables.values())), [file_name, *re.split(r"[^a-zA-Z]+", file_name)]

    def evidence(table: Table) -> tuple[int, bool, int]:
        is_named = (table is main or table.is_known_by_name) and any(map(table.is_named, words))
        return table.likeness(keys), is_named, len(table.fields_among(keys)) if table.is_known_by_name else 0

    best = max(tables.values(), key=evidence)
    return {best.name: BARE} if is_chosen or any(evidence(best)[:2]) else {}


def named_alike(model: Table, stored_name: str, table: str) -> str | None:
    """The name for a new table: `shop-activities` beside `shop-events`."""
    if not (affixes := _affixes(model, stored_name)):
        return None
    prefix, suffix = affixes
    word = stored_name.removeprefix(prefix).removesuffix(suffix)
    if word[0].isupper():
        table = table.upper() if word.isupper() else table[0].upper() + table[1:]
    return prefix + table + suffix


def _rank(tables: Mapping[str, Table], main: Table, stored_name: str) -> int:
    """Highest for a name that ends with the main table's, and lowest for one that has another table's."""
    affixes = _affixes(main, stored_name)
    if affixes and not affixes[1]:
        return 2
    return 0 if any(_affixes(table, stored_name) for table in tables.values() if table is not main) else 1


def _affixes(table: Table, stored_name: str) -> tuple[str, str] | None:
    """What precedes and follows the table's name, when the stored name has it."""
    if len(stored_name) > _LONGEST_NAME:
        return None
    ends = [found.start() for found in _WORD_END.finditer(stored_name)]
    for end in reversed(ends):
        for start in (found.start() for found in _WORD_START.finditer(stored_name, 0, end)):
            if table.is_named(stored_name[start:end]):
                return stored_name[:start], stored_name[end:]
    return None
