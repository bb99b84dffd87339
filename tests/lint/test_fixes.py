import subprocess

import pytest

CREATE = "createEvent({ tags: x || [] });"
HELPERS = """
[lint.helpers.iso-time]
typescript = { name = "toStored", from = "./src/time" }
python = { name = "to_stored", from = "app.time" }
"""


@pytest.fixture
def fixed(gate, write):
    """Gives a file's bytes after --fix, having seen that a second run changes nothing."""

    def run(name, content, *arguments, configuration=HELPERS):
        write("driftgate.toml", configuration)
        path = write(name, content)
        assert gate("lint", "--fix", *arguments).status != 2
        first = path.read_bytes()
        gate("lint", "--fix", *arguments)
        assert path.read_bytes() == first
        return first

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "src/pages/a.ts",
            "// 会议\nimport x from 'x'  // 日历\n\n"
            "say('会议');\tb.endTime  =  (a ?? z).toISOString( ) // why",
            "// 会议\nimport x from 'x'  // 日历\nimport { toStored } from '../time'\n\n"
            "say('会议');\tb.endTime  =  toStored(a ?? z) // why",
        ),
        (
            "a.py",
            '"""会议"""\nimport os\n\nsay("会议");  b.end_time  =  (a or z).isoformat( )  # why',
            '"""会议"""\nimport os\nfrom app.time import to_stored\n\n'
            'say("会议");  b.end_time  =  to_stored(a or z)  # why',
        ),
    ],
    ids=["typescript", "python"],
)
def test_layout_line_ends_and_encoding_survive(fixed, name, before, after, encoding, newline):
    assert fixed(name, before.replace("\n", newline).encode(encoding)) == after.replace("\n", newline).encode(
        encoding
    )


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "src/a.ts",
            '#!/usr/bin/env node\n"use client";\n'
            "/** Why. */\nb.endTime = c ? d.toISOString() : e.toISOString();\n",
            '#!/usr/bin/env node\n"use client";\nimport { toStored } from "./time";\n'
            "/** Why. */\nb.endTime = c ? toStored(d) : toStored(e);\n",
        ),
        (
            "src/a.cjs",
            "b.endTime = d.toISOString();\n",
            'const { toStored } = require("./time");\nb.endTime = toStored(d);\n',
        ),
        (
            "a.ts",
            "import { toStored } from 'x';\nappt.checked.push(new Date()\n  .toISOString());\n",
            "import { toStored } from 'x';\nappt.checked.push(toStored(new Date()));\n",
        ),
        (
            "a.ts",
            "createEvent({ title, tags: x || [] });\n",
            "createEvent({ title, tags: x || undefined });\n",
        ),
        (
            "a.py",
            "from app.time import parse\nsave(end_time=(\n    d.isoformat()\n), start_time=e.isoformat())\n",
            "from app.time import to_stored, parse\n"
            "save(end_time=(\n    to_stored(d)\n), start_time=to_stored(e))\n",
        ),
    ],
    ids=range(5),
)
def test_a_safe_rewrite_is_made(gate, fixed, name, before, after):
    assert fixed(name, before).decode() == after
    assert gate("lint").status == 0


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.ts", "const at = d.toISOString(); send(at); b.endTime = at;"),
        ("a.ts", "b.endTime = d.toISOString().slice(0, 10);"),
        ("a.ts", "b.endTime = d?.toISOString();"),
        ("a.ts", "b.endTime = dayjs(d).add(1, 'hour').toISOString();"),
        ("a.js", "window.finish = () => { b.endTime = d.toISOString(); };"),
        ("a.ts", "function f(toStored) { b.endTime = d.toISOString(); }"),
        ("a.ts", "b.endTime = d.toISOString(); // driftgate: ignore[iso-time] wanted"),
        ("a.ts", "b.endTime = d.toISOString();\nconst x = 1 +* 2;\ngo();\n"),
        ("a.ts", "const event = { id, title, tags: x || [] }; event.tags.length;"),
        ("a.ts", "updateEvent(id, { tags: x || [] });"),
        (
            "a.ts",
            "interface Event { tags: string[] }\ndeclare function createEvent(e: Event): void;\n" + CREATE,
        ),
        ("a.ts", "import { createEvent } from 'elsewhere';\n" + CREATE),
        ("a.ts", "const f = (at: Dayjs) => { event.endTime = at.toISOString(); };"),
        ("a.py", "b.end_time = datetime.now(UTC).isoformat()"),
        ("a.py", "create_event(title=title, tags=x or [])"),
        ("a.py", "def f(event, day: date):\n    event.end_time = day.isoformat()"),
        ("a.py", "event.end_time = date.today().isoformat()"),
        ("a.py", "event.end_time = arrow.now().isoformat()"),
        ("a.ts", "remote({ id, title, isAllDay, startTime: d.toISOString() });"),
        ("a.ts", "hub.moveEvent(id, { startTime: d.toISOString(), endTime });"),
        ("a.ts", "export function touchEvents(item) { item.updatedAt = d.toISOString(); }"),
        (
            "a.ts",
            "interface EventPayload { title: string; startTime: string }\n"
            "const body: EventPayload = { title, startTime: d.toISOString() };",
        ),
        ("a.ts", "outlook.createEvent({ title, startTime: d.toISOString() });"),
        ("a.ts", "api.post('/api/events', { title, startTime: d.toISOString(), tags: x || [] });"),
    ],
)
def test_what_is_not_safe_is_left(fixed, name, code):
    assert fixed(name, code).decode() == code


def test_without_configuration_only_a_helper_that_the_file_has_is_used(gate, fixed):
    code = "b.end_time = d.isoformat()\n"
    assert fixed("a.py", code, configuration="").decode() == code
    assert "[lint.helpers]" in gate("lint", "--fix").out

    imports = "from app import format_time_for_storage\n"
    assert (
        fixed("a.py", imports + code, configuration="").decode()
        == f"{imports}b.end_time = format_time_for_storage(d)\n"
    )


def test_other_contracts_have_rewrites_too(fixed):
    helper = "[lint.helpers.unstable-json]\npython = { name = 'stable', from = 'app' }"
    before = "import json\nsave(event_id=1, action='取消')\nsave(metadata_json=json.dumps(m))\n"

    after = fixed("a.py", before, "--contract", "memory", "--contract", "reminders", configuration=helper)

    assert (
        after.decode() == "import json\nfrom app import stable\n\n"
        "save(event_id=1, action='archive')\nsave(metadata_json=stable(m))\n"
    )


def test_diff_changes_nothing_and_applies_as_a_patch(gate, write, fixed, program, tmp_path):
    code = "\ufeffgo();\r\nb.endTime = d.toISOString();"
    expected = fixed("src/a.ts", code)
    path = write("src/a.ts", code)

    done = gate("lint", "--diff")

    assert (done.status, path.read_bytes()) == (1, code.encode())
    subprocess.run(
        [program("git"), "apply"], input=done.out.encode(), cwd=tmp_path, check=True, capture_output=True
    )
    assert path.read_bytes() == expected
