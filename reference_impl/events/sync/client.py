"""Microsoft Graph over HTTP. It makes one request at a time, which is within Graph's limit of four."""

import json
import math
import re
import time
from collections.abc import Callable, Iterator
from datetime import UTC
from typing import Any, Self
from urllib.parse import quote

import httpx

from reference_impl.errors import Refusal
from reference_impl.events.rules.types import Record
from reference_impl.events.sync.graph_times import in_zone, windows_name
from reference_impl.events.sync.remote import AlreadyCreatedError, Container, RemoteError, Resource, Window

_PREFER = 'IdType="ImmutableId", outlook.body-content-type="text", outlook.timezone="UTC"'
_ROOTS: dict[Resource, str] = {"calendar": "me/calendars", "todo": "me/todo/lists"}
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
# Graph does not document at which depth of the error this annotation stands.
_EXISTING_ID = re.compile(r'"@event\.existingEventId"\s*:\s*"([^"]+)"')
_PAGE_SIZE = 100
_ATTEMPTS = 4
# A longer wait is left to the queue, so that a round does not hang.
_LONGEST_SLEEP = 60
_LONGEST_RETRY_AFTER = 24 * 3600


class GraphClient:
    """`token` is called for each request, so that it can renew an access token that has expired."""

    def __init__(
        self,
        token: Callable[[], str],
        base_url: str = "https://graph.microsoft.com/v1.0",
        timeout: float = 30,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._token = token
        self._sleep = sleep
        self._base = httpx.URL(base_url.rstrip("/") + "/")
        is_local = self._base.scheme == "http" and self._base.host in _LOOPBACK
        if self._base.scheme != "https" and not is_local:
            raise Refusal("INVALID_ARGUMENT", f"{base_url!r} would carry the token in the clear; use https")
        # A redirect could lead anywhere, and a proxy would read what is sent in the clear.
        self._http = httpx.Client(timeout=timeout, follow_redirects=False, trust_env=not is_local)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def containers(self, resource: Resource) -> list[Container]:
        listed = list(self._pages(self._base.join(_ROOTS[resource])))
        if resource == "todo":
            listed += self._delta_lists()
        ids = dict.fromkeys(each["id"] for each in listed if "@removed" not in each)
        return [Container(resource, each) for each in ids]

    def items(self, container: Container, window: Window) -> Iterator[Record]:
        if container.resource == "todo":
            return self._pages(self._url(container, "tasks").copy_with(params={"$top": _PAGE_SIZE}))
        start, end = (f"{limit.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" for limit in window)
        # With $select, calendarView would leave out the times of creation and change.
        query = {"startDateTime": start, "endDateTime": end, "$top": str(_PAGE_SIZE)}
        return self._pages(self._url(container, "calendarView").copy_with(params=query))

    def get(self, container: Container, item_id: str) -> Record:
        return _json(self._send_to_item("GET", container, item_id))

    def create(self, container: Container, payload: Record) -> Record:
        url = self._url(container, "tasks" if container.resource == "todo" else "events")
        return _json(self._send("POST", url, payload))

    def update(self, container: Container, item_id: str, payload: Record) -> Record:
        return _json(self._send_to_item("PATCH", container, item_id, payload))

    def delete(self, container: Container, item_id: str) -> None:
        self._send_to_item("DELETE", container, item_id)

    def _url(self, container: Container, path: str) -> httpx.URL:
        return self._base.join(f"{_ROOTS[container.resource]}/{_segment(container.id)}/{path}")

    def _delta_lists(self) -> list[Record]:
        """The plain listing of To Do's lists can omit some that the delta form returns."""
        try:
            return list(self._pages(self._base.join(f"{_ROOTS['todo']}/delta")))
        except RemoteError as error:
            if error.is_permanent:
                return []
            raise

    def _send_to_item(
        self, method: str, container: Container, item_id: str, payload: Record | None = None
    ) -> httpx.Response:
        """An event of a shared calendar answers only under that calendar, and a moved one may not."""
        if container.resource == "todo":
            return self._send(method, self._url(container, f"tasks/{_segment(item_id)}"), payload)
        path = f"events/{_segment(item_id)}"
        if container.id:
            try:
                return self._send(method, self._url(container, path), payload)
            except RemoteError as error:
                if error.status != 404:
                    raise
        return self._send(method, self._base.join(f"me/{path}"), payload)

    def _pages(self, url: httpx.URL) -> Iterator[Record]:
        visited = set()
        while url not in visited:
            visited.add(url)
            page = _json(self._send("GET", url))
            items = page.get("value")
            if not isinstance(items, list) or not all(
                isinstance(each, dict) and "id" in each for each in items
            ):
                raise RemoteError(502, "a page of the listing has no list of items")
            yield from items
            if not (link := page.get("@odata.nextLink")):
                return
            url = self._own_link(str(link))
        raise RemoteError(502, "the pages of the listing lead in a circle")

    def _own_link(self, link: str) -> httpx.URL:
        try:
            url = httpx.URL(link)
        except (httpx.InvalidURL, UnicodeError) as error:
            raise RemoteError(502, f"the link to the next page is not a URL: {error}") from error
        if url.userinfo or (url.scheme, url.netloc) != (self._base.scheme, self._base.netloc):
            raise RemoteError(502, f"the next page is not at {self._base.host}, so it was not asked for")
        return url

    def _send(self, method: str, url: httpx.URL, payload: Record | None = None) -> httpx.Response:
        # Each new deadline for a recurring task can make another task.
        keys = (payload or {}).keys()
        is_repeatable = "transactionId" in keys if method == "POST" else "dueDateTime" not in keys
        attempt = 1
        while True:
            try:
                return self._send_once(method, url, payload)
            except RemoteError as error:
                may_pass = error.status == 429 or (
                    is_repeatable and error.status in (None, 500, 502, 503, 504)
                )
                wait = error.retry_after or 2 ** (attempt - 1)
                if not may_pass or attempt == _ATTEMPTS or wait > _LONGEST_SLEEP:
                    raise
            self._sleep(wait)
            attempt += 1

    def _send_once(self, method: str, url: httpx.URL, payload: Record | None) -> httpx.Response:
        headers = {"Authorization": f"Bearer {self._token()}", "Prefer": _PREFER}
        if payload is not None:
            headers["Content-Type"] = "application/json"
        # Escaped to ASCII, because a title may hold half an emoji.
        content = None if payload is None else json.dumps(_with_windows_zone(payload))
        try:
            response = self._http.request(method, url, headers=headers, content=content)
        except httpx.RequestError as error:
            # The error's own text can quote a header.
            raise RemoteError(None, f"no answer from {url.host}: {type(error).__name__}") from error
        if not response.is_success:
            raise _failure(response)
        return response


def _segment(remote_id: str) -> str:
    """Graph refuses the / and + of an Exchange id even when they are escaped, and takes - and _ for them."""
    return quote(remote_id.replace("/", "-").replace("+", "_"), safe="").replace(".", "%2E")


def _with_windows_zone(payload: Record) -> Record:
    """Graph knows every Windows zone, and only some of IANA's."""
    time_of_day = payload.get("start") or payload.get("dueDateTime")
    return in_zone(payload, windows_name(time_of_day["timeZone"])) if time_of_day else payload


def _json(response: httpx.Response) -> Record:
    try:
        body: Any = response.json()
    except ValueError:
        body = None
    if not isinstance(body, dict):
        raise RemoteError(
            None, "the answer is not a JSON object; a proxy or a sign-in page may be in the way"
        )
    return body


def _failure(response: httpx.Response) -> RemoteError:
    status = response.status_code
    if status == 400 and "ErrorDuplicateTransactionId" in response.text:
        if existing := _EXISTING_ID.search(response.text):
            return AlreadyCreatedError(existing[1].replace("\\/", "/"))
        # The event exists, so this is no final refusal: a listing will show it.
        status = 409
    message = f"Graph answered {response.status_code}: {response.text[:300]!r}"
    return RemoteError(status, message, _retry_after(response))


def _retry_after(response: httpx.Response) -> float:
    try:
        seconds = float(response.headers.get("Retry-After", 0))
    except ValueError:
        return 0
    return 0 if math.isnan(seconds) else min(max(seconds, 0), _LONGEST_RETRY_AFTER)
