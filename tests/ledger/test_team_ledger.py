"""The tools on a PostgreSQL ledger that a team's own scripts made, and go on using."""

import hashlib
import json
from pathlib import Path

import psycopg
import pytest

from tests.ledger.gitlab_server import at

SCHEMA = Path(__file__).with_name("team_ledger.sql").read_text("utf-8")
SHA256 = hashlib.sha256(b"hello").hexdigest()
CITED = f"memory://patch_blobs/svn/1:1/{SHA256}"
ITEM = "logbook_cli create_item --item-type task --title New"
COLUMNS = """SELECT table_schema || '.' || table_name, column_name FROM information_schema.columns
  WHERE table_schema NOT IN ('pg_catalog', 'information_schema')"""
ANN = """user_id: ann
display_name: 安
roles: [dev]
visibility: team
accounts:
  svn: {username: a.lee, aliases: [ann]}
  gitlab: {username: 007, email: Ann@example.com}
"""
OLD_SCRIPTS = f"""
INSERT INTO identity.users (user_id, display_name, roles_json) VALUES ('bo', 'Bo', '["qa"]')
  ON CONFLICT (user_id) DO UPDATE SET roles_json = EXCLUDED.roles_json, updated_at = now();
INSERT INTO identity.accounts (user_id, account_type, account_name, email, aliases_json, verified)
  VALUES ('bo', 'svn', 'bo', 'bo@example.com', '["b.o"]', true)
  ON CONFLICT (account_type, account_name) DO NOTHING;
INSERT INTO identity.role_profiles (user_id, profile_sha, profile_md, source_path)
  VALUES ('bo', 'ab', '# Bo', 'bo.md') ON CONFLICT (user_id) DO NOTHING;
INSERT INTO logbook.items (item_type, title, owner_user_id) VALUES ('task', 'Old', 'bo');
INSERT INTO logbook.events (item_id, event_type, actor_user_id, source) VALUES (1, 'note', 'bo', 'tool');
INSERT INTO logbook.kv (namespace, key, value_json)
  VALUES ('scm.sync', 'svn_cursor:1',
    '{{"version": 2, "watermark": {{"last_rev": 1}}, "stats": {{"runs": 1}}}}')
  ON CONFLICT (namespace, key) DO UPDATE SET updated_at = now();
INSERT INTO scm.repos (repo_type, url, project_key)
  VALUES ('svn', 'SVN_URL/', 'proj_a'), ('git', 'GIT_URL', 'proj_a')
  ON CONFLICT (repo_type, url) DO NOTHING;
INSERT INTO scm.svn_revisions (repo_id, rev_num, author_raw, meta_json, source_id)
  VALUES (1, 1, 'bo', '{{"theirs": 1}}', 'svn:1:1')
  ON CONFLICT (repo_id, COALESCE(rev_num, rev_id)) DO UPDATE SET ts = EXCLUDED.ts RETURNING svn_rev_id;
INSERT INTO scm.git_commits (repo_id, commit_sha, author_raw, is_merge) VALUES (2, 'abc123def', 'Bo', false)
  ON CONFLICT (repo_id, COALESCE(commit_sha, commit_id)) DO NOTHING RETURNING git_commit_id;
INSERT INTO scm.mrs (mr_id, repo_id, status, meta_json) VALUES ('2:1', 2, 'opened', '{{"theirs": 1}}')
  ON CONFLICT (mr_id) DO NOTHING;
INSERT INTO scm.review_events (mr_id, source_event_id, reviewer_user_id, event_type)
  VALUES ('2:1', '1', 'bo', 'comment')
  ON CONFLICT (mr_id, source_event_id) DO NOTHING RETURNING id;
INSERT INTO scm.patch_blobs (source_type, source_id, sha256, uri, chunking_version, meta_json)
  VALUES ('svn', '1:1', '{SHA256}', 'scm/1/svn/r1.diff', 'v1', '{{"evidence_uri": "{CITED}"}}')
  ON CONFLICT (source_type, source_id, sha256) DO UPDATE SET updated_at = now();
"""
OLD_ATTACH = f"""INSERT INTO logbook.attachments (item_id, kind, uri, sha256)
  VALUES (1, 'patch', '{CITED}', '{SHA256}') ON CONFLICT (item_id, kind, sha256) DO NOTHING"""


