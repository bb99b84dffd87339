"""Which list of a file is which table. Apps prefix their keys, so a name alone often does not tell."""

import re
from collections.abc import Mapping

from driftgate.stores.files.layout import BARE
from driftgate.stores.tables import Outline, Table, match_tables, only_candidate

_WORD_START = re.compile(r"(?<![^\W_])(?=[^\W_])|(?<=[a-z0-9])(?=[A-Z])")


def match_lists(
    tables: Mapping[str, Table], outline: Outline, given: Mapping[str, str], file_name: str, is_chosen: bool
) -> dict[str, str]:
    """`is_chosen` says that the user named the contract, so that a bare list needs no marks."""
    if not tables:
        return {}
    main = next(iter(tables.values()))
    if list(outline) == [BARE]:
        best = max(tables.values(), key=lambda table: table.likeness(outline[BARE]))
        is_named = any(map(main.is_named, re.split(r"[^a-zA-Z]+", file_name)))
        return {best.name: BARE} if is_chosen or is_named or best.likeness(outline[BARE]) else {}
    matched = match_tables(tables, outline, given)
    if main.name not in matched:
        alike = [name for name in outline if main.likeness(outline[name]) and name not in matched.values()]
        if candidates := [name for name in alike if _prefix(main, name) is not None] or alike:
            matched[main.name] = only_candidate(main, candidates)
    if stored := matched.get(main.name):
        # Its neighbours are named like it, or lie beside it under their own names.
        prefixes = {_prefix(main, stored), stored[: stored.rfind(".") + 1]} - {None}
        for table in tables.values():
            if neighbours := [name for name in outline if _prefix(table, name) in prefixes]:
                matched.setdefault(table.name, neighbours[0])
    return matched


def _prefix(table: Table, stored_name: str) -> str | None:
    """What precedes the table's name, when the stored name ends with it."""
    starts = (found.start() for found in _WORD_START.finditer(stored_name))
    return next((stored_name[:start] for start in starts if table.is_named(stored_name[start:])), None)
