"""The checks that a contract's openapi.yaml gives. Schemathesis is imported only when one of them runs."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, cast

from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.verify.checks import Check, Effort, Failure, Outcome
from driftgate.verify.http.document import Document, Route, read_document
from driftgate.verify.matchers import Mismatch
from driftgate.verify.targets.connection import Connection

if TYPE_CHECKING:
    from driftgate.verify.targets.http import HttpConnection


@dataclass(frozen=True)
class HttpCheck(Check):
    """Its `operations` are the labels of routes, such as `GET /notes`."""

    document: Document

    def missing(self, connection: Connection) -> set[str]:
        from driftgate.verify.http.presence import has_route

        if not find_spec("schemathesis"):
            raise GateError("checking routes needs Schemathesis", 'run pip install "driftgate[http]"')
        needed = [route for route in self.document.routes.values() if route.label in self.operations]
        server = cast("HttpConnection", connection)
        return {route.label for route in needed if not has_route(self.document, route, server)}

    def run(self, connection: Connection, effort: Effort) -> Outcome:
        failure = self.examine(cast("HttpConnection", connection), effort)
        return Outcome({self.blamed(failure): failure}, is_cut_short=True) if failure else Outcome()

    @abstractmethod
    def examine(self, connection: "HttpConnection", effort: Effort) -> Failure | None: ...


@dataclass(frozen=True)
class ExampleCheck(HttpCheck):
    route: Route

    def examine(self, connection: "HttpConnection", effort: Effort) -> Failure | None:
        from driftgate.verify.http.visit import Visit

        visit = Visit(self.document, connection)
        try:
            request = visit.prepare(self.route)
            answer = visit.perform(request, self.route.expect)
            for link in self.route.links:
                if link.expect:
                    visit.perform(visit.along(link, request, answer), link.expect)
        except Mismatch as mismatch:
            return visit.failure(mismatch)
        return None


@dataclass(frozen=True)
class InputCheck(HttpCheck):
    route: Route
    valid: bool

    def examine(self, connection: "HttpConnection", effort: Effort) -> Failure | None:
        from driftgate.verify.http.generation import Hunt

        return Hunt(self, connection, effort).inputs(self.route, self.valid)


@dataclass(frozen=True)
class LinksCheck(HttpCheck):
    def examine(self, connection: "HttpConnection", effort: Effort) -> Failure | None:
        from driftgate.verify.http.generation import Hunt

        return Hunt(self, connection, effort).sequences()


def http_checks(contract: Contract) -> list[Check]:
    path = contract.folder / "openapi.yaml"
    if not path.is_file():
        return []
    document = read_document(path)
    routes, blamed = document.routes.values(), document.clauses
    checks = [check for route in routes for check in _route_checks(document, route)]
    targets = {link.operation_id for route in routes for link in route.links}
    if linked := [route for route in routes if route.links or route.id in targets]:
        claim = "along the links, what was created is there and what was deleted is gone"
        checks.append(
            LinksCheck(**_fields(document, "links", claim, linked, blamed.behaviour, blamed.response))
        )
    return checks


def _route_checks(document: Document, route: Route) -> Iterator[Check]:
    blamed = document.clauses
    used = _with_preparations(document, route)
    used += [document.routes[link.operation_id] for link in route.links if link.expect]
    claim = f"the example of {route.label} does what the document says"
    yield ExampleCheck(route=route, **_fields(document, f"{route.id}/example", claim, used, blamed.behaviour))

    claim = f"{route.label} answers valid requests as documented"
    fields = _fields(document, f"{route.id}/valid", claim, [route], blamed.response)
    yield InputCheck(route=route, valid=True, **fields)

    if route.takes_body or "query" in route.places.values():
        claim = f"{route.label} refuses invalid requests"
        fields = _fields(
            document, f"{route.id}/invalid", claim, [route], blamed.invalid_input, blamed.response
        )
        yield InputCheck(route=route, valid=False, **fields)


def _fields(document: Document, name: str, claim: str, used: list[Route], *clauses: str) -> dict[str, Any]:
    """Any check may meet a server error."""
    return {
        "id": re.sub(r"(?<=[a-z0-9])(?=[A-Z])|_", "-", f"http/{name}").lower(),
        "clauses": tuple(dict.fromkeys([*clauses, document.clauses.server_error])),
        "operations": frozenset(route.label for route in used),
        "description": claim,
        "path": document.path,
        "line": used[0].line,
        "document": document,
    }


def _with_preparations(document: Document, route: Route) -> list[Route]:
    way = document.way_to(route)
    return [route, *(_with_preparations(document, way[0]) if way else [])]
