"""Reads a project through GitLab's REST API."""

import logging
import re
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, TypeVar
from urllib.parse import quote

import httpx
import msgspec

from reference_impl.errors import Refusal
from reference_impl.ledger.credentials import redacted
from reference_impl.ledger.scm.sources import Commit, FileDiff, MergeRequest, Note, StateEvent
from reference_impl.ledger.values import JsonObject, invalid, iso, storable

Shape = TypeVar("Shape")
_PAGE_SIZE = 100
_LONGEST_WAIT = 120
_REDIRECTS = 5
# A rate limit lifts if we wait. An ailing server gets less patience.
_ATTEMPTS = {429: 8, 500: 3, 502: 3, 503: 3, 504: 3}
_HINTS = {401: "check the token", 403: "the token needs the read_api scope", 404: "check the project id"}


class _Absent(Refusal):
    """GitLab answered 404."""


class GitLabClient:
    def __init__(
        self, url: str, project: str, token: str, timeout: int, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        if not re.fullmatch("[!-~]+", token):
            raise invalid("private_token holds a space or a character that is not ASCII; copy it again")
        self._base = f"{url}/api/v4/projects/{quote(project, safe='')}/"
        self._token = token
        self._sleep = sleep
        self._http = httpx.Client(headers={"PRIVATE-TOKEN": token}, timeout=timeout)

    def close(self) -> None:
        self._http.close()

    def commit_pages(
        self, ref_name: str | None, since: datetime | None = None, until: datetime | None = None
    ) -> Iterator[list[Commit]]:
        bounds = {"since": since and iso(since), "until": until and iso(until)}
        return self._pages("repository/commits", list[Commit], ref_name=ref_name, with_stats="true", **bounds)

    def commit_diff(self, sha: str) -> list[FileDiff]:
        return self._all(f"repository/commits/{sha}/diff", list[FileDiff])

    def merge_requests(self, state: str, updated_after: datetime | None) -> Iterator[MergeRequest]:
        """Asks afresh from each page's end: an edit between two numbered pages would hide a record."""
        seen = set()
        while True:
            query = {
                "order_by": "updated_at",
                "sort": "asc",
                "updated_after": updated_after and iso(updated_after),
            }
            for page in self._pages("merge_requests", list[MergeRequest], state=state, **query):
                for each in page:
                    if (each.iid, each.updated_at) not in seen:
                        seen.add((each.iid, each.updated_at))
                        yield each
                if len(page) > 1 and page[0].updated_at < page[-1].updated_at != updated_after:
                    updated_after = page[-1].updated_at
                    break
            else:
                return

    def merge_request(self, iid: int) -> MergeRequest:
        return _decode(self._get(f"merge_requests/{iid}", {}), MergeRequest)

    def notes(self, iid: int) -> list[Note]:
        return self._all(f"merge_requests/{iid}/notes", list[Note], order_by="created_at", sort="asc")

    def state_events(self, iid: int) -> list[StateEvent]:
        try:
            return self._all(f"merge_requests/{iid}/resource_state_events", list[StateEvent])
        except _Absent:  # Servers before 13.2 do not have them.
            return []

    def _all(self, path: str, shape: type[list[Shape]], **query: Any) -> list[Shape]:
        return [record for page in self._pages(path, shape, **query) for record in page]

    def _pages(self, path: str, shape: type[Shape], **given: Any) -> Iterator[Shape]:
        """Only the headers tell the end: a page before it can be short, or empty."""
        query = {name: value for name, value in given.items() if value is not None} | {"per_page": _PAGE_SIZE}
        while True:
            response = self._get(path, query)
            yield _decode(response, shape)
            if page := response.headers.get("x-next-page", "").strip():
                following = query | {"page": page}
            elif link := response.links.get("next"):
                # Only its query is used, since behind a proxy the link may name another host.
                following = query | dict(httpx.URL(link["url"]).params)
            else:
                return
            if following == query:
                raise Refusal("FETCH_ERROR", f"GitLab names the same page of {path} as the next one")
            query = following

    def _get(self, path: str, query: JsonObject) -> httpx.Response:
        attempt = 1
        while not (response := self._request(path, query)).is_success:
            status = response.status_code
            wait = _wait(response, attempt)
            if attempt >= _ATTEMPTS.get(status, 1) or wait > _LONGEST_WAIT:
                # The body is left out, as some proxies repeat the request's headers in it.
                hint = _HINTS.get(status, "try again later")
                message = f"GitLab answered {status} for {self._base}{path}; {hint}"
                raise (_Absent if status == 404 else Refusal)("FETCH_ERROR", message)
            logging.getLogger(__name__).info("GitLab answered %s; waiting %.1f s", status, wait)
            self._sleep(wait)
            attempt += 1
        return response

    def _request(self, path: str, query: JsonObject) -> httpx.Response:
        """Follows a moved project, but never to another server, which would receive the token."""
        try:
            response = self._http.get(self._base + path, params=query)
            for _ in range(_REDIRECTS):
                if not (moved := response.next_request):
                    break
                if (moved.url.scheme, moved.url.netloc) != (response.url.scheme, response.url.netloc):
                    place = f"{moved.url.scheme}://{moved.url.netloc.decode()}"
                    raise Refusal(
                        "FETCH_ERROR", f"GitLab redirects to {place}; if you trust it, use that URL"
                    )
                response = self._http.send(moved)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            message = f"cannot reach {self._base}{path}: {error or type(error).__name__}"
            raise Refusal("FETCH_ERROR", redacted(message, [self._token])) from error
        return response


def _wait(response: httpx.Response, attempt: int) -> float:
    asked = response.headers.get("retry-after", "")
    return float(asked) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", asked) else 0.25 * 2.0 ** (attempt - 1)


def _decode(response: httpx.Response, shape: type[Shape]) -> Shape:
    try:
        return msgspec.convert(storable(response.json()), shape)
    except (ValueError, msgspec.ValidationError) as error:
        message = f"{response.url.path} did not answer as GitLab does ({error}); check the URL"
        raise Refusal("FETCH_ERROR", message) from error
