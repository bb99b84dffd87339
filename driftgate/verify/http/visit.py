"""A run of requests that belong together, with the record of them that a failure shows."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, urlencode

from driftgate.findings import ABSENT
from driftgate.verify.checks import Failure, Refusal
from driftgate.verify.http.document import Document, Expectation, Link, Route, at_pointer
from driftgate.verify.matchers import Mismatch, expect, like
from driftgate.verify.targets.http import JSON, Answer, HttpConnection


@dataclass(frozen=True)
class Request:
    route: Route
    parameters: dict[str, Any]
    body: Any

    def placed(self, place: str) -> dict[str, Any]:
        return {
            name: value for name, value in self.parameters.items() if self.route.places.get(name) == place
        }

    @property
    def path(self) -> str:
        path = self.route.path
        for name, value in self.placed("path").items():
            path = path.replace(f"{{{name}}}", quote(_text(value), ""))
        query = urlencode({name: _text(value) for name, value in self.placed("query").items()})
        return f"{path}?{query}" if query else path


@dataclass
class Visit:
    document: Document
    connection: HttpConnection
    steps: list[str] = field(default_factory=list)
    refusal: Refusal | None = None

    def send(self, method: str, path: str, headers: Mapping[str, str], content: bytes) -> Answer:
        self.steps.append(f"{method} {path} {content.decode('utf-8', 'backslashreplace')}".rstrip())
        answer = self.connection.send(method, path, headers, content)
        if answer.is_server_error:
            message = f"{method} {path} gave {answer.status or answer}"
            raise Mismatch(message, "no server error", str(answer), self.document.clauses.server_error)
        return answer

    def submit(self, request: Request) -> Answer:
        headers = {name: _text(value) for name, value in request.placed("header").items()}
        if request.body is ABSENT:
            return self.send(request.route.method, request.path, headers, b"")
        return self.send(
            request.route.method, request.path, headers | JSON, json.dumps(request.body).encode()
        )

    def prepare(self, route: Route) -> Request:
        """A route's example, after the examples that create what it needs."""
        if way := self.document.way_to(route):
            source, link = way
            request = self.prepare(source)
            return self.along(link, request, self.perform(request, Expectation(), is_set_up=True))
        return Request(route, route.example_parameters, route.example_body)

    def perform(self, request: Request, expected: Expectation, *, is_set_up: bool = False) -> Answer:
        label, clause = request.route.label, self.document.clauses.behaviour
        try:
            answer = self.submit(request)
        except Mismatch as crash:
            self.refusal = Refusal(label, "5xx", crash.actual, is_set_up)
            raise
        self.refusal = (
            None if answer.is_success else Refusal(label, str(answer.status), str(answer), is_set_up)
        )
        if not (answer.status == expected.status if expected.status else answer.is_success):
            wanted = f"status {expected.status}" if expected.status else "a success"
            raise Mismatch(
                f"{label} must give {wanted}, but gave {answer.status}", wanted, str(answer), clause
            )
        if expected.body is not ABSENT:
            expect(answer.json, like(expected.body), clause=clause, about=label)
        return answer

    def along(self, link: Link, request: Request, answer: Answer) -> Request:
        """The example of a link's target, with the values that the link carries over."""

        def evaluate(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: evaluate(item) for key, item in value.items()}
            if isinstance(value, list):
                return [evaluate(item) for item in value]
            if not (isinstance(value, str) and value.startswith("$")):
                return value
            if (found := _look_up(value, request, answer)) is ABSENT:
                message = f"{request.route.label} gave nothing at {value}"
                raise Mismatch(message, value, str(answer), self.document.clauses.behaviour)
            return found

        route = self.document.routes[link.operation_id]
        carried = {_unqualified(name): value for name, value in evaluate(link.parameters).items()}
        body = evaluate(link.request_body)
        if isinstance(body, dict) and isinstance(route.example_body, dict):
            body = route.example_body | body
        return Request(
            route, route.example_parameters | carried, route.example_body if body is ABSENT else body
        )

    def failure(self, mismatch: Mismatch) -> Failure:
        if len(self.steps) == 1:
            return Failure(mismatch, {"request": self.steps[0]}, self.refusal)
        steps = {f"step {number}": step for number, step in enumerate(self.steps, 1)}
        return Failure(mismatch, steps, self.refusal)


def _look_up(expression: str, request: Request, answer: Answer) -> Any:
    source, _, pointer = expression.partition("#")
    if source in ("$response.body", "$request.body"):
        return at_pointer(answer.json if source == "$response.body" else request.body, pointer)
    if source.startswith("$response.header."):
        return answer.headers.get(source.removeprefix("$response.header."), ABSENT)
    return request.parameters.get(_unqualified(source.removeprefix("$request.")), ABSENT)


def _unqualified(name: str) -> str:
    place, _, rest = name.partition(".")
    return rest if place in ("path", "query", "header") and rest else name


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)