@pytest.fixture
def pg(postgres_url):
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        yield lambda statement: (found := connection.execute(statement)).description and found.fetchall()


@pytest.fixture
def old_scripts(pg, svn, gitlab):
    urls = OLD_SCRIPTS.replace("SVN_URL", svn.url).replace("GIT_URL", f"{gitlab.url}/team/sub/app")
    return lambda: pg(urls + OLD_ATTACH)


@pytest.fixture
def team(pg, old_scripts, postgres_url, svn, gitlab, write):
    pg(SCHEMA)
    old_scripts()
    write(".agentx/users/ann.yaml", ANN)
    write(".agentx/users/bo.yml", "user_id: bo\naccounts: {svn: {username: bo}, git: {email: }}\n")
    write(".agentx/artifacts/scm/1/svn/r1.diff", "hello")
    write(
        ".agentx/config.toml",
        f"""[postgres]\ndsn = "{postgres_url}"\npool_max_size = 5
        [project]\nproject_key = "proj_a"\ndescription = "Ours"
        [svn]\nurl = "{svn.url}"\nbatch_size = 100
        [gitlab]\nurl = "{gitlab.url}"\nproject_id = "team/sub/app"\nprivate_token = "glpat-dummy-secret"
        [artifacts.policy]\nmax_size_bytes = 1000\nfile_mode = "0644"\n""",
    )


def use_every_tool(ok, svn, gitlab):
    for author in ("bo", "ann", "b.o"):
        svn.commit({"a": author}, author=author)
    svn.commit({"a": "anonymous"})
    for rev in "14":
        svn.admin("delrevprop", "-r", rev, "svn:author")
    first = gitlab.commit(0)
    gitlab.commit(1, parents=[first, "abc123def"])
    gitlab.commits[0]["author_email"] = "ann@example.com"
    author = {"author": {"username": "007"}}
    gitlab.merge_requests = [
        {"iid": n, "state": "merged", "title": "T", "updated_at": at(n)} | author for n in (1, 2)
    ]
    gitlab.notes = [{"id": n, "body": "Hi", "created_at": at(n)} | author for n in (1, 2)]
    lines = (
        "identity_sync",
        f"{ITEM} --owner ann",
        "logbook_cli add_event --item-id 1 --event-type move --status-to done --actor-user-id ann",
        "logbook_cli attach --item-id 1 --kind log --uri scm/1/svn/r1.diff",
        "logbook_cli set_kv --namespace n --key k --value null",
        "render_views --log-event --item-id 1",
        "scm_sync_svn --fetch-diffs",
        "scm_sync_svn --overlap 4",
        "scm_sync_gitlab",
        "scm_sync_gitlab_mrs",
        "scm_sync_gitlab_review_events --mr-iid 1",
        "scm_materialize_patch_blob --retry-failed",
        "artifact_cli verify --db-table scm.patch_blobs",
        "artifact_cli gc --orphan-days 0 --delete",
        "artifact_cli migrate --source-backend local --target-backend file --target-root new --update-db",
    )
    return {line: ok(line) for line in lines}


