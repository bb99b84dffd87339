"""A URL target: a server with the routes of an OpenAPI document, the adapter protocol, or both."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import httpx

from driftgate.errors import GateError
from driftgate.report.wording import clipped
from driftgate.verify.http.credentials import Credentials, public
from driftgate.verify.targets.connection import DEFAULT_NOW, DEFAULT_ZONE, START_UP_ALLOWANCE, Connection

JSON = {"Content-Type": "application/json"}
_LONGEST_REPLY = 64 * 2**20
_MOST_REDIRECTS = 5
_DOWN = (0, 502, 503, 504)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_DROPPED = (httpx.RemoteProtocolError, httpx.ReadError, httpx.WriteError, httpx.DecodingError)


@dataclass(frozen=True)
class Answer:
    # 0 when the server hung up, or sent something that is not HTTP.
    status: int
    headers: Mapping[str, str]
    content: bytes

    @property
    def is_success(self) -> bool:
        return 200 <= self.status < 300

    @property
    def is_server_error(self) -> bool:
        return self.status == 0 or self.status >= 500

    @cached_property
    def json(self) -> Any:
        try:
            return json.loads(self.content)
        except (ValueError, RecursionError):
            return None

    def __str__(self) -> str:
        text = self.content.decode("utf-8", "backslashreplace")
        return f"{self.status} {text}".rstrip() if self.status else "no HTTP response"


class HttpConnection(Connection):
    """The adapter protocol is a POST to the URL itself. Routes lie below it."""

    def __init__(self, target: str, timeout: float, headers: Sequence[str]) -> None:
        self._credentials = Credentials(target, headers)
        self.url = public(target).rstrip("/")
        try:
            host = httpx.URL(self.url).host
        except httpx.InvalidURL as error:
            raise GateError(f"{self.url} is not a URL", "write it like http://127.0.0.1:8000") from error
        self._client = httpx.Client(
            # The limit that counts is the connection's, on the whole reply. This one ends a forsaken request.
            timeout=timeout * (START_UP_ALLOWANCE + 1),
            # Shorter than servers' own, so that no request is sent into a connection as it closes.
            limits=httpx.Limits(keepalive_expiry=1),
            # A proxy's loopback is not this machine's.
            trust_env=host not in _LOOPBACK or self.url.lower().startswith("https"),
        )
        self._has_warned = False
        self._resets: bool | None = None
        # What is known about each route: whether the server has it.
        self.routes: dict[str, bool] = {}
        super().__init__(self.url, timeout, self._credentials.secrets)

    def open(self) -> None:
        hello = json.dumps({"id": 0, "op": "hello", "args": {}}).encode()
        answer = self._in_time(lambda: self._transfer("POST", "", JSON, hello), START_UP_ALLOWANCE)
        # Some servers hang up on a POST that they do not expect, so a GET has the last word.
        if answer.status in _DOWN and (status := self.send("GET", "", {}, b"").status) in _DOWN:
            hint = "start the server behind that address, and check http:// against https://"
            raise self._broken(f"is unavailable ({status or 'no HTTP response'})", hint)
        result = answer.json.get("result") if isinstance(answer.json, dict) else None
        if isinstance(result, dict) and "protocol" in result:
            super().open()
        self.name = self.url

    def close(self) -> None:
        self._client.close()
        super().close()

    @property
    def resets(self) -> bool:
        if self._resets is None:
            self._resets = self.request("reset", {"now": DEFAULT_NOW, "tz": DEFAULT_ZONE})["ok"]
        return self._resets

    def request(self, op: str, args: dict[str, Any]) -> dict[str, Any]:
        if op != "hello":
            self._warn()
        return super().request(op, args)

    def send(self, method: str, path: str, headers: Mapping[str, str], content: bytes) -> Answer:
        """One request to a route. `path` may end in a query."""
        if method not in ("GET", "HEAD", "OPTIONS"):
            self._warn()
        self.requests += 1
        self._pending = f"{method} {clipped(self.conceal(path), 300)}"
        answer = self._in_time(lambda: self._transfer(method, path, headers, content))
        if not answer.status:
            # Many servers close a connection after an error, unannounced. Only a new one tells.
            answer = self._in_time(lambda: self._transfer(method, path, headers, content))
        self._require_shallow(answer.json)
        if answer.status == 429:
            raise self._broken("limited the rate of requests (429)", "lift the limit on this test server")
        return answer

    def _exchange(self, request: str) -> bytes:
        answer = self._transfer("POST", "", JSON, request.encode())
        if not isinstance(answer.json, dict) or "id" not in answer.json:
            hint = "answer each POST to the URL with one reply of the adapter protocol"
            raise self._broken(f"answered {clipped(self.conceal(str(answer)), 200)}", hint)
        return answer.content

    def _warn(self) -> None:
        if not self._has_warned:
            self._has_warned = True
            warning = f"note: about to write to {self.url}; its data may be added to, changed and deleted"
            print(warning, file=sys.stderr, flush=True)

    def _transfer(self, method: str, path: str, headers: Mapping[str, str], content: bytes) -> Answer:
        # Built without the client, so that no cookie of one reply changes a later request.
        request = httpx.Request(method, self.url + path, content=content, headers=_encoded(headers))
        # Some frameworks answer in HTML, and some gateways refuse, unless these are given.
        request.headers.setdefault("Accept", "application/json, */*;q=0.1")
        request.headers.setdefault("User-Agent", "driftgate")
        request.headers.update(self._credentials.headers)
        request.extensions["timeout"] = self._client.timeout.as_dict()
        try:
            return self._follow(request)
        except _DROPPED:
            return Answer(0, {}, b"")
        except httpx.TransportError as error:
            hint = "start the server, and check the URL"
            raise self._broken(f"could not be reached ({error})", hint) from None

    def _follow(self, request: httpx.Request, redirects: int = _MOST_REDIRECTS) -> Answer:
        """Redirects are followed within the scheme, host and port alone, since the headers go along."""
        with closing(self._client.send(request, stream=True)) as response:
            content = bytearray()
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > _LONGEST_REPLY:
                    raise self._broken("sent more than 64 MiB", "check that the URL is the API's")
        onward = response.next_request
        if onward and redirects and _origin(onward.url) == _origin(request.url):
            onward.headers.update(self._credentials.headers)
            return self._follow(onward, redirects - 1)
        return Answer(response.status_code, response.headers, bytes(content))


def _encoded(headers: Mapping[str, str]) -> dict[bytes, bytes]:
    """Generated values go beyond ASCII, and HTTP has no way to send the blanks around one."""
    return {name.encode(): value.encode("latin-1").strip() for name, value in headers.items()}


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port
