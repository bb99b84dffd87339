"""Which files are linted, under which rules, and how a run ends."""

import codecs
import subprocess

import pytest

BAD_TS = "booking.endTime = d.toISOString();\n"
BAD_PY = "booking.end_time = d.isoformat()\n"
FLAG = "if (booking.isTask) go();\n"


def test_a_finding_stands_on_the_token_and_names_the_store(gate, write):
    write("a.ts", "const 时间 = '😀' && now.toISOString();\n\nstore.put({ id, createdAt: 时间 });\n")

    done = gate("lint", "a.ts", "--format", "json")

    assert done.status == 1
    assert done.findings == [
        {
            "clause": "events.local-time",
            "severity": "error",
            "message": "the result of toISOString() is stored in createdAt on line 3",
            "rule": "iso-time",
            "path": "a.ts",
            "line": 1,
            "column": 23,
        }
    ]
    assert " ^^^^^^^^^^^\n" in gate("lint", "a.ts").out


def test_clean_code_passes(gate, write):
    write("a.py", "print(d.isoformat())\n")

    assert gate("lint").status == 0


@pytest.mark.parametrize("name", ["a.js", "a.jsx", "a.mjs", "a.cjs", "a.mts", "a.tsx"])
def test_every_script_suffix_is_read(lint, write, name):
    write(name, BAD_TS)

    assert lint() == [(name, 1, "iso-time")]


@pytest.mark.parametrize(("path", "said"), [(".", "no file"), ("notes.md", "no file"), ("gone", "not exist")])
def test_nothing_to_lint_is_status_2(gate, write, path, said):
    write("notes.md", BAD_TS)

    done = gate("lint", path)

    assert (done.status, said in done.err) == (2, True)


def test_ignored_foreign_and_minified_files_are_skipped(gate, lint, write):
    write(".gitignore", "build/\n*.gen.ts\n!keep.gen.ts\n\\\n")
    write("src/.gitignore", "/local.ts\n")
    write("env/pyvenv.cfg", "")
    skipped = ["build/a.ts", "src/a.gen.ts", "src/local.ts", "node_modules/x/a.js", "env/a.ts", "a.min.js"]
    for name in [*skipped, "src/keep.gen.ts", "src/deep/local.ts"]:
        write(name, BAD_TS)
    write("bundle.js", BAD_TS.strip() * 200)

    assert [path for path, *_ in lint()] == ["src/deep/local.ts", "src/keep.gen.ts"]
    assert [path for path, *_ in lint("src")] == ["src/deep/local.ts", "src/keep.gen.ts"]
    assert gate("lint", "--format", "json").json["summary"]["skipped"] == [
        {"what": name, "why": "minified"} for name in ("a.min.js", "bundle.js")
    ]
    assert [path for path, *_ in lint("build", "a.min.js", "src/local.ts")] == [
        "a.min.js",
        "build/a.ts",
        "src/local.ts",
    ]


def test_globs_choose_contracts_exemptions_and_exclusions(lint, write):
    write(
        "driftgate.toml",
        """
        [lint]
        paths = ["src"]
        exclude = ["generated/"]
        contracts = { events = ["src/calendar/**"], memory = ["./src/memory"] }
        exempt = { "*" = ["**/migrations/**"], legacy-flag = ["*.old.ts"] }
        """,
    )
    code = BAD_TS + FLAG + "db.exec('DELETE FROM user_memory');\n"
    for name in [
        "calendar/a",
        "calendar/b.old",
        "calendar/migrations/c",
        "calendar/generated/d",
        "memory/e",
        "f",
    ]:
        write(f"src/{name}.ts", code)
    write("scripts/g.ts", code)

    assert lint() == [
        ("src/calendar/a.ts", 1, "iso-time"),
        ("src/calendar/a.ts", 2, "legacy-flag"),
        ("src/calendar/b.old.ts", 1, "iso-time"),
        ("src/memory/e.ts", 3, "hard-delete"),
    ]
    assert lint("scripts", "--contract", "memory") == [("scripts/g.ts", 3, "hard-delete")]


