"""The back end as a device sees it."""

from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any, Protocol

from reference_impl.errors import Refusal
from reference_impl.reminders.items import Item
from reference_impl.reminders.shapes import conform

if TYPE_CHECKING:
    import httpx


class Backend(Protocol):
    """`ScheduleItems` in the same process, or `HttpBackend`. A failure is an exception."""

    def overlapping(self, window_start: datetime) -> list[Item]: ...

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str) -> object: ...


class HttpBackend:
    """The client brings the base URL, the credentials and the time limit."""

    def __init__(self, client: "httpx.Client") -> None:
        self._client = client

    def overlapping(self, window_start: datetime) -> list[Item]:
        listed = self._request("GET", "/schedule-items", params={"window_start": window_start.isoformat()})
        return [Item.parse(record) for record in conform(listed, list[Any], "BACKEND_FAILED")]

    def patch(self, item_id: str, patch: Mapping[str, Any], idempotency_key: str) -> object:
        headers = {"Idempotency-Key": idempotency_key}
        return self._request("PATCH", f"/schedule-items/{item_id}", json=patch, headers=headers)

    def _request(self, method: str, path: str, **parts: Any) -> Any:
        """A success that is not JSON is a failure: a hotel's sign-in page answers everything with 200."""
        import httpx

        try:
            response = self._client.request(method, path, **parts)
            if response.is_success:
                return response.json() if response.content else None
            cause = f"status {response.status_code}"
        except (httpx.HTTPError, ValueError) as error:
            cause = type(error).__name__
        raise Refusal("BACKEND_FAILED", f"{method} {path} failed: {cause}")