def test_every_tool_works_beside_the_old_scripts(ok, pg, team, old_scripts, svn, gitlab):
    before = sorted(pg(COLUMNS))
    replies = use_every_tool(ok, svn, gitlab)
    old_scripts()

    assert (sorted(pg(COLUMNS)), Path(".agentx/ledger.db").exists()) == (before, False)
    assert replies["identity_sync"]["summary"] == "用户: +1 ~0, 账户: +2 ~0, 角色配置: +0 ~0"
    assert pg("SELECT user_id, roles_json FROM identity.users ORDER BY 1") == [
        ("ann", ["dev"]),
        ("bo", ["qa"]),
    ]
    assert pg("SELECT account_name, email, aliases_json, verified FROM identity.accounts ORDER BY 1") == [
        ("007", "Ann@example.com", [], False),
        ("a.lee", None, ["ann"], False),
        ("bo", "bo@example.com", ["b.o"], True),
    ]
    assert pg("SELECT status, updated_at > created_at FROM logbook.items WHERE item_id = 1") == [
        ("done", True)
    ]
    assert replies["scm_sync_svn --fetch-diffs"].items() >= {"repo_id": 1, "start_rev": 2}.items()
    ((cursor,),) = pg("SELECT value_json FROM logbook.kv WHERE key = 'svn_cursor:1'")
    assert cursor.items() >= {"version": 2, "watermark": {"last_rev": 4}, "stats": {"runs": 1}}.items()
    assert pg(
        "SELECT author_raw, source_id, meta_json ? 'theirs' FROM scm.svn_revisions ORDER BY rev_num"
    ) == [
        ("bo", "svn:1:1", True),
        ("ann", "1:r2", False),
        ("b.o", "1:r3", False),
        ("", "1:r4", False),
    ]
    assert pg("SELECT is_merge FROM scm.git_commits ORDER BY git_commit_id") == [(False,), (False,), (True,)]
    assert pg(
        "SELECT status, author_user_id, meta_json ->> 'title', meta_json ? 'theirs' FROM scm.mrs ORDER BY 4"
    ) == [
        ("merged", "ann", "T", False),
        ("merged", "ann", "T", True),
    ]
    assert pg("SELECT reviewer_user_id FROM scm.review_events ORDER BY id") == [("bo",), ("ann",)]
    assert (
        replies["artifact_cli verify --db-table scm.patch_blobs"].items() >= {"total": 6, "valid": 6}.items()
    )
    assert replies["artifact_cli gc --orphan-days 0 --delete"]["orphans"]["count"] == 0
    again = ok("scm_sync_gitlab_mrs --overlap 2 --batch-size 1")
    assert (again["skipped"], again["has_more"]) == (2, False)


def test_every_tool_works_on_stricter_columns(ok, pg, team, svn, gitlab):
    pg("""CREATE TYPE scm.kind AS ENUM ('svn', 'git');
        CREATE TYPE identity.kind AS ENUM ('svn', 'gitlab');
        CREATE TYPE logbook.status AS ENUM ('open', 'done');
        ALTER TABLE scm.repos DROP CONSTRAINT repos_repo_type_check,
          ALTER repo_type TYPE scm.kind USING repo_type::scm.kind;
        ALTER TABLE scm.patch_blobs ALTER source_type TYPE scm.kind USING source_type::scm.kind,
          ALTER uri SET NOT NULL;
        ALTER TABLE logbook.items ALTER status DROP DEFAULT,
          ALTER status TYPE logbook.status USING status::logbook.status;
        ALTER TABLE identity.accounts ALTER aliases_json DROP DEFAULT, ALTER verified DROP DEFAULT,
          ALTER account_type TYPE identity.kind USING account_type::identity.kind;
        ALTER TABLE identity.users ALTER display_name DROP NOT NULL""")

    replies = use_every_tool(ok, svn, gitlab)

    assert replies["artifact_cli verify --db-table scm.patch_blobs"]["valid"] == 6
    assert pg("SELECT display_name FROM identity.users ORDER BY user_id") == [("安",), ("Bo",)]
    assert pg("SELECT aliases_json, verified FROM identity.accounts WHERE account_name = '007'") == [
        ([], False)
    ]
    assert pg("SELECT DISTINCT author_user_id FROM scm.mrs") == [("ann",)]


