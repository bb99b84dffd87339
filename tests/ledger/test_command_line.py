import csv
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest
import sqlalchemy
from markdown_it import MarkdownIt

from reference_impl.ledger.cli.tools import TOOLS

ITEM = "logbook_cli create_item --item-type task --title"
USERS = (
    '[[users]]\nuser_id = "ann"\ndisplay_name = "安"\naccounts = { svn = ["ann", "a.lee"], git = "ann" }\n'
)


def test_the_logbook_works_from_an_empty_database(ok, sql, database, write):
    assert ok(ITEM, "新功能开发", "--owner", "ann")["item_id"] == 1
    ok("logbook_cli add_event --item-id 1 --event-type status_change --status-from open --status-to done")
    attached = ok("logbook_cli attach --item-id 1 --kind log --uri", write("out/a.log", "hello"))
    ok("logbook_cli set_kv --namespace n --key k --value", "123456789012345678901234567890")
    ok("render_views --log-event --item-id 1")

    assert (attached["sha256"], attached["local_file"]) == (hashlib.sha256(b"hello").hexdigest(), True)
    assert sql("SELECT title, status, owner_user_id FROM logbook.items") == [("新功能开发", "done", "ann")]
    assert sql("SELECT event_type FROM logbook.events ORDER BY 1") == [("render_views",), ("status_change",)]
    assert sql("SELECT CAST(value_json AS TEXT) FROM logbook.kv") == [("123456789012345678901234567890",)]
    assert Path(".agentx/ledger.db").exists() == (database == "sqlite")


@pytest.mark.parametrize(
    "change", ["UPDATE logbook.events SET event_type = 'x'", "DELETE FROM logbook.events"]
)
def test_the_database_itself_keeps_events_append_only(ok, sql, database, change):
    ok(ITEM, "First")
    ok("logbook_cli add_event --item-id 1 --event-type note")
    with pytest.raises(sqlalchemy.exc.DBAPIError, match="append-only"):
        sql(change)


@pytest.mark.parametrize(
    "line",
    [
        "",
        "no_such_tool",
        "logbook_cli",
        "logbook_cli create_item --title a",
        "logbook_cli create_item --item-type a --title",
        "logbook_cli create_item --item-type a --title --status",
        "logbook_cli create_item --item-type a --title b --scope-json [1]",
        "logbook_cli create_item --item-type a --title \udcff",
        "logbook_cli add_event --item-id one --event-type a",
        "logbook_cli set_kv --namespace n --key k --value {",
        "logbook_cli set_kv --namespace n --key k --value NaN",
        'logbook_cli set_kv --namespace n --key k --value "\\u0000"',
        "logbook_cli set_kv --namespace n --key k --value " + "[" * 900 + "]" * 900,
        "logbook_cli create_item --item-type a --title --",
        "render_views --log-event",
        "render_views --limit -1",
        "scm_sync_svn",
        "scm_sync_svn --mode sometimes",
        "scm_sync_svn --svn-url file:///a --project-key a --start-rev 1",
        "scm_sync_svn --svn-url=--version --project-key a",
        "scm_sync_gitlab --backfill --since yesterday",
        "scm_sync_gitlab --fetch-diffs maybe",
        "artifact_cli write --path a",
        "artifact_cli write --path a --content b --stdin",
        "artifact_cli verify",
        "artifact_cli verify --db-table users",
        "artifact_cli gc --orphan-days -1",
        "identity_sync --repo-root nowhere",
    ],
    ids=lambda line: ascii(line[:70]),
)
def test_a_usage_error_is_a_validation_error(tool, line):
    assert tool(line).failure == (6, "VALIDATION_ERROR")


def test_an_id_beyond_64_bits_is_not_found(tool, database):
    assert tool(f"logbook_cli add_event --event-type a --item-id {2**64}").failure == (11, "NOT_FOUND")


@pytest.mark.parametrize("title", ["-1", "--- a", "--x"])
def test_a_value_may_begin_with_a_dash(ok, title):
    assert ok(ITEM, title)["title"] == title


@pytest.mark.parametrize("value", ["[]", "{}", "null", "false", "-1.5", '""'])
def test_an_empty_or_false_value_is_stored_as_it_is(ok, sql, value):
    ok("logbook_cli set_kv --namespace n --key k --value", value)
    assert sql("SELECT value_json FROM logbook.kv") == [(value,)]


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("https://ann:p@ss@example.com/a/", "https://example.com/a"),
        ("https://ann:p/ss@example.com/a", "https://example.com/a"),
        ("https://token@example.com/a", "https://example.com/a"),
        ("svn+ssh://ann:pass@example.com/a", "svn+ssh://ann@example.com/a"),
        ("https://example.com:8443/a@2x", "https://example.com:8443/a@2x"),
        ("https://[::1]:8443/a@2x", "https://[::1]:8443/a@2x"),
    ],
)
def test_a_url_is_stored_without_its_credentials(ok, sql, given, stored):
    ok("scm_ensure_repo --repo-type svn --project-key a --url", given)
    assert sql("SELECT url FROM scm.repos") == [(stored,)]


