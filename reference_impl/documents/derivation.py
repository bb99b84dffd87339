"""The fields that are derived from content_json."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from reference_impl.documents.markdown import text_as_markdown, to_markdown
from reference_impl.documents.nodes import Node
from reference_impl.documents.text import plain_text

Serializer = Callable[[Node], str]
_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Derived:
    text: str
    markdown: str
    markdown_error: dict[str, str] | None = None
    """The code and the message of a serializer's failure. `markdown` is then the escaped text."""


def derive(document: Node, serializer: Serializer = to_markdown) -> Derived:
    text = plain_text(document)
    try:
        return Derived(text, serializer(document))
    except Exception as failure:
        # Whatever is wrong with a serializer, the draft must still be saved.
        message = f"the Markdown is plain text, because its serializer failed: {failure}"
        _log.warning("ENCODING_FAILED: %s", message)
        return Derived(text, text_as_markdown(text), {"code": "ENCODING_FAILED", "message": message})
