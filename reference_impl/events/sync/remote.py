"""What sync asks of the other side. Items and payloads are Graph's JSON."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple, Protocol

from reference_impl.events.rules.types import Record

Resource = Literal["calendar", "todo"]
# The field in which the user chooses the containers of each resource.
CHOICES: dict[Resource, str] = {"todo": "todoListIds", "calendar": "calendarIds"}


class Container(NamedTuple):
    """A calendar or a To Do list."""

    resource: Resource
    id: str


class Window(NamedTuple):
    start: datetime
    end: datetime


class RemoteError(Exception):
    """`status` is HTTP's, or None when no usable answer came: the request may then have taken effect."""

    def __init__(self, status: int | None, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after = retry_after

    @property
    def ends_round(self) -> bool:
        """Any other request would fare no better just now."""
        return self.status in (None, 401, 429)

    @property
    def is_permanent(self) -> bool:
        return self.status in range(400, 500) and self.status not in (401, 408, 409, 412, 423, 429)


class AlreadyCreatedError(RemoteError):
    """Graph's refusal of a creation that repeats a transactionId with another body."""

    def __init__(self, item_id: str) -> None:
        super().__init__(400, "ErrorDuplicateTransactionId")
        self.item_id = item_id


class Remote(Protocol):
    """Each method raises RemoteError when it fails, with the status 404 for an item that does not exist."""

    def containers(self, resource: Resource) -> list[Container]: ...

    def items(self, container: Container, window: Window) -> Iterator[Record]:
        """A calendar's events that touch the window, or all of a list's tasks. Raises if it stops short.

        A series is listed as its occurrences, without its master.
        """

    def get(self, container: Container, item_id: str) -> Record: ...

    def create(self, container: Container, payload: Record) -> Record: ...

    def update(self, container: Container, item_id: str, payload: Record) -> Record: ...

    def delete(self, container: Container, item_id: str) -> None: ...
