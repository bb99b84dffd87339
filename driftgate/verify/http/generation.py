"""Schemathesis generates the requests and judges the responses. Sending stays with the connection,
which alone knows the credentials."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import requests
import schemathesis
from hypothesis import given, seed
from hypothesis import strategies as st
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.stateful import get_state_machine_test
from schemathesis import Case, GenerationMode, Response, checks
from schemathesis.core.control import SkipTest
from schemathesis.core.errors import SchemathesisError
from schemathesis.core.failures import FailureGroup
from schemathesis.core.parameters import ParameterLocation

from driftgate.errors import GateError
from driftgate.findings import ABSENT
from driftgate.verify.checks import Effort, Failure
from driftgate.verify.http.document import Document, Route
from driftgate.verify.http.visit import Request, Visit
from driftgate.verify.matchers import Mismatch
from driftgate.verify.search import Search, Stop, isolated
from driftgate.verify.targets.http import Answer, HttpConnection

if TYPE_CHECKING:
    from driftgate.verify.http.checks import HttpCheck

EXAMPLES = 15
STEPS = 6
# Counted in requests, not in seconds, so that the shrunk input is the same on every machine.
SHRINK_REQUESTS = 100
_CHECKS = {
    "invalid_input": ["negative_data_rejection"],
    "response": [
        "status_code_conformance",
        "content_type_conformance",
        "response_headers_conformance",
        "response_schema_conformance",
    ],
    "behaviour": ["ensure_resource_availability", "use_after_free"],
}


class Hunt:
    """One check's search for its gravest failure, and for the shortest requests that show it.

    It goes on after a failure, so that a known one in a baseline does not hide a graver one.
    """

    def __init__(self, check: "HttpCheck", connection: HttpConnection, effort: Effort) -> None:
        self._check = check
        self._document = check.document
        self._connection = connection
        self._search = Search(check, connection, effort, EXAMPLES)
        self._visit = Visit(self._document, connection)
        self._failure: Failure | None = None
        self._shrink_until: int | None = None

    def inputs(self, route: Route, valid: bool) -> Failure | None:
        """Boundary values, then random ones. Where a link leads here, they go to a record that exists."""
        with self._session() as schema:
            operation = schema[route.path][route.method]
            mode = GenerationMode.POSITIVE if valid else GenerationMode.NEGATIVE
            example = self._example(route)
            record = example.placed("path") if example else {}

            def attempt(case: Case[Any]) -> None:
                with self._attempt():
                    self._judge(case, self._send(case))

            if example and valid:
                attempt(_as_case(operation, example))
            for case in _boundary_cases(operation, mode, record):
                attempt(case)
            cases = operation.as_strategy(mode, path_parameters=record or None)
            if record and valid:
                cases = st.one_of(cases, operation.as_strategy(mode))
            test: Any = given(case=cases)(attempt)
            self._explore(seed(self._search.seed)(self._search.settings()(test)))
        return self._failure

    def sequences(self) -> Failure | None:
        hunt = self
        with self._session() as schema:

            class Workflow(schema.as_state_machine()):  # type: ignore[misc]
                def call(self, case: Case[Any], **_: Any) -> Response:
                    return hunt._send(case)

                def validate_response(self, response: Response, case: Case[Any], **_: Any) -> None:
                    hunt._judge(case, response, self.recorder)

            settings = self._search.settings(STEPS)
            test: Any = get_state_machine_test(seed(self._search.seed)(Workflow), settings=settings)
            test.hypothesis.inner_test = self._attempt()(test.hypothesis.inner_test)
            self._explore(test)
        return self._failure

    @contextmanager
    def _session(self) -> Iterator[Any]:
        try:
            with isolated():
                yield _schema(self._document)
        except Stop as stop:
            if stop.__cause__:
                raise stop.__cause__ from None
        except SchemathesisError as error:
            raise GateError(f"{self._check.path}:{self._check.line}: {error}", "mend the document") from error

    def _explore(self, test: Callable[[], None]) -> None:
        """Run it once to see every failure, and again, letting the gravest through, to shrink that."""
        # A server remembers, so a request may fail once and not again. Some routes have no invalid input.
        passing = (Mismatch, Flaky, Unsatisfiable, SkipTest)
        with suppress(*passing):
            test()
        if self._failure:
            self._shrink_until = self._connection.requests + SHRINK_REQUESTS
            with suppress(*passing):
                test()

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        if self._shrink_until is not None and self._connection.requests > self._shrink_until:
            raise Stop
        self._visit = Visit(self._document, self._connection)
        try:
            yield
        except GateError as error:
            raise Stop from error
        except Mismatch as mismatch:
            found = self._visit.failure(mismatch)
            self._failure = min(self._failure or found, found, key=self._rank)
            if self._shrink_until is not None and mismatch.clause == self._failure.mismatch.clause:
                raise

    def _rank(self, failure: Failure) -> tuple[bool, int, int]:
        clauses = self._document.clauses
        gravity = [getattr(clauses, kind) for kind in clauses.__struct_fields__]
        clause = failure.mismatch.clause
        return clause in self._check.minor, gravity.index(clause), sum(map(len, failure.calls.values()))

    def _example(self, route: Route) -> Request | None:
        """None when it cannot be prepared, which is the example check's to report."""
        try:
            request = Visit(self._document, self._connection).prepare(route)
        except Mismatch:
            return None
        is_whole = "{" not in request.path and (request.body is not ABSENT or not route.takes_body)
        return request if is_whole else None

    def _send(self, case: Case[Any]) -> Response:
        base = "http://server"
        request = requests.Request(**case.as_transport_kwargs(base_url=base)).prepare()
        content = request.body.encode() if isinstance(request.body, str) else request.body or b""
        headers = {name: str(value) for name, value in request.headers.items()}
        answer = self._visit.send(case.method, request.path_url, headers, bytes(content))  # type: ignore[arg-type]
        listed = {name: [value] for name, value in answer.headers.items()}
        return Response(answer.status, listed, answer.content, request, elapsed=0, verify=True)

    def _judge(self, case: Case[Any], response: Response, recorder: Any = None) -> None:
        for kind, names in _CHECKS.items():
            clause = getattr(self._document.clauses, kind)
            if clause not in self._check.clauses or (kind == "behaviour" and not recorder):
                continue
            try:
                case.validate_response(
                    response, list(map(partial(getattr, checks), names)), recorder=recorder
                )
            except FailureGroup as group:
                title, detail = min((each.title, each.message) for each in group.exceptions)
                # What follows in a schema violation is the schema and the body, at length.
                detail = " ".join(re.split(r"\n+(?:Validated against|Schema)", detail)[0].split())
                message = f"{case.operation.label}: {title}: {detail}"
                got = str(Answer(response.status_code, {}, response.content))
                raise Mismatch(message, "what the document describes", got, clause) from None


