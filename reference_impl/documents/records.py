"""What the service takes and gives. `msgspec.to_builtins` turns each into its form on the wire."""

from typing import Literal

import msgspec

from reference_impl.documents.nodes import Node

Actor = Literal["user", "auto", "ai"]


class _Record(msgspec.Struct, frozen=True, rename="camel", omit_defaults=True):
    pass


class DocumentSummary(_Record, frozen=True):
    id: str
    project_id: str
    title: str
    content_hash: str
    updated_at: int


class Document(DocumentSummary, frozen=True):
    content_json: Node
    content_text: str
    content_md: str
    markdown_error: dict[str, str] | None = None
    """Only in the reply to the write whose serializer failed."""


class VersionSummary(_Record, frozen=True):
    id: str
    document_id: str
    created_at: int
    actor: Actor
    reason: str
    content_hash: str


class Version(VersionSummary, frozen=True):
    content_json: Node
    content_text: str
    content_md: str
    diff_format: str
    diff_text: str


class Hit(_Record, frozen=True):
    id: str
    title: str
    snippet: str


class SelectionRange(_Record, frozen=True):
    start: int = msgspec.field(name="from")
    end: int = msgspec.field(name="to")


class SelectionRef(_Record, frozen=True):
    """The evidence of what a suggestion was made for."""

    selection_range: SelectionRange
    selection_text_hash: str


class Selection(_Record, frozen=True):
    text: str
    selection_ref: SelectionRef
