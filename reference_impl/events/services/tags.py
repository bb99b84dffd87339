"""The tag dictionary. It reads events, and never writes to one."""

from collections import Counter
from collections.abc import Sequence

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.registry import Kind, check_types
from reference_impl.events.rules.times import stored_now
from reference_impl.events.rules.types import NewId, Record, set_fields
from reference_impl.events.services.events import EventService
from reference_impl.events.storage import tables
from reference_impl.events.storage.store import Records, Store

_FIELDS: dict[str, Kind] = {
    **dict.fromkeys(("id", "name", "parentId", "color", "emoji"), "text"),
    "calendarMapping": "object",
}


class Tags:
    def __init__(self, store: Store, clock: Clock, new_id: NewId, events: EventService) -> None:
        self._store = store
        self._clock = clock
        self._new_id = new_id
        self._events = events
        self._rows = Records(store, tables.tags)

    def find(self, *, include_deleted: bool = False) -> list[Record]:
        return [tag for tag in self._rows.find() if include_deleted or "deletedAt" not in tag]

    def get(self, tag_id: str) -> Record:
        tag = self._rows.get(id=tag_id)
        if not tag or "deletedAt" in tag:
            raise Refusal("NOT_FOUND", f"there is no tag {tag_id!r}")
        return tag

    def create(self, fields: Record) -> Record:
        with self._store.transaction():
            tag, now = self._edited({}, fields), stored_now(self._clock)
            tag = {"id": tag.get("id") or self._new_id("tag"), "createdAt": now, "updatedAt": now} | tag
            if self._rows.get(id=tag["id"]):
                raise Refusal("DUPLICATE_ID", f"the id {tag['id']!r} is taken")
            self._rows.add(tag)
            return tag

    def update(self, tag_id: str, changes: Record) -> Record:
        with self._store.transaction():
            before = self.get(tag_id)
            tag = self._edited(before, changes)
            if tag.get("id") != tag_id:
                raise Refusal("IMMUTABLE_FIELD", "the id of a tag never changes")
            if tag != before:
                tag["updatedAt"] = stored_now(self._clock)
                self._rows.replace(tag)
            return tag

    def delete(self, tag_id: str) -> None:
        """Events keep the id, and the tag's children move up a level."""
        with self._store.transaction():
            tag, now = self.get(tag_id), stored_now(self._clock)
            for child in self._rows.find(parentId=tag_id):
                self._rows.replace(child | {"parentId": tag.get("parentId"), "updatedAt": now})
            self._rows.replace(tag | {"deletedAt": now, "updatedAt": now})

    def usage(self) -> dict[str, int]:
        """How many live events, AI cards aside, have each tag."""
        events = (event for event in self._events.find() if not is_ai_card(event))
        counts = Counter(tag for event in events for tag in set(event.get("tags", [])))
        return {tag["id"]: counts[tag["id"]] for tag in self.find()}

    def default_calendars(self, tag_ids: Sequence[str]) -> list[str]:
        """The calendars that an editor suggests for these tags."""
        mappings = {tag["id"]: tag["calendarMapping"] for tag in self.find() if "calendarMapping" in tag}
        return list(dict.fromkeys(mappings[each]["calendarId"] for each in tag_ids if each in mappings))

    def _edited(self, before: Record, changes: Record) -> Record:
        given = {field: value for field, value in changes.items() if value != before.get(field)}
        check_types(set_fields(given), _FIELDS)
        trimmed = {field: value.strip() or None for field, value in given.items() if isinstance(value, str)}
        tag = set_fields(before | given | trimmed)
        if "name" not in tag:
            raise Refusal("INVALID_FIELD", "a tag needs a name")
        if "calendarMapping" in tag and not isinstance(tag["calendarMapping"].get("calendarId"), str):
            raise Refusal("INVALID_FIELD", "calendarMapping needs a calendarId")
        ancestor = tag
        while "parentId" in ancestor:
            if ancestor["parentId"] == tag.get("id"):
                raise Refusal("CYCLE", f"the tag {tag['id']!r} would be its own ancestor")
            ancestor = self.get(ancestor["parentId"])
        return tag