def test_a_contracts_glob_that_matches_no_file_is_an_error(gate, write):
    write(
        "driftgate.toml", "[lint.contracts]\nevents = ['lib/**', 'srcc/**']\n[lint.owners]\nsync = ['sink']"
    )
    for name in ("lib/a.ts", "lib/b.vue", "src/c.ts"):
        write(name, "go();")

    done = gate("lint", "lib", "src", "--format", "json")

    assert done.status == 1
    assert [(each["clause"], each["path"]) for each in done.findings] == [
        ("driftgate.matched-glob", "driftgate.toml")
    ]
    skipped = [each["what"] for each in done.json["summary"]["skipped"]]
    assert skipped == ["lib/b.vue", "src/c.ts", "srcc/**", "sink"]


def test_without_configuration_only_the_events_contract_applies(lint, write):
    write("a.ts", BAD_TS + "db.exec('DELETE FROM user_memory');\n")

    assert lint() == [("a.ts", 1, "iso-time")]


def test_the_nearest_configuration_governs_a_file(lint, write):
    write("driftgate.toml", "[lint]\nexempt = { legacy-flag = ['*'] }\n")
    write("packages/web/driftgate.toml", "[lint]\nexempt = { iso-time = ['src/**'] }\n")
    write("packages/api/pyproject.toml", "[tool.driftgate.lint]\ncontracts = { memory = ['**'] }\n")
    for name in ["a.ts", "packages/web/src/a.ts", "packages/api/a.ts"]:
        write(name, BAD_TS + FLAG)

    assert lint() == [("a.ts", 1, "iso-time"), ("packages/web/src/a.ts", 2, "legacy-flag")]


def test_owners_may_write_and_others_may_not(lint, write):
    owners = "sync = ['sync/**']\nsignals = ['signals.ts']\ntime = ['hub.ts']\n"
    write("hub.ts", "export const Hub = { update(id, change) { event.startTime = change.startTime; } };\n")
    write("page.ts", "import { Hub } from './hub';\nHub.update(id, { startTime, isAllDay });\n")
    for name in ["sync/a.ts", "signals.ts"]:
        write(name, "event.syncStatus = 'synced';\ndb.signals.add(signal);\nevent.endTime = end;\n")
    assert lint() == []

    write("driftgate.toml", f"[lint.owners]\n{owners}")

    assert lint() == [
        ("signals.ts", 1, "sync-state-write"),
        ("signals.ts", 3, "single-writer"),
        ("sync/a.ts", 2, "single-writer"),
        ("sync/a.ts", 3, "single-writer"),
    ]


@pytest.mark.parametrize(
    ("section", "said"),
    [
        ("exempt = { iso-tme = ['*'] }", "did you mean iso-time"),
        ("contracts = { evnts = ['*'] }", "did you mean events"),
        ("owners = { synk = ['*'] }", "did you mean sync"),
        ("pths = ['src']", "pths"),
        ("paths = 'src'", "Expected `array`"),
        ("helpers.iso-time.typescript = { name = 'a b', from = 'x' }", "name"),
    ],
)
def test_a_mistake_in_the_section_is_named(gate, write, section, said):
    write("driftgate.toml", f"[lint]\n{section}\n")
    write("a.ts", BAD_TS)

    done = gate("lint")

    assert (done.status, said in done.err) == (2, True), done.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_give_the_same_places(gate, write, encoding, newline):
    write("a.ts", f"// 开始时间{newline}say('会议'); {BAD_TS}".encode(encoding))
    write("a.py", f"# 开始时间{newline}say('会议'); {BAD_PY}".encode(encoding))

    found = gate("lint", "--format", "json").findings

    assert [(each["line"], each["column"]) for each in found] == [(2, 33), (2, 32)]


