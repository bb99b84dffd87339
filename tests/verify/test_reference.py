import json

import pytest

from driftgate.catalog import Catalog
from reference_impl.adapter import Adapter
from reference_impl.protocol import answer


@pytest.mark.parametrize("contract", Catalog().contracts)
def test_the_reference_obeys_its_whole_contract(gate, fewer_examples, contract):
    # The other cores are busy with tests, so only the smallest contract starts more processes.
    jobs = 2 if contract == "memory" else 1
    run = gate("verify", contract, "--strict", "--jobs", jobs, "--format", "json")

    assert run.findings == []
    assert run.json["summary"]["skipped"] == []


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("not json", "INVALID_REQUEST"),
        ("[]", "INVALID_REQUEST"),
        ('{"id": 1, "op": 7}', "INVALID_REQUEST"),
        ('{"id": 1, "op": "events.nothing"}', "UNKNOWN_OPERATION"),
        ('{"id": 1, "op": "events.route", "args": {}}', "INVALID_ARGUMENT"),
        ('{"id": 1, "op": "events.route", "args": {"event": {}, "extra": 1}}', "INVALID_ARGUMENT"),
        ('{"id": 1, "op": "reset", "args": {"tz": "Mars/Olympus"}}', "INVALID_ARGUMENT"),
        ('{"id": 1, "op": "clock.set", "args": {"now": "2026-01-10T00:00:00"}}', "INVALID_ARGUMENT"),
    ],
)
def test_a_bad_request_is_answered_with_a_code(line, code):
    assert json.loads(json.dumps(answer(Adapter(), line.encode())))["error"]["code"] == code
