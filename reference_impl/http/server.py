"""Runs the application on a socket."""

import socket
import sys
from contextlib import ExitStack
from ipaddress import ip_address
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import uvicorn
from fastapi import FastAPI
from sqlalchemy import URL
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from reference_impl.clock import SystemClock
from reference_impl.database import IN_MEMORY, connect
from reference_impl.errors import Refusal
from reference_impl.http.app import create_app


def serve(
    host: str, port: int, database: str | None, tz: str, allow_reset: bool, max_body_bytes: int
) -> None:
    clock = SystemClock(_zone(tz))
    with listen(host, port) as listener, ExitStack() as resources:
        address, port = listener.getsockname()[:2]
        is_local = ip_address(address).is_loopback
        hosts = dict.fromkeys(["localhost", "127.0.0.1", "::1", address, host.lower()]) if is_local else None
        try:
            engine = connect(_database_url(database))
            resources.callback(engine.dispose)
            app = create_app(
                engine, clock, allow_reset=allow_reset, max_body_bytes=max_body_bytes, hosts=hosts
            )
        except (SQLAlchemyError, ValueError) as error:
            # Other errors than the driver's quote the URL, and so its password.
            cause = error.orig if isinstance(error, DBAPIError) else "this is not a database's URL"
            raise Refusal("DB_ERROR", f"cannot open --database: {cause}") from error
        if not is_local:
            print("warning: whoever can reach this address can read and change everything", file=sys.stderr)
        print(f"serving http://{f'[{address}]' if ':' in address else address}:{port}", flush=True)
        server_of(app).run([listener])


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise Refusal("CANNOT_LISTEN", f"{error.strerror}: choose another --host or --port") from error
    # Connections inherit this. Without it, each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def server_of(app: FastAPI) -> uvicorn.Server:
    return uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, ws="none"))


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise Refusal(
            "INVALID_ARGUMENT", f"--tz {name} is not an IANA zone, such as Asia/Shanghai"
        ) from error


def _database_url(database: str | None) -> str:
    if database is None:
        return IN_MEMORY
    if "://" not in database:
        return URL.create("sqlite", database=str(Path(database).absolute())).render_as_string()
    return database
