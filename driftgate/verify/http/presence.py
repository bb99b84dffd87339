"""Finds out whether a server has a route. A 404 alone does not say: it may be about the record."""

import re
from contextlib import suppress

from driftgate.errors import GateError
from driftgate.verify.http.credentials import HEADERS_VARIABLE
from driftgate.verify.http.document import Document, Route
from driftgate.verify.http.visit import Visit
from driftgate.verify.matchers import Mismatch
from driftgate.verify.targets.http import Answer, HttpConnection

# Fits a text or a UUID, and names no record.
_NO_RECORD = "00000000-0000-4000-8000-d21f76a7e000"
_NO_ROUTE = (404, 405, 501)


def has_route(document: Document, route: Route, connection: HttpConnection) -> bool:
    if route.label not in connection.routes:
        connection.routes[route.label] = _probe(document, route, connection)
    return connection.routes[route.label]


def _probe(document: Document, route: Route, connection: HttpConnection) -> bool:
    path = re.sub(r"\{[^}]*\}", _NO_RECORD, route.path)
    answer = connection.send(route.method, path, {}, b"")
    _require_access(answer, f"{connection.name} answered {route.label} with {answer.status}")
    if answer.status != 404 or path == route.path:
        return answer.status not in _NO_ROUTE
    nowhere = f"/{_NO_RECORD}"
    unrouted = connection.send(route.method, nowhere, {}, b"")
    if unrouted.status == 404 and _wording(answer, path) != _wording(unrouted, nowhere):
        return True
    # The server says the same of a missing record as of a missing route, so ask for one that exists.
    way = document.way_to(route)
    if way and has_route(document, way[0], connection):
        visit = Visit(document, connection)
        with suppress(Mismatch):
            request = visit.prepare(route)
            return connection.send(route.method, request.path, {}, b"").status not in _NO_ROUTE
    return False


def _require_access(answer: Answer, what: str) -> None:
    if answer.status in (401, 403):
        raise GateError(what, f"give credentials that it accepts, with --header or in {HEADERS_VARIABLE}")
    if 300 <= answer.status < 400:
        raise GateError(f"{what}, a redirect that driftgate does not follow", "give the API's own URL")


def _wording(answer: Answer, path: str) -> bytes:
    """Without the path, time and request id that error pages tend to hold."""
    return re.sub(rb"[\w-]*[0-9][\w-]*", b"", answer.content.replace(path.encode(), b""))
