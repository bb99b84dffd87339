"""The application. Handlers run on the event loop, so requests are served one at a time."""

import asyncio
import json
import logging
import re
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Mapping
from contextlib import asynccontextmanager, closing
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from sqlalchemy import Engine
from starlette.exceptions import HTTPException

from reference_impl.adapter import Adapter
from reference_impl.clock import Clock
from reference_impl.documents import Documents
from reference_impl.errors import Refusal
from reference_impl.http.reading import KeepEscapedSlashes, path_values, read_arguments, read_body
from reference_impl.http.routes import ROUTES, Route
from reference_impl.http.services import Services
from reference_impl.protocol import answer

_AUTOSAVE_SECONDS = 0.5
# Any other refusal is 422.
_STATUS = {
    "INVALID_REQUEST": 400,
    "FOREIGN_ORIGIN": 403,
    "NOT_FOUND": 404,
    "CONFLICT": 409,
    "DUPLICATE_ID": 409,
    "PAYLOAD_TOO_LARGE": 413,
    "UNSUPPORTED_MEDIA_TYPE": 415,
    "UNKNOWN_HOST": 421,
    "DB_ERROR": 503,
}


class _WithoutReset(Adapter):
    def __getitem__(self, op: str) -> Callable[[dict[str, Any]], Any]:
        return _refuse_reset if op == "reset" else super().__getitem__(op)


def _refuse_reset(args: dict[str, Any]) -> None:
    raise Refusal("RESET_DISABLED", "start the server with --allow-reset")


def create_app(
    engine: Engine,
    clock: Clock,
    *,
    allow_reset: bool = False,
    max_body_bytes: int = 32 * 2**20,
    hosts: Collection[str] | None = None,
) -> FastAPI:
    """The routes use `engine`. The adapter protocol has a state of its own, in memory.

    `hosts` are the names that a request may address the server by; None allows any.
    """
    services = Services(engine, clock)
    adapter = Adapter() if allow_reset else _WithoutReset()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        timer = asyncio.create_task(_keep_autosaving(services.documents))
        try:
            with closing(adapter):
                yield
        finally:
            timer.cancel()
            services.documents.autosave(everything=True)

    async def require_host(request: Request) -> None:
        if hosts is None:
            return
        # A web page can point a name of its own at the loopback address, and then count as the same site.
        if request.url.hostname not in hosts:
            raise Refusal("UNKNOWN_HOST", f"address this server as one of {', '.join(hosts)}")
        # Any page can also send a POST that has no body, which the check of the media type never sees.
        origin = request.headers.get("origin")
        if origin and re.sub(r"^\w+://\[?|\]?(:\d+)?$", "", origin) not in hosts:
            raise Refusal("FOREIGN_ORIGIN", "pages of other sites may not call this server")

    async def protocol(request: Request) -> Response:
        return _json(answer(adapter, await read_body(request, max_body_bytes)))

    def endpoint(route: Route) -> Callable[[Request], Awaitable[Response]]:
        async def handle(request: Request) -> Response:
            arguments = await read_arguments(request, route, max_body_bytes)
            if route.requires:
                services.call(route.requires, path_values(request))
            result = services.call(route.op, arguments)
            return Response(status_code=204) if route.status == 204 else _json(result, route.status)

        return handle

    # The contracts' documents describe the routes, so none is generated from this code.
    app = FastAPI(
        openapi_url=None,
        lifespan=lifespan,
        dependencies=[Depends(require_host)],
        exception_handlers={Refusal: _refused, HTTPException: _unrouted, Exception: _failed},
    )
    app.add_middleware(KeepEscapedSlashes)
    app.add_api_route("/", protocol, methods=["POST"])
    for route in ROUTES:
        app.add_api_route(route.path, endpoint(route), methods=[route.method])
    return app


async def _keep_autosaving(documents: Documents) -> None:
    while True:
        await asyncio.sleep(_AUTOSAVE_SECONDS)
        try:
            documents.autosave()
        except Exception as error:  # Whatever it was, a timer that ended would save no later draft.
            logging.getLogger(__name__).warning("autosave: %r; an unsaved edit is tried again", error)


def _json(value: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Escaped to ASCII, since UTF-8 cannot hold half an emoji."""
    return Response(json.dumps(value), status, headers, media_type="application/json")


def _error(code: str, message: str, status: int, headers: Mapping[str, str] | None = None) -> Response:
    return _json({"ok": False, "error": {"code": code, "message": message}}, status, headers)


async def _refused(request: Request, refusal: Refusal) -> Response:
    return _error(refusal.code, refusal.message, _STATUS.get(refusal.code, 422))


async def _unrouted(request: Request, error: HTTPException) -> Response:
    return _error("UNKNOWN_ROUTE", "there is no such route", error.status_code, error.headers)


async def _failed(request: Request, error: Exception) -> Response:
    return _error("INTERNAL", "the request failed; the server's log says why", 500)
