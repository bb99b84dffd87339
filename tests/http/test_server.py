import subprocess
import sys
from urllib.parse import quote

import httpx
import pytest
from typer.testing import CliRunner

from reference_impl.__main__ import app
from reference_impl.database import connect
from reference_impl.http.server import listen
from tests.http.servers import reference_server

JSON = {"Content-Type": "application/json"}
RESET = {"id": 1, "op": "reset", "args": {}}
RECORDS = {
    "/schedule-items": {"title": "Review", "start_at": "2026-01-10T10:00:00Z"},
    "/documents": {"projectId": "demo", "title": "Notes"},
    "/memories": {"type": "style", "content": "Short sentences"},
    "/events": {"title": "Review"},
}


def text(words):
    return {"type": "doc", "content": [{"type": "paragraph", "content": [{"type": "text", "text": words}]}]}


def test_the_command_serves_a_file_on_loopback_without_reset(tmp_path, repository):
    database = tmp_path / "my app.db"
    command = [sys.executable, "-m", "reference_impl", "serve", "--port", "0", "--database", database]

    with subprocess.Popen(command, cwd=repository, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[-1]
            with httpx.Client(base_url=url, trust_env=False) as client:
                created = client.post("/memories", json=RECORDS["/memories"]).json()
                assert client.post("/", json=RESET).json()["error"]["code"] == "RESET_DISABLED"
                assert client.get("/memories", headers={"Host": "other.example"}).status_code == 421
        finally:
            server.terminate()

    assert url.startswith("http://127.0.0.1:")
    with reference_server(connect(f"sqlite:///{database}")) as url:
        assert httpx.get(f"{url}/memories", trust_env=False).json() == [created]


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_records_and_waiting_edits_outlive_a_reset_and_a_restart(kind, tmp_path, request):
    engine = connect(
        f"sqlite:///{tmp_path}/a.db" if kind == "sqlite" else request.getfixturevalue("postgres_url")
    )

    with (
        reference_server(engine, allow_reset=True) as url,
        httpx.Client(base_url=url, trust_env=False) as client,
    ):
        ids = {path: client.post(path, json=record).json()["id"] for path, record in RECORDS.items()}
        assert client.post("/", json=RESET).json()["ok"]
        client.put(f"/documents/{ids['/documents']}/draft", json={"contentJson": text("Unsaved")})

    with reference_server(engine) as url, httpx.Client(base_url=url, trust_env=False) as client:
        found = {path: client.get(f"{path}/{each}").json() for path, each in ids.items()}
    engine.dispose()

    assert {path: record["id"] for path, record in found.items()} == ids
    assert found["/documents"]["contentText"] == "Unsaved"


def test_a_body_is_bounded_also_when_it_comes_in_chunks():
    body = b'{"title": "Review"}'

    with (
        reference_server(max_body_bytes=len(body)) as url,
        httpx.Client(base_url=url, trust_env=False) as client,
    ):
        assert client.post("/events", content=body, headers=JSON).status_code == 201
        for path in ("/events", "/"):
            assert client.post(path, content=body + b" ", headers=JSON).status_code == 413
            assert client.post(path, content=iter([body, b" "]), headers=JSON).status_code == 413


@pytest.mark.parametrize(
    ("content", "headers", "status"),
    [
        (b'{"title": "a"}', {"Content-Type": "text/plain"}, 415),
        (b"", JSON, 400),
        (b"[]", JSON, 400),
        (b'{"title": "\xff"}', JSON, 400),
        (b'{"position": NaN}', JSON, 400),
        (b'{"position": 1e999}', JSON, 400),
        (b'{"location": ' * 500 + b"1" + b"}" * 500, JSON, 400),
        (b"[" * 100_000, JSON, 400),
        (rb'{"\ud83d": 1}', JSON, 422),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_body_is_refused_in_the_envelope(content, headers, status, client):
    for path in RECORDS:
        response = client.post(path, content=content, headers=headers)

        assert (response.status_code, response.json()["ok"]) == (status, False)


def test_a_body_cannot_redirect_a_write_to_another_record(client):
    first, second = (client.post("/memories", json=RECORDS["/memories"]).json()["id"] for _ in range(2))

    assert client.patch(f"/memories/{first}", json={"id": second, "confidence": 0}).status_code == 422


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--tz", "Mars/Olympus"], "not an IANA zone"),
        (["--database", "no/such/folder/a.db"], "unable to open"),
        (["--database", "mysql://alice:s3cr3t@127.0.0.1/app"], "postgresql://"),
        (["--database", "postgresql://alice:s3cr3t@127.0.0.1:port/app"], "not a database's URL"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    run = CliRunner().invoke(app, ["serve", "--port", "0", *options])

    assert run.exit_code == 2
    assert cause in run.output
    assert "s3cr3t" not in run.output


def test_a_port_that_is_taken_is_named():
    with listen("127.0.0.1", 0) as listener:
        run = CliRunner().invoke(app, ["serve", "--port", str(listener.getsockname()[1])])

    assert run.exit_code == 2
    assert "--port" in run.output


def test_a_missing_extra_is_named(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("reference_impl.http")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "fastapi", None)

    run = CliRunner().invoke(app, ["serve"])

    assert run.exit_code == 2
    assert "driftgate[http]" in run.output


def new_memory(client):
    return client.post("/memories", json=RECORDS["/memories"]).json()


def test_a_body_cannot_turn_a_write_to_another_record(client):
    named, other = new_memory(client), new_memory(client)

    reply = client.patch(f"/memories/{named['id']}", json={"ID": other["id"], "content": "Changed"})

    assert reply.status_code == 422
    assert client.get(f"/memories/{other['id']}").json() == other


def test_a_stale_revision_conflicts_in_the_query_and_in_the_body(client):
    path = f"/memories/{new_memory(client)['id']}"
    assert client.patch(path, params={"revision": 1}, json={"content": "First"}).status_code == 200

    assert client.patch(path, params={"revision": 1}, json={"content": "Late"}).status_code == 409
    assert client.request("DELETE", path, json={"revision": 1}).status_code == 409
    assert client.request("DELETE", path, json={"revision": 2}).status_code == 200


@pytest.mark.parametrize("event_id", ["AAMk/b+c=", "a%2Fb", "50% 会议/1"])
def test_an_id_may_hold_a_slash_or_a_percent_sign(client, event_id):
    assert client.post("/events", json={"id": event_id}).status_code == 201

    assert client.get(f"/events/{quote(event_id, safe='')}").json()["id"] == event_id


@pytest.mark.parametrize(
    ("origin", "status"), [("https://other.example", 403), ("null", 403), ("http://localhost:5173", 404)]
)
def test_a_page_of_another_site_cannot_post_without_a_body(origin, status):
    with reference_server(hosts=["127.0.0.1", "localhost"]) as url:
        reply = httpx.post(
            f"{url}/documents/d/versions/v/restore", headers={"Origin": origin}, trust_env=False
        )

    assert reply.status_code == status