def test_every_tool_has_help_and_is_documented(tool, repository):
    manual = (repository / "docs/ledger-tools.md").read_text(encoding="utf-8")
    for name, commands in TOOLS.items():
        assert name.encode() in tool("--help").out
        for command in commands if isinstance(commands, dict) else [""]:
            shown = tool(f"{name} {command} --help")
            flags = {word.strip("[],") for word in shown.out.decode().split() if word.startswith("--")}
            assert shown.status == 0
            assert {flag for flag in flags - {"--help"} if flag not in manual} == set()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_identity_files_are_read_as_editors_save_them(ok, sql, write, encoding):
    write("repo/.agentx/user.config.toml", USERS.replace("\n", "\r\n").encode(encoding))
    write("repo/.agentx/user.config.local.toml", '[[users]]\nuser_id = "ann"\nroles = ["dev"]\n')
    assert (
        ok("identity_sync --repo-root repo --quiet")["summary"] == "用户: +1 ~0, 账户: +3 ~0, 角色配置: +1 ~0"
    )
    assert sql("SELECT user_id, display_name FROM identity.users") == [("ann", "安")]


@pytest.mark.parametrize(
    ("content", "failure", "words"),
    [
        ("[artifacts\n", (6, "CONFIG_ERROR"), "line 1"),
        ("[artifacts]\nallowed_prefix = []\n", (6, "CONFIG_ERROR"), "allowed_prefix"),
        ('[artifacts]\nbackend = "tape"\n', (6, "CONFIG_ERROR"), "artifacts.backend"),
        ('[artifacts]\nbackend = "object"\n', (6, "CONFIG_ERROR"), "ENGRAM_S3_BUCKET"),
        (USERS.encode("gbk"), (6, "CONFIG_ERROR"), "UTF-8"),
        ("version = 2\n", (3, "UNSUPPORTED_FORMAT"), "upgrade"),
    ],
)
def test_a_bad_configuration_names_its_cause(tool, write, content, failure, words):
    done = tool("artifact_cli exists --path a --config", write("c.toml", content))
    assert done.failure == failure
    assert words in done.reply["error"]["message"]


def test_a_flag_beats_a_variable_which_beats_a_file(ok, write, monkeypatch):
    def used(line):
        ok(f"{line} {ITEM} First")
        (found,) = Path().glob("*.db")
        found.unlink()
        return found.stem

    for path, name in ((".agentx/config.toml", "default"), ("named.toml", "named"), ("given.toml", "given")):
        write(path, f'[database]\nurl = "{name}.db"\n[other_tool]\nkey = 1\n')
    assert used("") == "default"
    monkeypatch.setenv("DRIFTGATE_LEDGER_CONFIG", "named.toml")
    assert (used(""), used("--config given.toml")) == ("named", "given")
    monkeypatch.setenv("DRIFTGATE_LEDGER_DATABASE", "sqlite:///variable.db")
    assert (used("--config given.toml"), used("--database flag.db")) == ("variable", "flag")


def test_a_ledger_of_a_later_release_is_refused(ok, tool, sql):
    ok(ITEM, "First")
    sql("UPDATE reference_formats SET version = 2")
    assert tool(ITEM, "Second").failure == (3, "UNSUPPORTED_FORMAT")


@pytest.mark.parametrize("url", ["postgresql://ann:hunter2@/db?host={}", "mysql://ann:hunter2@/db?host={}"])
def test_a_database_password_is_not_shown(tool, tmp_path, url):
    done = tool(ITEM, "First", "--verbose", "--database", url.format(tmp_path))
    assert done.failure in [(3, "DATABASE_ERROR"), (6, "CONFIG_ERROR")]
    assert "hunter2" not in f"{done.out}{done.err}"


@pytest.mark.parametrize("line", ["scm_sync_svn --svn-url", "scm_sync_gitlab --gitlab-url"])
def test_a_password_in_a_malformed_url_is_not_shown(tool, line):
    done = tool(line, "ann:hunter2@127.0.0.1/app", "--project-key", "a")
    assert done.failure == (6, "VALIDATION_ERROR")
    assert "hunter2" not in f"{done.out}{done.err}"


def test_real_readers_see_each_title_as_text(ok):
    titles = [
        "a | b \\| c",
        "[x](http://a.b) <b>",
        "*a* _b_ `c` ~~d~~ snake_case",
        "&amp; ![i](j)",
        "=SUM(A1)",
    ]
    for title in titles:
        ok(ITEM, title)
    views = Path(ok("logbook_cli render_views --out-dir views")["out_dir"])

    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse((views / "index.md").read_text("utf-8"))
    cells = [[(part.type, part.content) for part in token.children] for token in tokens if token.children]
    assert [title for title in titles if [("text", title)] not in cells] == []
    with (views / "manifest.csv").open(encoding="utf-8", newline="") as file:
        assert [row["title"] for row in csv.DictReader(file)] == [*titles[:-1], "'=SUM(A1)"]


@pytest.mark.parametrize(
    ("line", "needed"), [("artifact_cli write --path a --content b", []), (f"{ITEM} First", ["sqlalchemy"])]
)
def test_a_tool_imports_only_what_it_needs(line, needed):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    script += "from reference_impl.ledger.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, *line.split()], capture_output=True, text=True)
    heavy = ["sqlalchemy", "httpx", "boto3", "psycopg", "driftgate", "typer"]
    assert json.loads(done.stdout)["ok"]
    assert [name for name in heavy if name in done.stderr.split()] == needed
