"""A short real job for every entry point. It runs outside the checkout, against an installed package."""

import json
import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

SCRIPTS = Path(sys.executable).parent
CHECKOUT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(program, *arguments, status=0):
    ended = subprocess.run([SCRIPTS / program, *arguments], capture_output=True, encoding="utf-8")
    assert ended.returncode == status, ended.stdout + ended.stderr
    return ended.stdout


def test_it_is_installed_and_compiled_as_on_a_user_s_machine():
    package = Path(
        run("python", "-c", "import reference_impl; print(reference_impl.__file__)").strip()
    ).parent

    assert package.is_relative_to(sys.prefix)
    assert list(package.glob("__pycache__/*.pyc"))
    assert not {"PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"} & os.environ.keys()


def test_the_demo():
    assert "driftgate init" in run("driftgate", "demo")


def test_lint_reads_python_and_typescript():
    Path("driftgate.toml").write_text("[lint]\n", "utf-8")
    Path("a.py").write_text("type Alias = int\nevent.updated_at = now.isoformat()\n", "utf-8")
    Path("a.tsx").write_text("event.updatedAt = now.toISOString();\nconst a = <p>周</p>;\n", "utf-8")
    Path("b.js").write_text("event.updatedAt = now.toISOString();\n", "utf-8")

    found = json.loads(run("driftgate", "lint", "--format", "json", status=1))["findings"]

    assert [(each["path"], each.get("rule")) for each in found] == [
        (name, "iso-time") for name in ("a.py", "a.tsx", "b.js")
    ]


def test_a_sqlite_migration_and_its_undo():
    def stored(query=None):
        with closing(sqlite3.connect("events.db")) as database:
            return list(database.execute(query) if query else database.iterdump())

    with closing(sqlite3.connect("events.db")) as database:
        database.executescript((CHECKOUT / "tests/databases/events.sql").read_text("utf-8"))
    before = stored("SELECT * FROM events")

    run("driftgate", "audit", "events.db", status=1)
    run("driftgate", "migrate", "events.db", "--tz", "Asia/Shanghai", "--apply", "--drop-columns")
    assert stored("SELECT start_time FROM events WHERE id = 'meeting'") == [("2025-12-01 10:00:00",)]
    run("driftgate", "audit", "events.db")
    run("driftgate", "undo", "events.db")
    assert stored("SELECT * FROM events") == before


def test_half_an_emoji_survives_a_migration():
    times = {"createdAt": "2026-01-10T01:00:00Z", "updatedAt": "2026-01-10 09:00:00"}
    event = {"id": "e1", "source": "local:plan", "title": {"simpleTitle": "cut \ud83d"}, **times}
    Path("events.json").write_text(json.dumps([event]), "utf-8")

    run("driftgate", "audit", "events.json", status=1)
    run("driftgate", "migrate", "events.json", "--tz", "Asia/Shanghai", "--apply")

    assert json.loads(Path("events.json").read_bytes()) == [event | {"createdAt": "2026-01-10 09:00:00"}]


def test_verify_documents_over_stdio():
    target = "cmd:" + shlex.join([sys.executable, "-m", "reference_impl", "stdio"])

    summary = json.loads(run("driftgate", "verify", "documents", "--target", target, "--format", "json"))[
        "summary"
    ]

    assert (summary["failed"], summary["not_covered"]) == (0, [])


def test_a_share_of_every_contract():
    run("driftgate", "verify", "--shard", "1/20")


def test_serve():
    command = [sys.executable, "-m", "reference_impl", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            greeting, url = server.stdout.readline().split()
            assert greeting == "serving"
            run("driftgate", "verify", "reminders", "--target", url)
        finally:
            server.terminate()


def test_the_language_server():
    Path("a.ts").write_text(text := "event.updatedAt = now.toISOString();", "utf-8")
    opened = {"uri": Path("a.ts").resolve().as_uri(), "languageId": "typescript", "version": 1, "text": text}
    messages = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": opened}},
    ]
    with subprocess.Popen(
        [SCRIPTS / "driftgate", "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:
        for message in messages:
            body = json.dumps({"jsonrpc": "2.0", **message}).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
            server.stdin.flush()
            length, *_ = (line.split()[-1] for line in iter(server.stdout.readline, b"\r\n"))
            answer = json.loads(server.stdout.read(int(length)))
        server.terminate()

    assert [each["code"] for each in answer["params"]["diagnostics"]] == ["events.local-time"]


def test_the_ledger_s_tools():
    run("driftgate-ledger", "logbook_cli", "create_item", "--item-type", "task", "--title", "Ship it")
    run("driftgate-ledger", "render_views")

    assert any("Ship it" in view.read_text("utf-8") for view in Path().rglob("*.md"))


def test_the_pytest_plugin():
    assert " passed" in run(
        "pytest", "--driftgate-target", "reference", "--driftgate-contract", "reminders", "-k", "retry"
    )
