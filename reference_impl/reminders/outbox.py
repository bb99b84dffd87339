"""An outbox entry, and its way from pending to done or dead."""

from datetime import datetime
from typing import Any, Literal, Self

import msgspec
from msgspec.structs import replace

from reference_impl.errors import Refusal
from reference_impl.reminders.actions import require_action, target_status
from reference_impl.reminders.shapes import Count, Uuid, conform
from reference_impl.reminders.times import parse_instant, parse_optional, shifted

MAX_RETRIES = 8


def retry_delay(retry_count: int, max_retries: int = MAX_RETRIES) -> int | None:
    """The minutes to wait after that many failed retries, or None when there is no further one."""
    if retry_count >= max_retries:
        return None
    return 1 << (retry_count - 1) if retry_count else 0


class Entry(msgspec.Struct, frozen=True, kw_only=True, rename="camel"):
    op_id: Uuid
    event_id: Uuid
    action: str
    target_status: str | None = None
    occurred_at: str
    retry_count: Count
    # None in a pending entry means that it has not been tried yet.
    next_retry_at: str | None = None
    state: Literal["pending", "done", "dead"]
    last_error: str | None = None

    @classmethod
    def parse(cls, record: Any, max_retries: int = MAX_RETRIES) -> Self:
        entry = conform(record, cls, "INVALID_ENTRY")
        require_action(entry.action)
        parse_instant(entry.occurred_at, "occurredAt")
        parse_optional(entry.next_retry_at, "nextRetryAt")
        if entry.target_status != target_status(entry.action):
            raise Refusal("INVALID_ENTRY", f"targetStatus {entry.target_status!r} is not {entry.action}'s")
        if entry.state == "pending" and entry.retry_count >= max_retries:
            raise Refusal("INVALID_ENTRY", f"an entry is dead after {max_retries} retries, not pending")
        return entry

    @classmethod
    def queued(cls, op_id: str, event_id: str, action: str, now: datetime) -> Self:
        return cls(
            op_id=op_id,
            event_id=event_id,
            action=action,
            target_status=target_status(action),
            occurred_at=now.isoformat(),
            retry_count=0,
            state="pending",
        )

    def is_due(self, now: datetime) -> bool:
        retry_at = parse_optional(self.next_retry_at, "nextRetryAt")
        return self.state == "pending" and (retry_at is None or retry_at <= now)

    def succeeded(self) -> Self:
        return replace(self, state="done", next_retry_at=None, last_error=None)

    def failed(self, error: str, now: datetime, max_retries: int = MAX_RETRIES) -> Self:
        """The first attempt is not a retry, so its failure leaves the count at 0."""
        count = self.retry_count if self.next_retry_at is None else self.retry_count + 1
        entry = replace(self, retry_count=count, last_error=error)
        delay = retry_delay(count, max_retries)
        if delay is None:
            return replace(entry, state="dead", next_retry_at=None)
        return replace(entry, next_retry_at=shifted(now, minutes=delay).isoformat())
