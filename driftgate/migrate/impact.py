"""What a migration means for the app's code. A report ends with it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from driftgate.findings import Absent, Report, plural
from driftgate.report.wording import first_few

Kind = Literal["added", "changed", "emptied", "dropped"]
# The table, the dotted field or None for the whole record, and the types of the value before and after.
Edit = tuple[str, str | None, type, type]

_FORMS: dict[type, str] = {
    str: "text",
    bool: "a boolean",
    int: "a number",
    float: "a number",
    list: "a list",
    dict: "an object",
    type(None): "null",
}


@dataclass
class Effect:
    """All that happens to one field, or to a table as a whole."""

    kind: Kind = "changed"
    # As the store spells it.
    name: str = ""
    # Phrases, such as "removed from 3 records".
    details: list[str] = field(default_factory=list)
    # What may depend on it, such as "the view agenda".
    dependants: list[str] = field(default_factory=list)


class Impact:
    """The plan counts the edits to records. A store's own code adds what it knows of names and schema."""

    def __init__(self) -> None:
        self._edits: Counter[Edit] = Counter()
        self._effects: dict[tuple[str, str | None], Effect] = {}

    def count(self, edits: Counter[Edit]) -> None:
        for (table, dotted, before, after), count in edits.items():
            name, _, inside = (dotted or "").partition(".")
            # Whatever happens inside it, the field itself is only rewritten.
            forms = (dict, dict) if inside else (before, after)
            self._edits[table, name or None, *forms] += count

    @property
    def places(self) -> list[tuple[str, str | None]]:
        """Each table and field that is affected so far. None stands for the table as a whole."""
        places = {*self._effects, *(edit[:2] for edit in self._edits)}
        return sorted(places, key=lambda place: (place[0], place[1] or ""))

    def of(self, table: str, field: str | None = None) -> Effect:
        return self._effects.setdefault((table, field), Effect())

    def fill(self, report: Report) -> None:
        entries = report.summary["impact"] = [self._entry(*place) for place in self.places]
        if entries:
            report.notes += ["For the app's developers:", *map(_line, entries)]

    def _entry(self, table: str, field: str | None) -> dict[str, Any]:
        effect = self.of(table, field)
        counts = {edit[2:]: count for edit, count in self._edits.items() if edit[:2] == (table, field)}
        return {
            "table": table,
            **({"field": field} if field else {}),
            "name": effect.name or (f"{table}.{field}" if field else table),
            "change": effect.kind,
            "details": [*_phrases(field, counts), *effect.details],
            "dependants": list(dict.fromkeys(effect.dependants)),
        }


def _phrases(field: str | None, counts: dict[tuple[type, type], int]) -> Iterator[str]:
    totals: Counter[str] = Counter()
    for (before, after), count in counts.items():
        old, new = _FORMS.get(before, "a value"), _FORMS.get(after, "a value")
        if Absent in (before, after):
            totals["added" if before is Absent else "removed"] += count
        else:
            totals["rewritten" if old == new else f"turned from {old} into {new}"] += count
    return (f"{plural(count, 'value' if field else 'record')} {what}" for what, count in totals.items())


def _line(entry: dict[str, Any]) -> str:
    details = f": {', '.join(entry['details'])}" if entry["details"] else ""
    dependants = f"; check {first_few(entry['dependants'])}" if entry["dependants"] else ""
    return f"  {entry['change']:8}{entry['name']}{details}{dependants}"
