"""Servers on the loopback address, each on a thread of the test's process."""

import json
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from zoneinfo import ZoneInfo

from reference_impl import SystemClock
from reference_impl.database import IN_MEMORY, connect
from reference_impl.http import create_app
from reference_impl.http.server import listen, server_of


@contextmanager
def reference_server(engine=None, **options):
    server = server_of(create_app(engine or connect(IN_MEMORY), SystemClock(ZoneInfo("UTC")), **options))
    with listen("127.0.0.1", 0) as listener:
        thread = Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while thread.is_alive() and not server.started:
            time.sleep(0.01)
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@dataclass
class Call:
    method: str
    path: str
    headers: dict
    content: bytes

    @property
    def json(self):
        try:
            return json.loads(self.content)
        except ValueError:
            return None


@dataclass
class Reply:
    status: int
    # JSON values, or bytes to send as they are.
    body: object = b""
    headers: dict = field(default_factory=dict)


@contextmanager
def scripted_server(respond):
    """Answers each Call with `respond(call)`, and hangs up when that is None."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def serve(self):
            content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {name.lower(): value for name, value in self.headers.items()}
            reply = respond(Call(self.command, self.path, headers, content))
            if reply is None:
                self.close_connection = True
                return
            body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
            self.send_response_only(reply.status)
            framing = {"Content-Type": "application/json", "Content-Length": len(body)}
            for name, value in (framing | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = serve  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
