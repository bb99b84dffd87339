"""Documents and their history. Every change of content goes through `_write`."""

import json
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, Engine

from reference_impl.clock import Clock
from reference_impl.documents import search, store
from reference_impl.documents.derivation import Serializer, derive
from reference_impl.documents.markdown import to_markdown
from reference_impl.documents.nodes import Node, check_nodes, kind
from reference_impl.documents.patches import unified_diff
from reference_impl.documents.records import (
    Actor,
    Document,
    DocumentSummary,
    Hit,
    Selection,
    SelectionRange,
    SelectionRef,
    Version,
    VersionSummary,
)
from reference_impl.documents.rewriting import rewrite
from reference_impl.documents.selections import replace_selection, selection_text
from reference_impl.documents.text import plain_text, text_hash
from reference_impl.errors import Refusal
from reference_impl.stable_json import stable_json
from reference_impl.transactions import Transactions, check_storable

QUIET_TIME = timedelta(seconds=1)
# Someone who never pauses must not go unsaved.
LONGEST_WAIT = timedelta(seconds=30)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EMPTY: Node = {"type": "doc", "content": [{"type": "paragraph"}]}
_LONGEST_QUERY = 1000


@dataclass(frozen=True)
class _Draft:
    content_json: str
    due: datetime
    deadline: datetime


