"""The three layers of a title: rich text with tags and dates, rich text without them, and plain text."""

from typing import Any

from reference_impl.errors import Refusal
from reference_impl.events import slate

LAYERS = ("fullTitle", "colorTitle", "simpleTitle")
_MENTIONS = frozenset({"tag", "dateMention"})


def normalize_title(title: object) -> dict[str, Any] | None:
    """Fill the missing layers from the richest one given. A layer that is given is never rewritten."""
    if isinstance(title, str):
        title = {"simpleTitle": title}
    if not isinstance(title, dict) or not all(isinstance(title.get(layer), str | None) for layer in LAYERS):
        raise Refusal("INVALID_FIELD", "a title is a string, or an object whose layers are strings")
    given = {key: value for key, value in title.items() if value not in (None, "")}
    rich = given.get("fullTitle") or given.get("colorTitle")
    if not rich and "simpleTitle" not in given:
        return None
    full = (slate.parse(rich) or slate.from_text(rich)) if rich else slate.from_text(given["simpleTitle"])
    color = slate.without(full, _MENTIONS) or slate.from_text("")
    derived = {
        "fullTitle": slate.dump(full),
        "colorTitle": slate.dump(color),
        "simpleTitle": slate.to_text(color).strip(),
    }
    return {layer: text for layer, text in derived.items() if text} | given


def edited_title(stored: dict[str, Any], given: object) -> object:
    return given
