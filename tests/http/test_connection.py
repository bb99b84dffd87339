import sys
from base64 import b64encode
from threading import Event

import pytest

from reference_impl.http.server import listen
from tests.http.servers import Reply

EXAMPLE = ("verify", "reminders", "--case", "http/create-item/example")
TOKEN = "s3cr3t/t0ken+value"


@pytest.fixture
def guarded(serve, forward):
    return lambda wanted: serve(
        lambda c: forward(c) if c.headers.get("authorization") == wanted else Reply(401)
    )


def test_headers_come_from_the_flag_the_environment_and_the_configuration(gate, guarded, write, monkeypatch):
    url = guarded(f"Bearer {TOKEN}")

    refused = gate(*EXAMPLE, "--target", url)
    assert refused.status == 2
    assert "--header" in refused.err

    assert gate(*EXAMPLE, "--target", url, "--header", f"Authorization: Bearer {TOKEN}").status == 0

    entry = f'contracts = ["reminders"]\ncases = ["{EXAMPLE[-1]}"]\ntarget = "{url}"\n'
    write("driftgate.toml", f'[[verify]]\n{entry}headers = ["Authorization: Bearer ${{API_TOKEN}}"]')
    assert "API_TOKEN" in gate("check").err
    monkeypatch.setenv("API_TOKEN", TOKEN)
    assert gate("check").status == 0

    monkeypatch.setenv("DRIFTGATE_HEADERS", f"X-Tenant: blue\r\nauthorization: Bearer {TOKEN}\r\n")
    assert gate(*EXAMPLE, "--target", url).status == 0


def test_a_url_s_login_is_sent_as_basic_authentication(gate, guarded):
    url = guarded(f"Basic {b64encode(b'alice:p@ss/word').decode()}")

    assert gate(*EXAMPLE, "--target", url.replace("//", "//alice:p%40ss%2Fword@")).status == 0


@pytest.mark.parametrize("format", ["text", "json", "junit", "sarif", "github", "html"])
def test_secrets_that_a_server_quotes_back_are_hidden(format, gate, serve):
    def echo(call):
        # The first token lies across the point at which evidence is cut short.
        return Reply(500, f"{'.' * 3985}{call.headers['x-key'].split()[1]} {call.headers}".encode())

    url = serve(echo).replace("//", "//alice:hunter22@")
    run = gate(*EXAMPLE, "--target", url, "--header", f"X-Key: Token {TOKEN}", "--format", format)

    assert run.status == 1
    assert not any(secret in run.out + run.err for secret in ("s3cr3t", "alice", "hunter22"))


def test_call_hides_secrets_and_still_prints_json(gate, serve):
    def echo(call):
        result = {"protocol": 1, "ops": ["whoami"], "headers": call.headers}
        return Reply(200, {"id": call.json["id"], "ok": True, "result": result})

    headers = ("--header", f"Cookie: theme=dark; session={TOKEN}", "--header", "X-Tenant: 1")
    result = gate("call", "whoami", "--target", serve(echo), *headers).json["result"]

    assert result["protocol"] == 1
    assert result["headers"]["cookie"] == result["headers"]["x-tenant"] == "[hidden]"


@pytest.mark.parametrize(
    "options",
    [
        ("--target", "http://alice:s3cr3t/x@127.0.0.1:1"),
        ("--target", "http://alice:s3cr3t#x@127.0.0.1:1"),
        ("--target", "http://127.0.0.1:1/?key=s3cr3t"),
        ("--target", "htp://alice:s3cr3t@127.0.0.1:1"),
        ("--target", "alice:s3cr3t@127.0.0.1:1"),
        ("--target", "http://127.0.0.1:1", "--header", "s3cr3t"),
        ("--target", "http://127.0.0.1:1", "--header", "X-Key:", "s3cr3t"),
        ("--target", "http://127.0.0.1:1", "--header", "X-Key: s3cr3t\nX-Other: 1"),
        ("--header", "X-Key: s3cr3t"),
    ],
)
def test_a_malformed_target_or_header_is_refused_unquoted(options, gate):
    run = gate("verify", "reminders", *options)

    assert run.status == 2
    assert "s3cr3t" not in run.out + run.err
    assert "reached" not in run.err


def test_a_redirect_to_another_server_is_not_followed(gate, serve):
    seen = []
    elsewhere = serve(lambda call: seen.append(call) or Reply(200))
    url = serve(lambda call: Reply(307, headers={"Location": elsewhere + call.path}))

    run = gate(*EXAMPLE, "--target", url, "--header", f"X-Key: {TOKEN}")

    assert (run.status, seen) == (2, [])
    assert "redirect" in run.err


def test_a_redirect_within_the_server_is_followed(gate, serve, forward):
    def moved(call):
        is_old = call.path.startswith("/old/")
        return Reply(308, headers={"Location": call.path.removeprefix("/old")}) if is_old else forward(call)

    assert gate(*EXAMPLE, "--target", f"{serve(moved)}/old").status == 0


def test_the_notice_comes_once_and_before_the_first_write(gate, serve, forward):
    def noting(call):
        if call.method != "GET" and call.path != "/":
            print("written", file=sys.stderr)
        return forward(call)

    notice, *rest = gate(*EXAMPLE, "--target", serve(noting)).err.splitlines()

    assert "about to write" in notice
    assert set(rest) == {"written"}


def test_a_server_that_is_down_is_status_2(gate, serve):
    with listen("127.0.0.1", 0) as listener:
        port = listener.getsockname()[1]

    down = gate(*EXAMPLE, "--target", f"http://alice:s3cr3t@127.0.0.1:{port}")

    assert down.status == 2
    assert "could not be reached" in down.err
    assert "s3cr3t" not in down.err
    assert gate(*EXAMPLE, "--target", serve(lambda call: Reply(502))).status == 2
    assert gate(*EXAMPLE, "--target", serve(lambda call: None)).status == 2


def test_a_reply_that_takes_too_long_ends_the_run(gate, serve):
    over = Event()

    def stalls(call):
        if "window_start" in call.path:
            over.wait(30)
        return Reply(200, [])

    case = ("--case", "http/list-overlapping/example")
    run = gate("verify", "reminders", *case, "--target", serve(stalls), "--timeout", 2)
    over.set()

    assert run.status == 2
    assert "no reply within 2 s during GET /schedule-items" in run.err
