import shlex
import subprocess
import sys
from functools import cache, partial

import pytest

from driftgate.catalog import Catalog
from driftgate.verify.http.checks import http_checks
from driftgate.verify.options import Options
from driftgate.verify.plan import plan
from driftgate.verify.targets import connect
from driftgate.verify.verdicts import judge
from reference_impl.http.routes import ROUTES
from tests.http.servers import Reply, reference_server
from tests.http.wrong_servers import FAULTS, PLANTED, drops_the_offset

CONTRACTS = ["documents", "events", "memory", "reminders"]
GET_ITEM = ("verify", "reminders", "--case", "http/get-item/valid")


@cache
def checks_of(contract):
    return {item.check.id: item for item in plan(Catalog(), Options([contract], "http://127.0.0.1"))}


@pytest.fixture
def wrong(serve, forward):
    fault = next(each for each in FAULTS if each.bend is drops_the_offset)
    return serve(partial(fault.respond, forward))


@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.thorough
def test_the_reference_passes(contract, gate, reference, monkeypatch):
    monkeypatch.setattr("driftgate.verify.http.generation.EXAMPLES", 3)

    run = gate("verify", contract, "--case", "http", "--target", reference, "--format", "json")

    assert run.findings == []
    assert run.json["summary"]["passed_clauses"] == sorted(c for c in PLANTED if c.startswith(contract))


def test_the_documents_and_the_server_have_the_same_routes():
    checks = [check for contract in Catalog().select([]) for check in http_checks(contract)]

    assert {label for check in checks for label in check.operations} == {
        f"{r.method} {r.path}" for r in ROUTES
    }
    assert {clause for check in checks for clause in check.clauses} == PLANTED


@pytest.mark.parametrize("fault", FAULTS, ids=str)
def test_a_wrong_server_is_caught(fault, serve, forward, monkeypatch):
    monkeypatch.setattr("driftgate.verify.http.generation.SHRINK_REQUESTS", 0)
    item = checks_of(fault.clause.split(".")[0])[fault.case]

    with connect(serve(partial(fault.respond, forward)), timeout=60) as connection:
        assert not item.check.missing(connection)
        [finding] = judge(item, connection, Options()).findings

    assert finding.clause == fault.clause


def test_a_finding_has_evidence_and_a_command_that_repeats_it(gate, wrong, repository):
    run = gate(*GET_ITEM, "--target", wrong, "--seed", 7, "--format", "json")

    (finding,) = run.findings
    assert run.status == 1
    assert finding["case"] == "reminders/http/get-item/valid"
    document = (repository / "contracts/reminders/openapi.yaml").read_text("utf-8").splitlines()
    assert document[finding["line"] - 1].strip() == "operationId: getItem"
    assert "date-time" in finding["message"]
    assert finding["value"]["request"].startswith("GET /schedule-items/")
    assert '"start_at": "2026-01-10T10:00:00"' in finding["value"]["got"]
    again = gate(*shlex.split(finding["value"]["rerun"])[1:], "--format", "json")
    assert [each["message"] for each in again.findings] == [finding["message"]]


def test_the_seed_decides_the_requests_and_the_profile_their_number(gate, serve, monkeypatch):
    monkeypatch.setattr("driftgate.verify.http.generation.EXAMPLES", 3)
    seen = []
    url = serve(lambda call: seen.append(call.path) or Reply(200, []))

    def requests(*options):
        seen.clear()
        case = ("--case", "http/list-overlapping/valid")
        assert gate("verify", "reminders", *case, "--target", url, *options).status == 0
        return list(seen)

    first = requests("--seed", 1)
    assert requests("--seed", 1) == first
    assert requests("--seed", 2) != first
    assert len(requests("--seed", 1, "--profile", "deep")) >= len(first) + 50


def test_shards_split_the_checks(gate, reference):
    options = ("verify", "reminders", "--case", "http/get-item", "--target", reference, "--format", "json")

    assert [gate(*options, "--shard", f"{i}/2").json["summary"]["passed"] for i in (1, 2)] == [1, 1]


