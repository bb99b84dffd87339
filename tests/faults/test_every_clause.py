"""A clause is worth only the faults that it catches."""

import json

import pytest

from driftgate.catalog import Catalog
from driftgate.enforcement import enforcement
from driftgate.lint import load_rules
from tests.faults.planting import planted_faults
from tests.faults.test_bad_records import ONLY_IN_DATABASES, STORES
from tests.http.wrong_servers import PLANTED

TIME = "2026-01-05 09:00:00"
EVENT = {"id": "e1", "source": "local:plan", "createdAt": TIME, "updatedAt": TIME}
# What only a migration can notice, since the evidence is gone afterwards.
DOUBTFUL_RECORDS = {
    "events.repeated-hour": [EVENT | {"createdAt": "2025-11-02T05:30:00Z"}],
    "events.day-is-kept": [EVENT | {"dueDateTime": "2026-01-16T00:00:00.000Z"}],
    "events.deadline-is-explicit": [EVENT | {"isDeadline": True, "endTime": TIME}],
    "events.parent-is-explicit": [EVENT | {"childEventIds": ["e2"]}, EVENT | {"id": "e2"}],
}


@pytest.mark.parametrize("clause", DOUBTFUL_RECORDS)
def test_a_migration_warns_of_a_doubtful_record(gate, write, clause):
    store = write("events.json", json.dumps(DOUBTFUL_RECORDS[clause]))

    run = gate("migrate", store, "--tz", "America/New_York", "--format", "json")

    assert [(finding["clause"], finding["severity"]) for finding in run.findings] == [(clause, "warning")]


@pytest.mark.parametrize("contract", Catalog().contracts)
def test_every_clause_has_a_planted_fault_for_each_verb_that_checks_it(contract):
    catalog = Catalog()
    planted = {
        "lint": {rule.clause for rule in load_rules(catalog.roots).values() if all(rule.invalid)},
        "verify": {fault.clause for fault in planted_faults()} | PLANTED,
        "audit": STORES.keys() | ONLY_IN_DATABASES,
    }

    lacking = [
        (clause, verb)
        for clause, verbs in enforcement(catalog, catalog.contract(contract)).items()
        for verb in verbs.keys() & planted.keys() or ["migrate"]
        if clause not in planted.get(verb, DOUBTFUL_RECORDS)
    ]

    assert lacking == []
