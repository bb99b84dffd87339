"""Graph's routes, paging and quirks over a loopback socket, in front of the simulated mailbox."""

import json
import re
from dataclasses import dataclass
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qsl, unquote, urlsplit

from tzlocal.windows_tz import win_tz

from reference_impl.events.sync import Container, RemoteError, Window
from reference_impl.events.sync.remote import AlreadyCreatedError
from reference_impl.events.sync.simulated import SimulatedGraph

TOKEN = "dummy-token"
PAGE = 10
ROOT = re.compile(r"/v1\.0/me/(calendars|todo/lists|events)(?:/([^/]+))?(?:/([^/]+))?(?:/([^/]+))?")


@dataclass
class Request:
    method: str
    target: str
    headers: dict
    body: dict | None


@dataclass
class Answer:
    status: int
    body: object = None
    headers: tuple = ()


class StandIn(ThreadingHTTPServer):
    """`intercept(request)` may answer in Graph's place, and can call `answer` and `stall` to do so."""

    def __init__(self, clock):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1.0"
        self.mailbox = SimulatedGraph(clock)
        self.requests = []
        # Calendars whose events do not answer under /me/events, and lists that only the delta form returns.
        self.shared, self.delta_only = set(), set()
        # Whether an event that has moved still answers under its old calendar.
        self.ignores_the_calendar = False
        self.intercept = lambda request: None
        self._links = {}
        self._closing = Event()
        Thread(target=self.serve_forever, args=[0.005], daemon=True).start()

    def __exit__(self, *_):
        self._closing.set()
        self.shutdown()
        self.server_close()

    def stall(self):
        self._closing.wait(30)
        return Answer(0)

    def once(self, method, answer, path=""):
        """Intercept the next request with this method whose target holds this text."""

        def intercept(request):
            if request.method == method and path in request.target:
                self.intercept = lambda request: None
                return answer(request)
            return None

        self.intercept = intercept

    def answer(self, request):
        try:
            if request.headers.get("Authorization") != f"Bearer {TOKEN}":
                raise RemoteError(401, "InvalidAuthenticationToken")
            if request.target in self._links:
                return self._page(request, self._links[request.target])
            return self._route(request)
        except AlreadyCreatedError as error:
            return Answer(400, {"error": {"code": str(error), "@event.existingEventId": error.item_id}})
        except RemoteError as error:
            return Answer(error.status, {"error": {"code": str(error)}})

    def _route(self, request):
        url = urlsplit(request.target)
        if not (found := ROOT.fullmatch(url.path)) or re.search("%2F|%2B", url.path):
            raise RemoteError(400, "RequestBroker--ParseUri")
        root, first, collection, last = (each and unquote(each) for each in found.groups())
        resource = "todo" if root == "todo/lists" else "calendar"
        for key in ("start", "end", "dueDateTime"):
            time = (request.body or {}).get(key)
            if time and (time["timeZone"] not in {*win_tz, "Asia/Shanghai"} or "T" not in time["dateTime"]):
                raise RemoteError(400, "TimeZoneNotSupportedException")
        if first in (None, "delta"):
            ids = [each.id for each in self.mailbox.containers(resource)]
            return self._page(request, [{"id": each} for each in ids if first or each not in self.delta_only])
        container = Container(resource, first)
        if item_id := first if root == "events" else last:
            if resource == "calendar" and not self._answers_under(first if last else None, item_id):
                raise RemoteError(404, "ErrorItemNotFound")
            return self._item(request, container, item_id)
        if request.method == "POST":
            return Answer(201, as_asked(request, self.mailbox.create(container, request.body)))
        query = dict(parse_qsl(url.query))
        limits = [query.get("startDateTime"), query.get("endDateTime")]
        if collection != "tasks" and (collection != "calendarView" or None in limits or "$select" in query):
            raise RemoteError(400, "ErrorInvalidParameter")
        window = Window(*(each and datetime.fromisoformat(each) for each in limits))
        # A page may be empty although more follow.
        return self._page(request, list(self.mailbox.items(container, window)), size=0)

    def _answers_under(self, calendar_id, item_id):
        for calendar in self.mailbox.containers("calendar"):
            if calendar.id != calendar_id and any(
                item["id"] == item_id for item in self.mailbox.held_in(calendar.id)
            ):
                return calendar.id not in self.shared and (not calendar_id or self.ignores_the_calendar)
        return True

    def _item(self, request, container, item_id):
        if request.method == "DELETE":
            self.mailbox.delete(container, item_id)
            return Answer(204)
        if request.method == "PATCH":
            self.mailbox.update(container, item_id, request.body)
        return Answer(200, as_asked(request, self.mailbox.get(container, item_id)))

    def _page(self, request, items, size=PAGE):
        page = {"value": [as_asked(request, item) for item in items[:size]]}
        if items[size:]:
            # Only this very text leads to the next page.
            target = f"/v1.0/next?%24skiptoken=a%2Bb%3D{len(self._links)}&$top=10"
            self._links[target] = items[size:]
            page["@odata.nextLink"] = self.url.removesuffix("/v1.0") + target
        return Answer(200, page)


def as_asked(request, item):
    """Each request has its own preferences. Without them, a body is HTML and an id is not the lasting one."""
    prefer = request.headers.get("Prefer", "")
    if "start" in item and 'IdType="ImmutableId"' not in prefer:
        item = item | {"id": f"folder-{item['id']}"}
    if "body" in item and 'body-content-type="text"' not in prefer:
        item = item | {"body": {"contentType": "html", "content": f"<p>{item['body']['content']}</p>"}}
    return item


class Handler(BaseHTTPRequestHandler):
    def handle_any(self):
        content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, self.path, dict(self.headers), json.loads(content or "null"))
        self.server.requests.append(request)
        answer = self.server.intercept(request) or self.server.answer(request)
        if answer.status:
            text = answer.body if isinstance(answer.body, str) else json.dumps(answer.body)
            body = b"" if answer.body is None else text.encode()
            self.send_response(answer.status)
            for name, value in (*answer.headers, ("Content-Length", len(body))):
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    do_GET = do_POST = do_PATCH = do_DELETE = handle_any  # noqa: N815

    def log_message(self, *_):
        pass
