"""Between an owner's copies and its externalId and externalMappings."""

from reference_impl.events.rules.types import Record
from reference_impl.events.sync.copies import Copy, Owner
from reference_impl.events.sync.remote import CHOICES, Container


def named_items(owner: Owner) -> dict[tuple[str, str], Container]:
    """The container of each Outlook item that the record names, by resource and id, the main one first."""
    mapped = {_external_id(each): each["calendarId"] for each in owner.record.get("externalMappings", [])}
    named = {}
    for external_id in filter(None, (owner.record.get("externalId"), *mapped)):
        for resource in CHOICES:
            if (remote_id := external_id.removeprefix(f"outlook:{resource}:")) != external_id:
                unmapped = (each for each in owner.chosen(resource) if each not in mapped.values())
                named[str(resource), remote_id] = Container(
                    resource, mapped.get(external_id) or next(unmapped, "")
                )
    return named


def foreign_mappings(record: Record) -> list[Record]:
    """Those of other providers, which this sync leaves alone."""
    return [
        each for each in record.get("externalMappings", []) if not _external_id(each).startswith("outlook:")
    ]


def mapping_fields(owner: Owner) -> Record:
    before = {each["calendarId"]: each for each in owner.record.get("externalMappings", [])}
    ours = [before.get(copy.container_id, {}) | _mapping(copy) for copy in owner.live if copy.container_id]
    fields = {"externalMappings": foreign_mappings(owner.record) + ours or None}
    live_ids = [copy.external_id for copy in owner.live]
    if owner.kind == "activity" or owner.is_deleted or owner.record.get("externalId") in live_ids:
        return fields
    return fields | {"externalId": next(iter(live_ids), None)}


def _mapping(copy: Copy) -> Record:
    mapping = {"calendarId": copy.container_id}
    if copy.owner_kind == "activity":
        return mapping | {"provider": "outlook", "resource": "calendar", "externalId": copy.external_id}
    return (
        mapping
        | {"remoteEventId": copy.remote_id}
        | ({"resource": "todo"} if copy.resource == "todo" else {})
    )


def _external_id(mapping: Record) -> str:
    resource = mapping.get("resource", "calendar")
    return str(mapping.get("externalId") or f"outlook:{resource}:{mapping['remoteEventId']}")
