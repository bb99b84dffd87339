"""Merges a remote item into its event. Each side keeps its edits; where they meet, the later wins."""

from collections.abc import Iterable
from zoneinfo import ZoneInfo

from reference_impl.events.rules.facets import is_timeless_note
from reference_impl.events.rules.types import Event, Record
from reference_impl.events.sync.copies import Copy
from reference_impl.events.sync.outbound import email_of
from reference_impl.events.sync.parts import (
    ATTENDEES,
    BLOCK,
    BODY,
    DEADLINE,
    ORGANIZER,
    PARTS,
    Part,
    differing,
    picked,
    replaced,
    snapshot,
)
from reference_impl.events.sync.remote import Resource


def settle_unanswered(copy: Copy, theirs: Event, zone: ZoneInfo) -> None:
    """What an update wrote before its answer was lost is agreed, and must not pass for a remote edit."""
    attempt, remote = copy.unanswered or {}, snapshot(theirs, copy.resource, zone)
    for part in differing(copy.resource, attempt, copy.sent or {}):
        if _gist(part, attempt) == _gist(part, remote):
            copy.sent = replaced(copy.sent or {}, part.keys, attempt)
            copy.seen = replaced(copy.seen or {}, part.fields, theirs)
            copy.declined = [name for name in copy.declined if name != part.name]
    copy.unanswered = None


def lacking(parts: Iterable[Part], payload: Record, remote: Record) -> list[Part]:
    """The parts of a payload that an item does not hold. Outlook may reflow text and recase an address."""

    def essence(part: Part, side: Record) -> object:
        if part is BODY:
            return side.get("body", {}).get("content", "").split()
        if part is ATTENDEES:
            return {
                (each["emailAddress"]["address"].casefold(), each["type"])
                for each in side.get("attendees", [])
            }
        return _gist(part, side)

    return [part for part in parts if essence(part, payload) != essence(part, remote)]


def edited_parts(copy: Copy, theirs: Event, *, has_people: bool) -> list[Part]:
    """What changed remotely. What merely comes back as it was sent is no edit."""
    return [
        part
        for part in PARTS[copy.resource]
        if picked(theirs, part.fields) != picked(copy.seen or {}, part.fields)
        and (has_people or part not in (ATTENDEES, ORGANIZER))
    ]


def winning_parts(edited: list[Part], unsent: list[Part], event: Event, theirs: Event) -> list[Part]:
    """In a tie the local edit stays."""
    is_later = theirs["updatedAt"] > event["updatedAt"]
    return [part for part in edited if is_later or part not in unsent]


def changes(event: Event, theirs: Event, parts: list[Part], resource: Resource, zone: ZoneInfo) -> Event:
    """Only the fields of these parts are written, which is what protects every local one."""
    ours, remote = snapshot(event, resource, zone), snapshot(theirs, resource, zone)
    taken: Event = {}
    for part in parts:
        if part is ATTENDEES:
            taken["attendees"] = _attendees(event.get("attendees", []), theirs.get("attendees", [])) or None
        elif not _says_less(part, event, ours, remote):
            taken |= {field: theirs.get(field) for field in part.fields}
    return taken and taken | {"updatedAt": max(event["updatedAt"], theirs["updatedAt"])}


def _says_less(part: Part, event: Event, ours: Record, remote: Record) -> bool:
    """Whether the remote value is only what Graph makes of the local one."""
    if part is BLOCK and is_timeless_note(event):
        # A note gets a time only once someone has moved it away from its stand-in.
        return ours.get("start") == remote.get("start")
    return bool(part.keys) and _gist(part, ours) == _gist(part, remote)


def _gist(part: Part, payload: Record) -> object:
    """What Graph gives back unchanged. To Do drops a deadline's hour, and Outlook fills in people's names."""
    if part is DEADLINE:
        return payload.get("dueDateTime", {}).get("dateTime", "")[:10]
    if part is ATTENDEES:
        return {(each["emailAddress"]["address"], each["type"]) for each in payload.get("attendees", [])}
    return part.blank | picked(payload, part.keys)


def _attendees(ours: list[Record], theirs: list[Record]) -> list[Record]:
    """Graph never heard of a contact without an address, nor of what else the app knows about the others."""
    known = {email_of(contact).casefold(): contact for contact in ours if email_of(contact)}
    names = [contact.get("name") for contact in theirs]
    unsent = [contact for contact in ours if not email_of(contact) and contact.get("name") not in names]
    return [known.get(email_of(contact).casefold(), {}) | contact for contact in theirs] + unsent