@lru_cache(maxsize=1)
def _schema(document: Document) -> Any:
    # Passing a configuration keeps a schemathesis.toml in the user's folder out of it.
    config = schemathesis.Config.from_dict(
        {
            "generation": {"with-security-parameters": False},
            # A secret that is cut in half could not be recognised and hidden.
            "output": {"truncation": {"enabled": False}},
        }
    )
    schema = schemathesis.openapi.from_dict(document.data, config=config)
    schema.location = document.path.as_uri()
    return schema


def _as_case(operation: Any, request: Request) -> Case[Any]:
    body = {} if request.body is ABSENT else {"body": request.body, "media_type": "application/json"}
    case: Case[Any] = operation.Case(
        path_parameters=request.placed("path"),
        query=request.placed("query"),
        headers=request.placed("header"),
        **body,
    )
    return case


def _boundary_cases(operation: Any, mode: GenerationMode, record: dict[str, Any]) -> Iterator[Case[Any]]:
    schema = operation.schema
    config = schema.config.generation_for(operation=operation, phase="coverage")
    for case in schema.iter_coverage_cases(operation, generation_modes=[mode], generation_config=config):
        # How a server treats other methods and media types is no part of the document.
        if case.method.upper() == operation.method.upper() and "Content-Type" not in case.headers:
            if record and case.meta.phase.data.parameter_location != ParameterLocation.PATH:
                case.path_parameters = dict(record)
            yield case
