"""What the engine needs of a contract's openapi.yaml. The schemas in it are Schemathesis's to read."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import msgspec

from driftgate.errors import GateError
from driftgate.findings import ABSENT
from driftgate.textfiles import conform, require_version
from driftgate.yamlfiles import read_yaml

FORMAT_VERSION = 1
_HINT = "it is OpenAPI 3, with an operationId for each route, and version and clauses under x-driftgate"
_METHODS = ("get", "put", "post", "delete", "options", "head", "patch")


class Clauses(msgspec.Struct, frozen=True, forbid_unknown_fields=True, rename="kebab"):
    """The clause that each kind of failure counts against, the gravest first."""

    server_error: str
    invalid_input: str
    response: str
    behaviour: str


class _Extension(msgspec.Struct, forbid_unknown_fields=True):
    version: int
    clauses: Clauses


class Expectation(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    # None for any success.
    status: int | None = None
    # Objects in it may have more keys.
    body: Any = ABSENT


class Link(msgspec.Struct, frozen=True, rename="camel"):
    operation_id: str
    parameters: dict[str, Any] = {}
    request_body: Any = ABSENT
    expect: Expectation | None = msgspec.field(default=None, name="x-driftgate-expect")


class _Parameter(msgspec.Struct):
    name: str
    place: str = msgspec.field(name="in")
    example: Any = ABSENT


class _Operation(msgspec.Struct, rename="camel"):
    operation_id: str
    responses: dict[str, dict[str, Any]]
    request_body: dict[str, Any] = {}
    expect: Expectation = msgspec.field(default_factory=Expectation, name="x-driftgate-expect")


@dataclass(frozen=True)
class Route:
    id: str
    method: str
    path: str
    line: int
    # The place of each parameter: path, query, header or cookie.
    places: dict[str, str]
    example_parameters: dict[str, Any]
    example_body: Any
    takes_body: bool
    expect: Expectation
    # Those of its successful responses.
    links: list[Link]

    @property
    def label(self) -> str:
        return f"{self.method} {self.path}"


@dataclass(frozen=True, eq=False)
class Document:
    path: Path
    data: dict[str, Any]
    clauses: Clauses
    routes: dict[str, Route]

    def way_to(self, route: Route) -> tuple[Route, Link] | None:
        """The link that prepares for a route: the first one to it from a route further up."""
        earlier = list(self.routes.values())[: list(self.routes).index(route.id)]
        ways = ((source, link) for source in earlier for link in source.links)
        return next((way for way in ways if way[1].operation_id == route.id), None)


def read_document(path: Path) -> Document:
    data = read_yaml(path)
    extension = conform(data, dict[str, Any], path, _HINT).get("x-driftgate")
    if isinstance(extension, dict):
        require_version(extension.get("version"), FORMAT_VERSION, path)
    clauses = conform(extension, _Extension, f"{path}: x-driftgate", _HINT).clauses
    reader = _Reader(path, data)
    reader.require_references(data)
    routes: dict[str, Route] = {}
    for route in reader.routes():
        if routes.setdefault(route.id, route) is not route:
            raise GateError(f"{path}:{route.line}: the operationId {route.id} is used twice", "rename one")
    for route in routes.values():
        for link in route.links:
            if link.operation_id not in routes:
                raise GateError(f"{path}:{route.line}: there is no operation {link.operation_id}", _HINT)
    return Document(path, json.loads(json.dumps(data)), clauses, routes)


def at_pointer(value: Any, pointer: str) -> Any:
    """The part that a JSON pointer names, or ABSENT."""
    try:
        for token in pointer.split("/")[1:]:
            key = token.replace("~1", "/").replace("~0", "~")
            value = value[int(key) if isinstance(value, list) else key]
    except (LookupError, TypeError, ValueError):
        return ABSENT
    return value


@dataclass(frozen=True)
class _Reader:
    path: Path
    data: dict[str, Any]

    def routes(self) -> Iterator[Route]:
        for template, written in self._mapping(self.data.get("paths")).items():
            item = self._mapping(written)
            for method in item:
                if method in _METHODS:
                    yield self._route(method.upper(), template, self._mapping(item[method]), item)

    def require_references(self, value: Any) -> None:
        """Schemathesis takes a schema that it cannot find for one that allows anything."""
        if isinstance(value, dict) and isinstance(reference := value.get("$ref"), str):
            file, _, pointer = unquote(reference).partition("#")
            target = self.path.parent / file
            data = (read_yaml(target) if target.is_file() else ABSENT) if file else self.data
            if at_pointer(data, pointer) is ABSENT:
                hint = "a $ref names a part of this file, or of a file by its relative path"
                raise GateError(f"{self.path}: {reference} names nothing", hint)
        for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
            self.require_references(item)

    def _route(self, method: str, template: str, written: Any, item: dict[str, Any]) -> Route:
        where = f"{self.path}:{written.line}"
        operation = conform(written, _Operation, where, _HINT)
        listed = [conform(each.get("parameters", []), list[Any], where, _HINT) for each in (item, written)]
        parameters = [
            conform(self._mapping(each), _Parameter, where, _HINT) for each in listed[0] + listed[1]
        ]
        links = [
            conform(self._mapping(link), Link, f"{where}: a link", _HINT)
            for status, response in operation.responses.items()
            if status.startswith("2")
            for link in self._mapping(self._mapping(response).get("links", {})).values()
        ]
        return Route(
            operation.operation_id,
            method,
            template,
            written.line,
            {each.name: each.place for each in parameters},
            {each.name: each.example for each in parameters if each.example is not ABSENT},
            at_pointer(self._mapping(operation.request_body), "/content/application~1json/example"),
            bool(operation.request_body),
            operation.expect,
            links,
        )

    def _mapping(self, value: Any) -> dict[str, Any]:
        if isinstance(value, dict) and "$ref" in value:
            reference = str(value["$ref"])
            if not reference.startswith("#/"):
                raise GateError(
                    f"{self.path}: {reference} is not a schema", "only those may be in other files"
                )
            value = at_pointer(self.data, unquote(reference))
        if not isinstance(value, dict):
            raise GateError(f"{self.path}: found {value!r} where a mapping belongs", _HINT)
        return value