def test_migrate_adds_provenance_and_breaks_no_old_script(
    ok, pg, team, old_scripts, svn, gitlab, driftgate, postgres_url
):
    before = sorted(pg(COLUMNS))
    assert {each["clause"] for each in driftgate("audit", postgres_url)["findings"]} == {
        "ledger.stored-provenance"
    }
    driftgate("migrate", postgres_url, "--apply")
    driftgate("undo", postgres_url)
    assert [each for each in sorted(pg(COLUMNS)) if "driftgate" not in each[0]] == before
    driftgate("migrate", postgres_url, "--apply")
    old_scripts()
    use_every_tool(ok, svn, gitlab)

    provenance = "created_at IS NOT NULL, created_by IS NOT NULL, source"
    assert pg(f"SELECT {provenance} FROM logbook.items ORDER BY item_id") == [
        (True, False, None),
        (True, False, "tool"),
        (True, True, "tool"),
    ]
    assert pg("SELECT created_at IS NULL, author_user_id FROM scm.svn_revisions ORDER BY rev_num") == [
        (True, None),
        (False, "ann"),
        (False, "bo"),
        (False, None),
    ]
    assert pg("SELECT author_user_id FROM scm.git_commits WHERE commit_sha LIKE '00000001%'") == [("ann",)]
    assert pg("SELECT uri FROM logbook.attachments WHERE kind = 'patch'") == [(CITED,)]
    assert pg("SELECT meta_json FROM scm.patch_blobs WHERE source_id = '1:1'") == [({"evidence_uri": CITED},)]


def test_a_refused_call_changes_nothing(ok, tool, pg, team):
    before = sorted(pg(COLUMNS))
    unknown_owner = tool(f"{ITEM} --owner nobody")

    assert unknown_owner.failure == (6, "VALIDATION_ERROR")
    assert "identity_sync" in unknown_owner.reply["error"]["message"]
    event = "logbook_cli add_event --item-id 1 --event-type a --status-to done --actor-user-id nobody"
    assert tool(event).failure == (6, "VALIDATION_ERROR")
    assert tool("artifact_cli write --path big --content", "x" * 1001).failure == (12, "QUOTA_EXCEEDED")
    assert (sorted(pg(COLUMNS)), pg("SELECT status FROM logbook.items")) == (before, [("open",)])


def test_an_attachment_that_is_there_already_stands(ok, tool, pg, team):
    line = f"logbook_cli attach --item-id 1 --sha256 {SHA256}"
    assert ok(f"{line} --kind patch --uri {CITED}")["attachment_id"] == 1
    elsewhere = tool(f"{line} --kind patch --uri copy.diff")
    assert (elsewhere.reply["uri"], "already" in elsewhere.err) == (CITED, True)
    assert ok(f"{line} --kind spec --uri {CITED}")["uri"] == CITED


def test_tables_that_a_team_never_had_come_with_the_first_write(ok, pg, team):
    pg("DROP TABLE scm.review_events, scm.mrs")
    ok(ITEM)
    assert pg("SELECT to_regclass('scm.mrs')") == [(None,)]
    pg("DROP SCHEMA scm CASCADE")
    assert ok("scm_ensure_repo --repo-type git --url https://example.com/a")["created"]


def test_a_missing_column_is_named(tool, pg, team):
    pg("ALTER TABLE logbook.items RENAME title TO subject")
    assert "logbook.items lacks title" in tool(ITEM).reply["error"]["message"]


def test_gc_does_not_believe_rows_that_security_has_filtered(ok, tool, pg, team, postgres_url, write):
    ok("logbook_cli attach --item-id 1 --kind log --uri", write(".agentx/artifacts/hidden", "x"))
    role = f"reader_{pg('SELECT current_database()')[0][0]}"
    pg(f"""CREATE ROLE {role} LOGIN IN ROLE pg_read_all_data;
        ALTER TABLE logbook.attachments ENABLE ROW LEVEL SECURITY""")
    address = psycopg.conninfo.make_conninfo(postgres_url, user=role)
    assert tool("artifact_cli gc --orphan-days 0 --delete --database", address).failure == (
        3,
        "DATABASE_ERROR",
    )
    assert Path(".agentx/artifacts/hidden").exists()


