import shlex
import shutil
import sys
import threading

import pytest

from driftgate.verify.targets.command import split_command

LAST_WORDS = 'print("last words", file=sys.stderr, flush=True); '


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("sys.exit(3)", "exited with status 3 during sums.add"),
        ("import time; time.sleep(60)", "gave no reply within 1 s"),
        ('print("listening on 3000")', "not a reply (listening on 3000)"),
        ('sys.stdout.buffer.write(b"\\xff\\n")', "not a reply (\\xff)"),
        ('print("[1]")', "not a reply ([1])"),
        ('reply["id"] = 99', "answered with id 99"),
        ('reply["ok"] = False', "refused without an error code"),
    ],
)
@pytest.mark.parametrize("case", ["add/small", "laws"])
def test_a_broken_command_is_status_2_with_its_standard_error(gate, command_target, body, complaint, case):
    run = gate(
        "verify", "sums", "--case", case, "--timeout", "1", "--target", command_target(LAST_WORDS + body)
    )

    assert (run.status, run.out) == (2, "")
    assert complaint in run.err
    assert "\n  last words" in run.err
    assert "rerun: driftgate verify sums --case" in run.err


def test_a_talkative_standard_error_does_not_block_the_target(gate, command_target):
    assert gate("verify", "sums", "--target", command_target('sys.stderr.write("x" * 100_000)')).status == 0


@pytest.mark.parametrize(
    ("function", "status", "complaint"),
    [
        ('lambda args: print("noise") or args["a"] + args["b"]', 0, ""),
        ("add_later", 0, ""),
        ("lambda args: 1 / 0", 1, "UNCAUGHT: ZeroDivisionError"),
        ("lambda args: (_ for _ in ()).throw(type('E', (Exception,), {'__str__': None})())", 1, "UNCAUGHT"),
        ("lambda args: {1, 2}", 1, "not JSON serializable"),
        ("lambda args: sys.exit(4)", 2, "exited with status 4"),
        ("lambda args: time.sleep(3)", 2, "gave no reply"),
    ],
)
def test_a_python_target_behaves_like_a_command(gate, python_target, function, status, complaint):
    source = "import sys, time\nasync def add_later(args): return args['a'] + args['b']\n"
    target = python_target(f'{source}operations = {{"sums.add": {function}}}')

    run = gate("verify", "sums", "--timeout", "1", "--target", target)

    assert run.status == status
    assert complaint in run.out + run.err
    assert "noise" not in run.out


def test_the_reference_answers_through_a_command(gate):
    target = "cmd:" + shlex.join([sys.executable, "-m", "reference_impl", "stdio"])

    run = gate("verify", "events", "--case", "route", "--target", target, "--format", "json")

    assert (run.status, run.json["summary"]["not_covered"]) == (0, [])


def test_the_node_helper_sets_the_zone_and_keeps_logs_off_the_protocol(
    gate, write, program, repository, tmp_path
):
    shutil.copy(repository / "driftgate/scaffold/templates/node/driftgate-adapter.mjs", tmp_path)
    write(
        "adapter.mjs",
        """
        import { serve } from "./driftgate-adapter.mjs";
        console.log("starting");
        serve({ operations: {
          clock: async () => [new Date().getHours(), Date.now(), +new Date(0), new Date() instanceof Date],
          refuse: () => { throw Object.assign(new Error("stale 😀"), { code: "CONFLICT" }); },
        } });
        """,
    )
    node = ("--target", "cmd:" + shlex.join([program("node"), "adapter.mjs"]))

    clock = gate("call", "clock", *node, "--tz", "Asia/Shanghai", "--now", "2026-01-10T00:00:00Z")
    assert clock.json == {"ok": True, "result": [8, 1768003200000, 0, True]}
    refused = gate("call", "refuse", *node)
    assert (refused.status, refused.json["error"]) == (1, {"code": "CONFLICT", "message": "stale 😀"})