def test_a_known_failure_does_not_hide_a_graver_one(gate, serve, forward, wrong):
    def also_crashes(call):
        reply = drops_the_offset(forward, call) if call.method == "GET" else forward(call)
        return Reply(500) if reply.status == 404 else reply

    assert gate(*GET_ITEM, "--target", wrong, "--update-baseline").status == 0
    assert gate(*GET_ITEM, "--target", wrong).status == 0
    run = gate(*GET_ITEM, "--target", serve(also_crashes), "--format", "json")
    assert "reminders.http-no-server-error" in run.json["summary"]["by_clause"]


@pytest.mark.parametrize("reply", [Reply(500), Reply(200, {"ok": True}), Reply(422, {})], ids=str)
def test_a_server_with_one_answer_for_everything_fails(reply, gate, serve):
    url = serve(lambda call: reply)

    assert gate("verify", "reminders", "--case", "http/patch-item/example", "--target", url).status == 1


@pytest.mark.parametrize("words", [b"Not found", None])
def test_a_missing_route_leaves_its_clauses_not_covered(words, gate, serve, forward):
    def lacks_patch(call):
        reply = Reply(404, b"Cannot route") if call.method == "PATCH" else forward(call)
        return Reply(404, words) if words and reply.status == 404 else reply

    cases = ("--case", "http/patch-item", "--case", "http/create-item/example")
    run = gate("verify", "reminders", *cases, "--target", serve(lacks_patch), "--format", "json")

    summary = run.json["summary"]
    assert (run.status, summary["passed"], summary["passed_clauses"]) == (0, 1, [])
    assert summary["missing_operations"] == ["PATCH /schedule-items/{item_id}"]
    assert "reminders.http-refuses-invalid" in summary["not_covered"]


def test_a_server_with_no_route_is_status_2(gate, serve):
    run = gate("verify", "reminders", "--target", serve(lambda call: Reply(404, f"No {call.path}".encode())))

    assert run.status == 2
    assert "nothing was checked" in run.err


def test_cases_and_properties_run_over_http_when_reset_is_allowed(gate, reference):
    options = ("verify", "reminders", "--case", "replay", "--case", "timing/the-bucket-is-the-epoch-minute")

    with reference_server(allow_reset=True) as url:
        run = gate(*options, "--target", url, "--format", "json")
        assert (
            run.json["summary"]["passed"] == gate(*options, "--format", "json").json["summary"]["passed"] > 1
        )
        assert gate("call", "reminders.outbox", "--tz", "Asia/Tokyo", "--target", url).json["result"] == []
    refused = gate(*options, "--target", reference)
    assert refused.status == 2
    assert "reset" in refused.err


def test_call_works_without_reset_unless_it_needs_the_clock(gate, reference):
    call = ("call", "reminders.retry_delay", '{"retryCount": 7}', "--target", reference)

    assert gate(*call).json == {"ok": True, "result": 64}
    assert gate(*call, "--tz", "Asia/Tokyo").status == 2


def test_a_missing_extra_is_named_before_any_write(gate, reference, monkeypatch):
    monkeypatch.setitem(sys.modules, "schemathesis", None)

    run = gate(*GET_ITEM, "--target", reference)

    assert run.status == 2
    assert "driftgate[http]" in run.err
    assert "about to write" not in run.err


def test_coverage_lists_the_checks_without_schemathesis(repository):
    script = """
import sys
from driftgate.catalog import Catalog
from driftgate.verify.coverage import enforcers
listed = list(enforcers(Catalog(), Catalog().contract("reminders")))
assert ("reminders.http-refuses-invalid", "http/patch-item/invalid") in listed
assert "schemathesis" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=repository, check=True)


def test_a_refused_creation_is_one_finding_and_blocks_the_examples_that_need_it(gate, serve, forward):
    def respond(call):
        return (
            Reply(422, {"error": "no owner"})
            if (call.method, call.path) == ("POST", "/memories")
            else forward(call)
        )

    cases = [f"--case=http/{name}-memory/example" for name in ("create", "get", "update", "delete")]
    run = gate("verify", "memory", *cases, "--target", serve(respond), "--format", "json")

    assert [finding["case"] for finding in run.findings] == ["memory/http/create-memory/example"]
    assert run.json["summary"]["blocked"] == 3


def test_a_response_that_is_nested_too_deeply_is_refused(gate, serve):
    url = serve(lambda call: Reply(200, b"[" * 300 + b"]" * 300))

    run = gate("verify", "memory", "--case", "http/list-memories", "--target", url)

    assert (run.status, "nested too deeply" in run.err) == (2, True)
