"""What GitLab's notes and state events mean for a review."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from reference_impl.ledger.scm.sources import Note, Person, StateEvent
from reference_impl.ledger.values import JsonObject

_STATES = {"merged": "merge", "closed": "close", "reopened": "reopen"}
_VERDICTS = {"approved this merge request": "approve", "requested changes": "request_changes"}
_ASSIGNMENTS = {
    "assigned to": ("assign", "assignee"),
    "unassigned": ("unassign", "assignee"),
    "requested review from": ("assign", "reviewer"),
    "removed review request for": ("unassign", "reviewer"),
}
_NAME = r"@[\w.-]+"
_ASSIGNMENT = re.compile(rf"(?:^| and |, )({'|'.join(_ASSIGNMENTS)}) ({_NAME}(?:(?:,? and |, ){_NAME})*)")


@dataclass(frozen=True)
class ReviewEvent:
    source_event_id: str
    event_type: str
    at: datetime
    actor: Person | None
    payload: JsonObject


def review_events(notes: Iterable[Note], changes: Iterable[StateEvent]) -> list[ReviewEvent]:
    """Oldest first. The ids of state events are prefixed, since GitLab counts them apart from notes."""
    events = [event for note in notes for event in _events_of(note)]
    events += [
        ReviewEvent(f"state:{change.id}", _STATES[change.state], change.created_at, change.user, {})
        for change in changes
        if change.state in _STATES
    ]
    return sorted(events, key=lambda event: event.at)


def _events_of(note: Note) -> Iterator[ReviewEvent]:
    body = note.body or ""
    if event_type := _VERDICTS.get(body.strip()) if note.system else "comment":
        yield ReviewEvent(str(note.id), event_type, note.created_at, note.author, {"body": body})
        return
    # One note can name several people, in both directions. Other system notes quote titles and commits.
    for phrase, names in _ASSIGNMENT.findall(body) if body.startswith(tuple(_ASSIGNMENTS)) else []:
        event_type, role = _ASSIGNMENTS[phrase]
        for username in (name[1:] for name in re.findall(_NAME, names)):
            payload = {"username": username, "role": role}
            yield ReviewEvent(
                f"{note.id}:{event_type}:{username}", event_type, note.created_at, note.author, payload
            )
