"""Reads a request, and refuses what is too large or malformed before a service sees it."""

import json
import math
import re
from typing import Any

from fastapi import Request

from reference_impl.errors import Refusal
from reference_impl.http.routes import Arguments, Route, merged

_WHOLE_NUMBERS = ("limit", "revision")
# Far beyond real data, and well within the stack of every reader.
_DEEPEST = 220


async def read_body(request: Request, limit: int) -> bytes:
    # A page in a browser can send another site a form or plain text unasked, but not JSON.
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise Refusal("UNSUPPORTED_MEDIA_TYPE", "send the body with Content-Type: application/json")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise Refusal("PAYLOAD_TOO_LARGE", f"the body is larger than {limit} bytes")
    return bytes(body)


async def read_arguments(request: Request, route: Route, limit: int) -> Arguments:
    if not route.arguments:
        return merged(request.path_params, _query(request))
    headers = {name: request.headers[key] for key, name in route.headers.items() if key in request.headers}
    return route.arguments(request.path_params | headers, _object(await read_body(request, limit)))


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
