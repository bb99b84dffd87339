"""A copy is one remote item. Its owner is the event or the activity that it mirrors."""

from dataclasses import dataclass
from typing import Literal

import msgspec

from reference_impl.events.rules.types import Event, Record
from reference_impl.events.sync.remote import CHOICES, Container, Resource

OwnerKind = Literal["event", "activity"]
# unconfirmed: its creation was asked for, and no answer came. released: it exists, and is no longer followed.
State = Literal["unconfirmed", "live", "released", "gone"]


class Copy(msgspec.Struct, rename="camel", kw_only=True):
    owner_kind: OwnerKind
    owner_id: str
    number: int
    resource: Resource
    # Empty for a bare externalId, until a listing shows where the item is.
    container_id: str
    state: State
    remote_id: str = ""
    # The owner's payload and the item's fields when the two last agreed. An edit is a difference from them.
    sent: Record | None = None
    seen: Record | None = None
    # The payload of an update that got no answer, until a read shows whether it took effect.
    unanswered: Record | None = None
    # The parts of `sent`, by name, that the item did not take. They are sent again only after an edit.
    declined: list[str] = []
    misses: int = 0
    attempted_at: str | None = None

    @property
    def container(self) -> Container:
        return Container(self.resource, self.container_id)

    @property
    def external_id(self) -> str:
        return f"outlook:{self.resource}:{self.remote_id}"


@dataclass
class Owner:
    """`host` holds the text. An event is its own."""

    kind: OwnerKind
    record: Record
    host: Event
    copies: list[Copy]

    @property
    def id(self) -> str:
        return str(self.record["id"])

    @property
    def live(self) -> list[Copy]:
        return [copy for copy in self.copies if copy.state == "live"]

    @property
    def is_deleted(self) -> bool:
        return "deletedAt" in self.record

    @property
    def receives(self) -> bool:
        is_closed = self.record.get("syncMode") in ("send-only", "local-only")
        return self.kind == "event" and not (is_closed or self.is_deleted)

    @property
    def shortfall(self) -> str | None:
        """What the remote items lack although it was sent, in words."""
        names = ", ".join(dict.fromkeys(name for copy in self.live for name in copy.declined))
        if not names or self.is_deleted:
            return None
        return f"the remote item keeps its own {names}; change that in Outlook or To Do, or edit it again"

    def chosen(self, resource: Resource) -> list[str]:
        return list(self.record.get(CHOICES[resource], []))

    def next_copy(self, container: Container, state: State, remote_id: str = "") -> Copy:
        return Copy(
            owner_kind=self.kind,
            owner_id=self.id,
            number=max((copy.number + 1 for copy in self.copies), default=0),
            resource=container.resource,
            container_id=container.id,
            state=state,
            remote_id=remote_id,
        )
