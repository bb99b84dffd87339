"""An event's body. The Slate document is the truth; plain text and HTML are derived from it."""

import re

from reference_impl.errors import Refusal
from reference_impl.events.rules import html_text, slate
from reference_impl.events.rules.types import Event, Record

# A closing rule, and under it only lines that name the app.
_SIGNATURE = re.compile(r"(?:\A|\n)---(?:\r?\n(?=[^\n]*4DNote)[^\n]*+)+\s*\Z")


def normalize_eventlog(eventlog: object) -> Record | None:
    """Accepts an EventLog object, or a string of Slate JSON, HTML or plain text."""
    if isinstance(eventlog, dict):
        return _completed(eventlog)
    if not isinstance(eventlog, str):
        raise Refusal("INVALID_FIELD", "an eventlog is an object, or a string of Slate JSON, HTML or text")
    if (blocks := slate.parse(eventlog)) is not None:
        return from_blocks(blocks)
    if html_text.is_html(eventlog):
        return from_blocks(html_text.to_slate(eventlog)) | {"html": eventlog}
    return from_blocks(slate.from_text(eventlog))


def _completed(eventlog: Record) -> Record | None:
    document, html, text = (eventlog.get(form) for form in ("slateJson", "html", "plainText"))
    if not all(isinstance(form, str | None) for form in (document, html, text)):
        raise Refusal("INVALID_FIELD", "slateJson, html and plainText of an eventlog are strings")
    if document or not (html or text):
        return eventlog or None
    blocks = html_text.to_slate(html) if html else slate.from_text(str(text))
    return eventlog | {"slateJson": slate.dump(blocks)}


def from_blocks(blocks: list[slate.Node]) -> Record:
    forms = {"plainText": slate.to_text(blocks), "html": html_text.from_slate(blocks)}
    return {"slateJson": slate.dump(blocks)} | {form: text for form, text in forms.items() if text}


def blocks_of(eventlog: Record) -> list[slate.Node]:
    blocks = slate.parse(eventlog.get("slateJson") or "")
    return slate.from_text(eventlog.get("plainText") or "") if blocks is None else blocks


def text_of(eventlog: object) -> str:
    return slate.to_text(blocks_of(normalize_eventlog(eventlog or {}) or {}))


def refreshed(stored: Record, edited: Record) -> Record:
    """An editor changes slateJson and sends the other forms back as it read them: derive those again."""
    if edited.get("slateJson") == stored.get("slateJson"):
        return edited
    stale = [form for form in ("plainText", "html") if edited.get(form) == stored.get(form)]
    return from_blocks(blocks_of(edited)) | {key: value for key, value in edited.items() if key not in stale}


def html_to_text(html: str) -> str:
    return slate.to_text(html_text.to_slate(html))


def as_description(text: str) -> str:
    """The description is a text column, which holds neither NUL nor half an emoji."""
    return text.replace("\0", "").encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def redescribed(description: str, old_text: str, new_text: str) -> str | None:
    """The eventlog's new text, and under it the lines that were written elsewhere, such as in Outlook."""
    # Outlook changes the spaces in a line.
    own = {tuple(line.split()) for line in as_description(f"{old_text}\n{new_text}").split("\n")} - {()}
    others = (line for line in without_signature(description).split("\n") if tuple(line.split()) not in own)
    return "\n\n".join(filter(None, (as_description(new_text), "\n".join(others).strip()))) or None


def without_signature(description: str) -> str:
    return _SIGNATURE.sub("", description).rstrip()


def event_text(event: Event) -> str:
    """What search and summaries read: the title and the first body. A description only mirrors a log."""
    turn = "\n".join(event[field] for field in ("userQuestion", "aiResponse") if field in event)
    body = text_of(event.get("eventlog")).strip() or turn or without_signature(event.get("description", ""))
    return "\n".join(filter(None, [event.get("title", {}).get("simpleTitle"), body]))
