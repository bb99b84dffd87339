"""A declaration on its way to `tables.yaml`, with what its source said that it cannot say."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from driftgate.fields.names import folded

# The keys of one field or table, as `tables.yaml` has them.
Keys = dict[str, Any]
_PLAIN = re.compile(r"(?!(?i:true|false|null|yes|no|on|off|y|n)\Z)[^\W\d][\w.-]*")


@dataclass
class Declaration:
    tables: list[Keys] = field(default_factory=list)
    # For each thing that was not carried over, the tables and fields that have it.
    omitted: dict[str, dict[str, None]] = field(default_factory=dict)
    # Whether the source shows that its times with no offset may have a fraction, or be in UTC.
    has_sql_times: bool = False

    def omit(self, what: str, place: str) -> None:
        self.omitted.setdefault(what, {})[place] = None

    def add_unique(self, table: Keys, names: list[str]) -> None:
        if set(names) == set(table.get("key", ())):
            return
        if len(names) == 1:
            table["fields"][names[0]]["unique"] = True
        elif names not in table.setdefault("unique", []):
            table["unique"].append(names)

    def settle(self) -> None:
        """Drop what cannot be declared. Until now, `references` is a table and its fields, if named."""
        self.tables = list(self._distinct({table["name"]: table for table in self.tables}, "").values())
        fields = [rules for table in self.tables for rules in table["fields"].values()]
        # What an app does in one field it may do in the others, although they have whole seconds so far.
        if self.has_sql_times or any(rules.get("time") == "sql" for rules in fields):
            for rules in fields:
                rules |= {"time": "sql"} if rules.get("time") == "local" else {}
        keys = {table["name"]: table.get("key", []) for table in self.tables}
        for table in self.tables:
            if whole := [names for names in table.pop("unique", ()) if table["fields"].keys() >= set(names)]:
                table["unique"] = whole
            for name, rules in table["fields"].items():
                target, named = rules.pop("references", (None, []))
                if len(key := keys.get(target, [])) == 1 and named in ([], key):
                    rules["references"] = target
                elif target:
                    self.omit("a reference to something other than a table's key", f"{table['name']}.{name}")

    def _distinct(self, named: dict[str, Keys], prefix: str, key: Iterable[str] = ()) -> dict[str, Keys]:
        """Of two names that are one to a declaration, the key's stays, or else the first."""
        first = {folded(name): name for name in key if name in named}
        for name, keys in named.items():
            if not folded(name) or first.setdefault(folded(name), name) != name:
                self.omit("a name that differs from another only in case or punctuation", prefix + name)
            while "items" in keys:
                keys = keys["items"]
            if "fields" in keys:
                keys["fields"] = self._distinct(keys["fields"], f"{prefix}{name}.", keys.get("key", ()))
        return {name: keys for name, keys in named.items() if first.get(folded(name)) == name}

    def omissions(self) -> list[str]:
        return [f"{what}: {', '.join(places)}" for what, places in self.omitted.items()]

    def as_yaml(self) -> str:
        lines = ["version: 2", "tables:"]
        for table in self.tables:
            first, *rest = _entries({key: table[key] for key in sorted(table, key="fields".__eq__)})
            lines += [f"  - {first}", *(f"    {line}" for line in rest)]
        if self.omitted:
            lines += ["", "# Not carried over from the source:"]
            for line in self.omissions():
                lines += textwrap.wrap(_escaped(line), 108, initial_indent="# - ", subsequent_indent="#   ")
        return "\n".join(lines) + "\n"


def _entries(mapping: Keys) -> Iterator[str]:
    """A line for each field, unless it has fields of its own."""
    for key, value in mapping.items():
        if isinstance(value, dict) and value and (key == "fields" or "fields" in value):
            yield f"{_flow(key)}:"
            yield from (f"  {line}" for line in _entries(value))
        else:
            yield f"{_flow(key)}: {_flow(value)}"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str) and value.isprintable():
        return value if _PLAIN.fullmatch(value) else "'" + value.replace("'", "''") + "'"
    return _escaped(json.dumps(value, ensure_ascii=False))


def _escaped(text: str) -> str:
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in text)
