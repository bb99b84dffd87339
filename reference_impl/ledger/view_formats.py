"""The text of the two views. Whatever a person typed stays text in both."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any

from reference_impl.ledger.values import JsonObject

_MANIFEST_COLUMNS = (
    *("item_id", "item_type", "title", "status", "owner_user_id", "scope_json"),
    *("created_at", "created_by", "source"),
)
_INDEX_COLUMNS = ("item_id", "item_type", "title", "status", "owner_user_id", "created_at")
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# An underscore inside a word is inert. The last three would start a link in GitHub's dialect.
_MARKUP = re.compile(r"[\\`*\[\]|~$<>&]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|@", re.IGNORECASE)


def manifest_csv(items: Iterable[JsonObject]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_MANIFEST_COLUMNS)
    writer.writerows([_csv_cell(item.get(column)) for column in _MANIFEST_COLUMNS] for item in items)
    return text.getvalue()


def index_markdown(items: Iterable[JsonObject]) -> str:
    table = [
        _INDEX_COLUMNS,
        ["---"] * len(_INDEX_COLUMNS),
        *([_markdown_cell(item.get(column)) for column in _INDEX_COLUMNS] for item in items),
    ]
    rows = "".join(f"| {' | '.join(row)} |\n" for row in table)
    return f"# Logbook\n\nRendered from the ledger, newest first. Do not edit.\n\n{rows}"


def _csv_cell(value: Any) -> Any:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, sort_keys=True)
    is_formula = isinstance(value, str) and re.match(r"[\t\r]|\s*[=+\-@]", value)
    return f"'{value}" if is_formula else value


def _markdown_cell(value: Any) -> str:
    line = " ".join(str(value or "").splitlines())
    return _MARKUP.sub(lambda found: _ENTITIES.get(found[0], f"\\{found[0]}"), line)
