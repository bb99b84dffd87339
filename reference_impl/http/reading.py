"""Reads a request, and refuses what is too large or malformed before a service sees it."""

import json
import math
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from fastapi import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from reference_impl.errors import Refusal
from reference_impl.http.routes import Arguments, Route, merged

_WHOLE_NUMBERS = ("limit", "revision")
# Far beyond real data, and well within the stack of every reader.
_DEEPEST = 220


@dataclass
class KeepEscapedSlashes:
    """The router would take a slash inside an id for a part of the route, and never find that record."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            raw = (scope.get("raw_path") or b"").decode("latin-1")
            parts = map(unquote, raw.split("/")) if "%2f" in raw.lower() else scope["path"].split("/")
            path = "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts)
            scope = {**scope, "path": path}
        await self.app(scope, receive, send)


def path_values(request: Request) -> Arguments:
    return {name: unquote(value) for name, value in request.path_params.items()}


async def read_body(request: Request, limit: int) -> bytes:
    # A page in a browser can send another site a form or plain text unasked, but not JSON.
    if not _is_json(request):
        raise Refusal("UNSUPPORTED_MEDIA_TYPE", "send the body with Content-Type: application/json")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise Refusal("PAYLOAD_TOO_LARGE", f"the body is larger than {limit} bytes")
    return bytes(body)


async def read_arguments(request: Request, route: Route, limit: int) -> Arguments:
    """A revision counts in the query and in the body alike: to overlook it would overwrite a later change."""
    if not route.arguments:
        has_body = request.method == "DELETE" and request.headers.get("content-length", "0") != "0"
        body = _object(await read_body(request, limit)) if has_body and _is_json(request) else {}
        return merged(path_values(request), _query(request), _revision(body))
    headers = {name: request.headers[key] for key, name in route.headers.items() if key in request.headers}
    seen = _revision(_query(request)) if "revision" in request.query_params else {}
    return route.arguments(path_values(request) | headers | seen, _object(await read_body(request, limit)))


def _revision(values: Arguments) -> Arguments:
    return {"revision": values["revision"]} if "revision" in values else {}


def _is_json(request: Request) -> bool:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower() == "application/json"


def _query(request: Request) -> Arguments:
    query: Arguments = dict(request.query_params)
    if len(query) < len(request.query_params.multi_items()):
        raise Refusal("INVALID_ARGUMENT", "the query gives a parameter twice")
    for name in _WHOLE_NUMBERS:
        if re.fullmatch(r"-?[0-9]{1,18}", query.get(name, "")):
            query[name] = int(query[name])
    return query


def _object(body: bytes) -> Arguments:
    try:
        value = json.loads(body, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise Refusal("INVALID_REQUEST", f"the body is not JSON: {error}") from error
    if not isinstance(value, dict) or _is_deeper(value, _DEEPEST):
        raise Refusal("INVALID_REQUEST", f"the body must be a JSON object, nested {_DEEPEST} deep at most")
    return value


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return number


def _is_deeper(value: Any, room: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return room == 0 or any(_is_deeper(item, room - 1) for item in items)
