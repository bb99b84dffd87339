"""Matchers that compare by meaning. Cases use them as tags, such as `!body Notes`."""

import html
import json
import re
from typing import Any

from driftgate.verify import ABSENT, has, matching, one_of, satisfying

from .strategies import FIELDS

__all__ = ["body", "lacking", "only", "signed", "slate"]

SYNC_STATE = ("syncStatus", "lastSyncTime", "externalId", "externalMappings")
# The fields whose change is an edit.
CONTENT_FIELDS = tuple(
    name
    for name, field in FIELDS.items()
    if field.owner != "internal" and name not in ("updatedAt", *SYNC_STATE)
)


def slate_text(document: Any) -> str:
    """The characters of a Slate document, or of its JSON text, less the white space."""
    if isinstance(document, str):
        document = json.loads(document)
    if isinstance(document, list):
        return "".join(map(slate_text, document))
    return slate_text(document["children"]) if "children" in document else _unspaced(document["text"])


def slate(text: str) -> Any:
    """A Slate document with this text, however it is cut into nodes and whatever else they hold."""
    return satisfying(f"Slate text {text!r}", lambda found: _reading("slateJson", found) == _unspaced(text))


def body(text: str) -> Any:
    """An eventlog that has at least one of its three forms, and this text in each that it has."""

    def accepts(found: Any) -> bool:
        forms = [form for form in ("slateJson", "html", "plainText") if found.get(form)]
        return {_reading(form, found[form]) for form in forms} == {_unspaced(text)}

    return satisfying(f"an eventlog of {text!r}", lambda found: isinstance(found, dict) and accepts(found))


def signed(text: str) -> Any:
    """A description of this text, under which the app may have put its signature."""
    return matching(rf"{re.escape(text)}(\n.*)?")


def only(fields: dict[str, Any]) -> Any:
    """An event with these fields and no other content. It may have internal fields, and keys of its own."""
    defaults = {"deletedAt": None, "syncStatus": "local-only"}
    unset = dict.fromkeys((*CONTENT_FIELDS, *SYNC_STATE), ABSENT)
    return has(unset | {field: one_of(ABSENT, value) for field, value in defaults.items()} | fields)


def lacking(text: str) -> Any:
    """Any value, or none, that holds this text nowhere."""
    return one_of(
        ABSENT, satisfying(f"no {text!r}", lambda found: text not in json.dumps(found, ensure_ascii=False))
    )


def _reading(form: str, value: Any) -> str | None:
    try:
        if form == "slateJson":
            return slate_text(value)
        return _unspaced(html.unescape(re.sub("<[^>]*>", "", value)) if form == "html" else value)
    except (AttributeError, LookupError, TypeError, ValueError):
        return None


def _unspaced(text: str) -> str:
    return "".join(text.split())
