"""A loopback stand-in for GitLab's REST API, with its paging, its default orders and its rate limit."""

import json
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlencode, urlsplit

TOKEN = "glpat-dummy-secret"
PROJECT = "/api/v4/projects/team%2Fsub%2Fapp/"
HUNK = "@@ -1 +1 @@\n-old\n+new\n"


def at(minute):
    return (datetime(2025, 1, 1, tzinfo=UTC) + timedelta(minutes=minute)).isoformat(timespec="milliseconds")


class GitLab(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.commits, self.diffs, self.merge_requests, self.notes, self.state_events = [], {}, [], [], []
        self.requests = []
        self.largest_page, self.most_files = 100, 1000
        self.next_page_header = "x-next-page"
        # Called with each path and query. It may answer in the server's place, with a status and headers.
        self.interfere = lambda path, query: None

    def __enter__(self):
        Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def commit(self, minute, parents=None, files=None):
        sha = f"{len(self.commits) + 1:08x}" * 5
        parents = [each["id"] for each in self.commits[-1:]] if parents is None else parents
        files = files or [{"old_path": "a.txt", "new_path": "a.txt", "diff": HUNK}]
        # `lines` are those of a new file that is too large to be shown.
        added = sum(file["diff"].count("\n+") + file.pop("lines", 0) for file in files)
        stats = {"additions": added, "deletions": sum(file["diff"].count("\n-") for file in files)}
        self.commits.append({"id": sha, "committed_date": at(minute), "parent_ids": parents, "stats": stats})
        self.diffs[sha] = files
        return sha

    def listing(self, path, query):
        def within(time, first, last=None):
            low, high = (datetime.fromisoformat(query.get(bound, time)) for bound in (first, last))
            return low <= datetime.fromisoformat(time) <= high

        match path.split("/"):
            case ["repository", "commits"] if query.get("ref_name", "main") != "main":
                return []
            case ["repository", "commits"]:
                found = [each for each in self.commits if within(each["committed_date"], "since", "until")]
                found = (
                    found if query.get("with_stats") == "true" else [each | {"stats": None} for each in found]
                )
                return sorted(found, key=lambda each: each["committed_date"])[::-1]
            case ["repository", "commits", sha, "diff"]:
                return self.diffs.get(sha) and self.diffs[sha][: self.most_files]
            case ["merge_requests"]:
                found = [each for each in self.merge_requests if within(each["updated_at"], "updated_after")]
                field = "updated_at" if query.get("order_by") == "updated_at" else "iid"
                return sorted(found, key=lambda each: each[field], reverse=query.get("sort") != "asc")
            case ["merge_requests", _, "notes"]:
                return self.notes if query.get("sort") == "asc" else self.notes[::-1]
            case ["merge_requests", _, "resource_state_events"]:
                return self.state_events
        return None


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        path, query = address.path.removeprefix(PROJECT), dict(parse_qsl(address.query))
        server.requests.append(path)
        if answer := server.interfere(path, query):
            return self._send(*answer, {"message": "interfered"})
        if self.headers["PRIVATE-TOKEN"] != TOKEN:
            return self._send(401, {}, {"message": f"bad token {self.headers['PRIVATE-TOKEN']}"})
        if (records := server.listing(path, query)) is None:
            return self._send(404, {}, {"message": "404 Not Found"})
        page, size = int(query.get("page", 1)), min(int(query.get("per_page", 20)), server.largest_page)
        shown = records[(page - 1) * size : page * size]
        # A full page may be followed by an empty one, and hidden notes are removed after paging.
        following = {
            "x-next-page": str(page + 1),
            "link": f'<{server.url}{address.path}?{urlencode(query | {"page": page + 1})}>; rel="next"',
        }[server.next_page_header]
        headers = {server.next_page_header: following if len(shown) == size else ""}
        return self._send(200, headers, [each for each in shown if not each.get("hidden")])

    def _send(self, status, headers, body):
        content = json.dumps(body).encode()
        self.send_response(status)
        for name, value in (headers | {"content-length": len(content)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass
