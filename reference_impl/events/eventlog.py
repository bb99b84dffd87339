"""An event's body. The Slate document is the truth; plain text is derived from it."""

from typing import Any

from selectolax.lexbor import LexborHTMLParser

from reference_impl.errors import Refusal
from reference_impl.events import slate

_BLOCKS = "p, div, li, h1, h2, h3, h4, h5, h6, blockquote, pre, tr, br"


def normalize_eventlog(eventlog: object) -> dict[str, Any]:
    """Accepts an EventLog object, or a string of Slate JSON, HTML or plain text."""
    if isinstance(eventlog, dict):
        return eventlog
    if not isinstance(eventlog, str):
        raise Refusal("INVALID_FIELD", "an eventlog is an object, or a string of Slate JSON, HTML or text")
    if blocks := slate.parse(eventlog):
        return {"slateJson": eventlog, "plainText": slate.to_text(blocks)}
    is_html = eventlog.lstrip().startswith("<") and eventlog.rstrip().endswith(">")
    blocks = slate.from_text(html_to_text(eventlog) if is_html else eventlog)
    original = {"html": eventlog} if is_html else {}
    return {"slateJson": slate.dump(blocks), "plainText": slate.to_text(blocks)} | original


def html_to_text(html: str) -> str:
    page = LexborHTMLParser(html)
    page.strip_tags(["head", "script", "style"])
    for block in page.css(_BLOCKS):
        block.insert_after("\n")
    return (page.text() or "").strip()