class Documents:
    """Safe to call from several threads. Each write is stored whole, or not at all."""

    def __init__(
        self,
        engine: Engine,
        clock: Clock,
        *,
        new_id: Callable[[], str] = lambda: str(uuid.uuid4()),
        serializer: Serializer = to_markdown,
    ) -> None:
        self._clock = clock
        self._new_id = new_id
        self._serializer = serializer
        self._drafts: dict[str, _Draft] = {}
        self._transactions = Transactions(engine)
        with self._transactions.begin() as connection:
            store.prepare(connection)

    def create(self, project_id: str, title: str, content: Node | None = None) -> Document:
        check_storable(projectId=project_id, title=title)
        if not project_id:
            raise Refusal("INVALID_ARGUMENT", "projectId is empty: name the document's project")
        content_json = _serialized(_EMPTY if content is None else content)
        with self._transactions.begin() as connection:
            blank = Document(self._new_id(), project_id, title, "", 0, {}, "", "")
            return self._write(connection, blank, content_json, "user", "create")

    def get(self, document_id: str) -> Document:
        with self._transactions.begin() as connection:
            return store.document(connection, document_id)

    def in_project(self, project_id: str) -> list[DocumentSummary]:
        """The latest change first."""
        with self._transactions.begin() as connection:
            return store.summaries(connection, project_id)

    def versions(self, document_id: str) -> list[VersionSummary]:
        """The newest first."""
        with self._transactions.begin() as connection:
            return store.history(connection, document_id)

    def version(self, document_id: str, version_id: str) -> Version:
        with self._transactions.begin() as connection:
            return store.version(connection, document_id, version_id)

    def search(self, project_id: str, query: str, limit: int = 20) -> list[Hit]:
        """The documents whose text has every word of the query, those with most occurrences first."""
        if limit < 1 or len(query) > _LONGEST_QUERY:
            raise Refusal(
                "INVALID_ARGUMENT", f"give a limit of 1 or more, and at most {_LONGEST_QUERY} characters"
            )
        with self._transactions.begin() as connection:
            found = store.with_terms(connection, project_id, search.required_terms(query))
        counted = [(count, each) for each in found if (count := search.occurrences(each[2], query))]
        counted.sort(key=lambda pair: -pair[0])
        return [
            Hit(document_id, title, search.snippet(text, query))
            for _, (document_id, title, text) in counted[:limit]
        ]

    def save(self, document_id: str, content: Node) -> Document:
        """A save by hand. It always adds a version, and takes the place of a waiting edit."""
        content_json = _serialized(content)
        with self._transactions.turn:
            with self._transactions.begin() as connection:
                current = store.document(connection, document_id)
                saved = self._write(connection, current, content_json, "user", "manual-save")
            self._drafts.pop(document_id, None)
        return saved

    def edit(self, document_id: str, content: Node) -> None:
        """Note what the editor now holds. `autosave` stores it once the edits pause."""
        content_json = _serialized(content)
        with self._transactions.begin() as connection:
            store.row(connection, document_id)
            now, waiting = self._now(), self._drafts.get(document_id)
            deadline = waiting.deadline if waiting else now + LONGEST_WAIT
            self._drafts[document_id] = _Draft(content_json, min(now + QUIET_TIME, deadline), deadline)

    def autosave(self, *, everything: bool = False) -> None:
        """Store the edits that are due: call this from a timer, and with `everything` before exiting.

        An edit that cannot be stored keeps waiting, and its error is raised once the others are done.
        So is ENCODING_FAILED, although that edit is stored, with plain text as its Markdown.
        """
        unsaved, degraded = [], []
        with self._transactions.turn:
            for document_id, draft in list(self._drafts.items()):
                if everything or draft.due <= self._now():
                    try:
                        with self._transactions.begin() as connection:
                            error = self._with_draft(connection, document_id).markdown_error
                        del self._drafts[document_id]
                        if error:
                            degraded.append(
                                Refusal(error["code"], f"{document_id} is saved, but {error['message']}")
                            )
                    except Refusal as failure:
                        unsaved.append(failure)
        if failures := unsaved + degraded:
            raise failures[0]

    def restore(self, document_id: str, version_id: str) -> Document:
        content = self.version(document_id, version_id).content_json
        return self._change(document_id, lambda _: content, "user", f"restore:{version_id}")

    def select(self, document_id: str, selected: SelectionRange) -> Selection:
        """The text of a range as the user sees it, and the evidence that `apply` will ask for."""
        with self._transactions.turn:
            draft = self._drafts.get(document_id)
            content = json.loads(draft.content_json) if draft else self.get(document_id).content_json
        text = selection_text(content, selected.start, selected.end)
        return Selection(text, SelectionRef(selected, text_hash(text)))

    def apply(self, document_id: str, run_id: str, evidence: SelectionRef, replacement: str) -> Document:
        """Put an AI's text in the place of a selection."""
        check_storable(replacement=replacement)
        selected = evidence.selection_range

        def replace(current: Document) -> Node:
            return replace_selection(
                current.content_json, selected.start, selected.end, evidence.selection_text_hash, replacement
            )

        return self._change(document_id, replace, "ai", _ai_reason(run_id))

    def apply_patch(self, document_id: str, run_id: str, base_hash: str, patch: str) -> Document:
        """Apply an AI's unified diff of the text that the document had at the content hash `base_hash`."""
        check_storable(patch=patch)

        def patch_text(current: Document) -> Node:
            if base_hash != current.content_hash:
                raise Refusal(
                    "CONFLICT", "the document has changed since the patch was made: run the skill again"
                )
            # Release 1.0 stored no line for an empty summary, so a patch of its text counts other lines.
            if current.content_text != plain_text(current.content_json):
                raise Refusal("CONFLICT", "the stored text is out of date: save, and run the skill again")
            return rewrite(current.content_json, patch)

        return self._change(document_id, patch_text, "ai", _ai_reason(run_id))

    def _change(
        self, document_id: str, change: Callable[[Document], Node], actor: Actor, reason: str
    ) -> Document:
        with self._transactions.turn:
            with self._transactions.begin() as connection:
                current = self._with_draft(connection, document_id)
                saved = self._write(connection, current, _serialized(change(current)), actor, reason)
            self._drafts.pop(document_id, None)
        return saved

    def _with_draft(self, connection: Connection, document_id: str) -> Document:
        """The document, once its waiting edit is stored. The caller drops that edit after the commit."""
        current, draft = store.document(connection, document_id), self._drafts.get(document_id)
        if draft is None or text_hash(draft.content_json) == current.content_hash:
            return current
        return self._write(connection, current, draft.content_json, "auto", "autosave")

    def _write(
        self, connection: Connection, old: Document, content_json: str, actor: Actor, reason: str
    ) -> Document:
        derived = derive(json.loads(content_json), self._serializer)
        now = (self._now() - _EPOCH) // timedelta(milliseconds=1)
        content = {
            "content_json": content_json,
            "content_text": derived.text,
            "content_md": derived.markdown,
            "content_hash": text_hash(content_json),
        }
        row = {"id": old.id, "project_id": old.project_id, "title": old.title, "updated_at": now, **content}
        origin = {
            "id": self._new_id(),
            "document_id": old.id,
            "created_at": now,
            "actor": actor,
            "reason": reason,
        }
        diff = {"diff_format": "unified_text", "diff_text": unified_diff(old.content_text, derived.text)}
        store.put_document(connection, row, is_new=not old.content_hash)
        store.add_version(connection, origin | content | diff)
        store.reindex(
            connection, old.id, search.index_terms(old.content_text), search.index_terms(derived.text)
        )
        return store.record(Document, row | {"markdown_error": derived.markdown_error})

    def _now(self) -> datetime:
        """In UTC, because arithmetic in the user's zone goes wrong when the clocks change."""
        return self._clock.now().astimezone(UTC)


def _serialized(content: Node) -> str:
    check_nodes(content)
    if kind(content) != "doc":
        raise Refusal("INVALID_ARGUMENT", "contentJson must be a whole document, whose type is doc")
    content_json = stable_json(content)
    # JSON text escapes a NUL, but the fields derived from it would hold the character itself.
    if "\\u0000" in content_json.replace("\\\\", ""):
        raise Refusal("INVALID_ARGUMENT", "contentJson holds NUL: remove it")
    return content_json


def _ai_reason(run_id: str) -> str:
    check_storable(runId=run_id)
    if not run_id:
        raise Refusal("INVALID_ARGUMENT", "runId is empty: name the run that made the suggestion")
    return f"ai-apply:{run_id}"
