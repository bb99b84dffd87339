"""The back end as a device sees it."""

from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any, Protocol

from reference_impl.errors import Refusal
from reference_impl.reminders.items import Item

if TYPE_CHECKING:
    import httpx


class Backend(Protocol):
    """`ScheduleItems` in the same process, or `HttpBackend`. A failure is a Refusal."""

    def overlapping(self, window_start: datetime) -> list[Item]: ...

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str) -> Item: ...


class HttpBackend:
    """The client brings the base URL, the credentials and the time limit."""

    def __init__(self, client: "httpx.Client") -> None:
        self._client = client

    def overlapping(self, window_start: datetime) -> list[Item]:
        listed = self._request("GET", "/schedule-items", params={"window_start": window_start.isoformat()})
        if not isinstance(listed, list):
            raise Refusal("BACKEND_FAILED", "GET /schedule-items did not give a list")
        return [Item.parse(record) for record in listed]

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str) -> Item:
        headers = {"Idempotency-Key": idempotency_key}
        return Item.parse(self._request("PATCH", f"/schedule-items/{item_id}", json=patch, headers=headers))

    def _request(self, method: str, path: str, **parts: Any) -> Any:
        import httpx

        try:
            response = self._client.request(method, path, **parts)
            if response.is_success:
                return response.json()
            cause = f"status {response.status_code}"
        except (httpx.HTTPError, ValueError) as error:
            cause = type(error).__name__
        raise Refusal("BACKEND_FAILED", f"{method} {path} failed: {cause}")
