"""The three layers of a title: rich text with tags and dates, rich text without them, and plain text."""

from collections.abc import Container

from reference_impl.errors import Refusal
from reference_impl.events.rules import html_text, slate
from reference_impl.events.rules.eventlog import text_of
from reference_impl.events.rules.types import Event, Record

LAYERS = ("fullTitle", "colorTitle", "simpleTitle")
UNTITLED = "Untitled"
_EXCERPT = 80


def normalize_title(title: object) -> Record | None:
    """Fill the missing layers from the richest one given. A layer that is given is never rewritten."""
    given = _given_layers(title)
    rich = given.get("fullTitle") or given.get("colorTitle")
    if not rich and "simpleTitle" not in given:
        return None
    full = _blocks(rich) if rich else slate.from_text(given["simpleTitle"])
    color = slate.without(full, _is_mention) or slate.from_text("")
    derived = {
        "fullTitle": slate.dump(full),
        "colorTitle": slate.dump(color),
        "simpleTitle": slate.to_text(color).strip(),
    }
    return {layer: text for layer, text in derived.items() if text} | given


def edited_title(stored: Record, title: object) -> Record | None:
    """Each editor changes its own layer. The others follow, and keep the mentions that it could not see."""
    given = _given_layers(title)
    # A layer that comes back as it was read says nothing about the edit.
    edit = {key: value for key, value in given.items() if key not in LAYERS or value != stored.get(key)}
    if not edit.keys() & LAYERS:
        is_emptied = isinstance(title, dict) and any(
            title.get(each) == "" and each in stored for each in LAYERS
        )
        return stored | edit if given.keys() & LAYERS and not is_emptied else None
    edited = normalize_title(edit) or {}
    if "fullTitle" not in edit:
        full = _blocks(edited["fullTitle"])
        for mention in _mentions(stored):
            full = slate.with_inline(full, mention)
        edited["fullTitle"] = slate.dump(full)
    return edited


def mentioned_tags(title: Record) -> list[str]:
    ids = (mention.get("tagId") for mention in _mentions(title))
    return list(dict.fromkeys(each.strip() for each in ids if isinstance(each, str) and each.strip()))


def without_tags(title: Record, tag_ids: Container[str]) -> Record:
    full = slate.without(_blocks(title["fullTitle"]), lambda node: str(node.get("tagId")).strip() in tag_ids)
    return title | {"fullTitle": slate.dump(full)}


def display_title(event: Event, view: str) -> str:
    """The layer that a view shows: Slate JSON, or plain text when there is no other. Only Plan shows tags."""
    title = _given_layers(event.get("title"))
    return next((title[layer] for layer in LAYERS[view != "plan" :] if layer in title), "")


def sync_title(event: Event) -> str:
    """Plain text, and never empty, since To Do refuses a task with no title."""
    title = normalize_title(event.get("title")) or {}
    if text := title.get("simpleTitle", "").strip():
        return str(text)
    body = text_of(event.get("eventlog")).strip() or str(event.get("description") or "").strip()
    return body.partition("\n")[0][:_EXCERPT].strip() or UNTITLED


def _given_layers(title: object) -> Record:
    if isinstance(title, str | None):
        title = {"fullTitle" if slate.parse(title or "") else "simpleTitle": title}
    if not isinstance(title, dict) or not all(isinstance(title.get(layer), str | None) for layer in LAYERS):
        raise Refusal("INVALID_FIELD", "a title is a string, or an object whose layers are strings")
    return {key: value for key, value in title.items() if value not in (None, "")}


def _blocks(rich: str) -> list[slate.Node]:
    """Older versions kept the rich layers as HTML."""
    if (blocks := slate.parse(rich)) is not None:
        return blocks
    return html_text.to_slate(rich) if html_text.is_html(rich) else slate.from_text(rich)


def _is_mention(node: slate.Node) -> bool:
    return node.get("type") in ("tag", "dateMention")


def _mentions(title: Record) -> list[slate.Node]:
    return list(filter(_is_mention, slate.elements(_blocks(title.get("fullTitle", "")))))