def test_call_reads_a_file_and_prints_half_an_emoji_as_json(gate, write):
    write("args.json", '{"event": {"id": "\\ud83d"}}'.encode("utf-16"))

    assert gate("call", "events.normalize", "@args.json").json["result"]["id"] == "\ud83d"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["events.route", "{event}"], "not JSON"),
        (["events.route", "[]"], "not a JSON object"),
        (["events.rout"], "has no operation events.rout"),
        (["events.route", "--tz", "Asia/Shangai"], "did you mean Asia/Shanghai?"),
        (["events.route", "--now", "2026-01-10"], "is not an instant"),
    ],
)
def test_call_explains_a_mistake(gate, arguments, complaint):
    run = gate("call", *arguments)

    assert run.status == 2
    assert complaint in run.err


def test_a_windows_command_line_keeps_its_backslashes():
    words = split_command(r'"C:\Program Files\node.exe" tools\adapter.mjs', windows=True)

    assert words == [r"C:\Program Files\node.exe", r"tools\adapter.mjs"]


@pytest.mark.parametrize(
    "arguments",
    [
        "postgresql://app:hunter2@db/app",
        "--db=postgresql://app:hu@nter2/x@db/app",
        "'postgresql://db/app?password=hunter2&sslmode=require'",
        "'host=db password=hunter2 user=app'",
        "--password hunter2",
        "--api-key='a hunter2'",
        "PGPASSWORD=hunter2",
    ],
)
@pytest.mark.parametrize("fault", ['reply["result"] = sys.argv[1:]', "sys.exit(str(sys.argv))"])
def test_a_secret_in_a_command_is_hidden(gate, command_target, arguments, fault):
    run = gate("verify", "sums", "--case", "add", "--target", f"{command_target(fault)} {arguments}")

    assert "[hidden]" in run.out + run.err
    assert "nter2" not in run.out + run.err


@pytest.mark.parametrize(
    "target", ["cmd:app 'x://a:hunter2@db", "cmd:x://a:hunter2@db", "app --token hunter2"]
)
def test_a_secret_in_a_target_that_cannot_start_is_hidden(gate, sums, target):
    run = gate("verify", "sums", "--target", target)

    assert (run.status, "hunter2" in run.err) == (2, False)


@pytest.mark.parametrize(("depth", "status"), [(220, 1), (300, 2), (100_000, 2)])
@pytest.mark.parametrize("case", ["add", "laws"])
def test_a_reply_that_is_nested_too_deeply_is_refused(gate, command_target, depth, status, case):
    nested = f"""'{{"a":' * {depth} + '1' + '}}' * {depth}"""
    line = f"""'{{"id": %d, "ok": true, "result": %s}}' % (request["id"], {nested})"""
    body = f"print({line}, flush=True); continue"

    run = gate("verify", "sums", "--case", case, "--target", command_target(body))

    assert run.status == status
    assert ("nested too deeply" in run.err) == (status == 2)


SLOW_CLOCK = """
import datetime, time, zoneinfo

def format_time(args):
    time.sleep(SECONDS)
    local = datetime.datetime.fromisoformat(args["instant"]).astimezone(zoneinfo.ZoneInfo(start["tz"]))
    return f"{local:%Y-%m-%d %H:%M:%S}"

start = {}
operations = {"reset": start.update, "events.format_time": format_time}
"""


@pytest.mark.parametrize(("seconds", "status"), [(0.012, 0), (2, 2)])
def test_the_time_limit_is_for_each_call_and_not_for_a_check(gate, python_target, seconds, status):
    target = python_target(SLOW_CLOCK.replace("SECONDS", str(seconds)))
    earlier = set(threading.enumerate())

    run = gate(
        "verify",
        "events",
        "--case",
        "time/formatting-gives-the-wall-clock",
        "--timeout",
        "1",
        "--target",
        target,
    )

    # An abandoned check restores Hypothesis's settings when it ends, which must not be during a later test.
    for thread in set(threading.enumerate()) - earlier:
        thread.join(5)
    assert run.status == status
    assert ("no reply within 1 s during events.format_time" in run.err) == bool(status)
