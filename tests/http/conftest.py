from contextlib import ExitStack

import httpx
import pytest

from tests.http.servers import Reply, reference_server, scripted_server


@pytest.fixture(autouse=True)
def no_inherited_headers(monkeypatch):
    monkeypatch.delenv("DRIFTGATE_HEADERS", raising=False)


@pytest.fixture(scope="session")
def reference():
    """The URL of the reference, which does not allow reset."""
    with reference_server() as url:
        yield url


@pytest.fixture(scope="session")
def client(reference):
    with httpx.Client(base_url=reference, trust_env=False) as opened:
        yield opened


@pytest.fixture(scope="session")
def forward(client):
    """Passes a scripted server's call on to the reference."""

    def send(call):
        headers = {"Content-Type": call.headers.get("content-type", "")}
        response = client.request(call.method, call.path, content=call.content, headers=headers)
        return Reply(response.status_code, response.json() if response.content else b"")

    return send


@pytest.fixture
def serve():
    """Starts a scripted server, and gives its URL."""
    with ExitStack() as servers:
        yield lambda respond: servers.enter_context(scripted_server(respond))