def test_a_new_database_has_the_columns_that_the_old_scripts_use(ok, pg, postgres_url):
    pg(SCHEMA)
    theirs = {each for each in pg(COLUMNS) if each[0] not in ("analysis.runs", "scm.v_facts")}
    pg("DROP SCHEMA identity, logbook, scm, analysis CASCADE")
    ok(f"{ITEM} --database", postgres_url)
    pg(OLD_SCRIPTS)
    assert theirs - set(pg(COLUMNS)) == {("logbook.items", "watchers"), ("logbook.items", "place")}
    assert pg("SELECT svn_rev_id, svn_revision_id FROM scm.svn_revisions") == [(1, 1)]


@pytest.mark.parametrize(
    "line",
    [
        "logbook_cli add_event --item-id 1 --event-type a",
        f"logbook_cli attach --item-id 1 --kind log --uri a --sha256 {SHA256}",
        "logbook_cli set_kv --namespace n --key k --value NaN",
        "render_views --log-event --item-id 1",
        "scm_materialize_patch_blob --blob-id 1",
        f"artifact_cli read --uri {CITED}",
    ],
    ids=lambda line: line[:24],
)
def test_a_refused_call_starts_no_ledger(tool, line):
    assert (tool(line).status != 0, list(Path().iterdir())) == (True, [])


def test_a_refused_call_leaves_an_empty_server_empty(tool, pg, postgres_url):
    assert tool("logbook_cli add_event --item-id 1 --event-type a --database", postgres_url).status == 11
    assert pg(COLUMNS) == []


@pytest.mark.parametrize(
    "config",
    [
        '[postgres]\ndsn = ""',
        '[postgres]\ndsn = "ledger"',
        '[postgres]\ndsn = "server=db"',
        '[postgres]\ndsn = "Host=db;Database=ledger"',
        '[postgres]\ndsn = "${NO_SUCH_VARIABLE}"',
        '[postgres]\nhost = "db"\nname = "ledger"',
        '[postgresql]\nuri = "postgresql:///ledger"',
        '[database]\nname = "ledger"',
        '[database]\nurl = "db:5432/ledger"',
        '[database]\nurl = "postgresql:/ledger"',
        '[storage]\nledger = "postgres:///ledger"',
    ],
)
def test_a_configuration_that_names_a_database_starts_no_other(ok, tool, write, config):
    path = write(".agentx/config.toml", config)
    assert tool(ITEM).failure == (6, "CONFIG_ERROR")
    assert [each for each in Path().absolute().rglob("*") if each.is_file()] == [path]
    ok("artifact_cli write --path a --content b")
    ok(f"{ITEM} --database ./.agentx/ledger.db")


def test_a_subfolder_of_the_project_starts_no_other(tool, write, monkeypatch):
    write(".agentx/config.toml", '[postgres]\ndsn = "postgresql:///ledger"')
    monkeypatch.chdir(write("src/a.py", "").parent)
    assert tool(ITEM).failure == (6, "CONFIG_ERROR")


def test_a_dsn_may_be_keywords_and_come_from_a_variable(ok, pg, postgres_url, write, monkeypatch):
    monkeypatch.setenv("TEAM_DSN", psycopg.conninfo.make_conninfo(postgres_url, application_name="a b"))
    write(".agentx/config.toml", '[postgres]\ndsn = "${TEAM_DSN}"')
    ok(ITEM)
    assert pg("SELECT title FROM logbook.items") == [("New",)]


@pytest.mark.parametrize(
    "text", ["", "- a", "display_name: Ann", "user_id: [", "user_id: a\nroles: dev", "[" * 900]
)
def test_a_user_file_that_describes_no_user_is_named(tool, write, text):
    write(".agentx/users/ann.yaml", text)
    done = tool("identity_sync")
    assert (done.failure, "ann.yaml" in done.reply["error"]["message"]) == ((6, "CONFIG_ERROR"), True)


def test_a_local_user_file_overrides_its_fields(ok, sql, write):
    write(".agentx/users/ann.yaml", ANN.encode("utf-16"))
    write(".agentx/users/ann.local.yaml", "user_id: ann\nis_active: no\n")
    ok("identity_sync")
    assert sql("SELECT display_name, is_active, roles_json FROM identity.users") == [
        ("安", 0, json.dumps(["dev"]))
    ]