def test_a_western_code_page_is_read(lint, write):
    write("a.ts", f"// réunion à l'hôtel\nsay('café');\n{BAD_TS}".encode("cp1252"))
    write("b.py", f"# coding: latin-1\nsay('café')\n{BAD_PY}".encode("latin-1"))

    assert lint() == [("a.ts", 3, "iso-time"), ("b.py", 3, "iso-time")]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.py", "def broken(:\n    pass\n"),
        ("a.py", "x = " + "(" * 5000 + ")" * 5000),
        ("a.py", "x = " + "-" * 50_000 + "1"),
        ("a.py", "def broken(:\nx = " + "not " * 50_000 + "1"),
        ("a.py", "x = 1\0\n" + "y = 2\n" * 20),
        ("a.ts", "function ( {{{ ]]\n" * 3),
        ("a.ts", bytes(range(256)) * 4),
        ("a.ts", codecs.BOM_UTF16_LE + b"abc"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_read_fails_and_the_others_are_linted(gate, write, name, content):
    write(name, content if isinstance(content, bytes) else f"start_time\n{content}")
    write("b.ts", BAD_TS)

    found = gate("lint", "--format", "json").findings

    assert [(each["path"], each["clause"]) for each in found] == [
        (name, "driftgate.readable-source"),
        ("b.ts", "events.local-time"),
    ]
    assert gate("lint", name).status == 1


def test_the_rest_of_a_script_with_a_syntax_error_is_linted(lint, write):
    write("a.ts", f"{FLAG}const x = 1 +* 2;\n{BAD_TS}")

    assert lint() == [
        ("a.ts", 1, "legacy-flag"),
        ("a.ts", 2, "driftgate.valid-syntax"),
        ("a.ts", 3, "iso-time"),
    ]


@pytest.mark.parametrize(
    ("opening", "closing"), [("(", ")"), ("[", "]"), ("a ?? (", ")"), ("'' + ", ""), ("String(", ")")]
)
def test_a_value_under_extreme_nesting_is_never_passed(gate, write, opening, closing):
    for depth in (900, 20_000):
        write("a.ts", f"booking.endTime = {opening * depth}d.toISOString(){closing * depth};\n")

        assert gate("lint").status == 1


def test_shards_share_the_files_and_an_empty_one_says_so(gate, lint, write):
    write("a.ts", BAD_TS)
    write("b.py", BAD_PY)

    assert [lint("--shard", f"{index}/3") for index in (1, 2)] == [
        [("a.ts", 1, "iso-time")],
        [("b.py", 1, "iso-time")],
    ]
    empty = gate("lint", "--shard", "3/3")
    assert (empty.status, "shard is empty" in empty.out) == (0, True)


def test_since_lints_what_changed_after_the_branch_left(gate, lint, write, program, tmp_path):
    def git(*arguments):
        identity = ["-c", "user.name=t", "-c", "user.email=t@example.com", "-c", "commit.gpgsign=false"]
        subprocess.run([program("git"), *identity, *arguments], cwd=tmp_path, check=True, capture_output=True)

    for name in ["old.ts", "edited.ts", "removed.ts"]:
        write(name, BAD_TS)
    assert gate("lint", "--since", "main").status == 2
    git("init", "-b", "main")
    git("add", ".")
    git("commit", "-m", "first")
    unchanged = gate("lint", "--since", "main")
    assert (unchanged.status, "has changed since main" in unchanged.out) == (0, True)

    git("switch", "-c", "topic")
    write("已提交.ts", BAD_TS)
    git("rm", "removed.ts")
    git("add", ".")
    git("commit", "-m", "second")
    write("edited.ts", FLAG)
    write("untracked.py", BAD_PY)

    assert [path for path, *_ in lint("--since", "main")] == ["edited.ts", "untracked.py", "已提交.ts"]
    assert gate("lint", "--since", "no-such-ref").status == 2
