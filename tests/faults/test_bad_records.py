"""Each clause that an audit enforces has a smallest store, in `records/`, that breaks it."""

import json
from pathlib import Path

import pytest

from driftgate.audit.loading import load_checks
from driftgate.catalog import Catalog

STORES = {
    clause: store
    for path in sorted(Path(__file__).with_name("records").glob("*.json"))
    for clause, store in json.loads(path.read_bytes()).items()
}
# An export has no indexes. tests/stored/test_memory.py breaks this one in a database.
ONLY_IN_DATABASES = {"memory.active-indexes"}
ALSO_BROKEN = {"events.no-trajectory-events": {"events.no-legacy-flags"}}


@pytest.mark.parametrize("clause", STORES)
def test_the_audit_reports_the_broken_clause_and_no_other(clause, gate, write):
    path = write("store.json", json.dumps(STORES[clause]))
    run = gate("audit", path, "--contract", clause.partition(".")[0], "--format", "json")
    assert {finding["clause"] for finding in run.findings} == {clause, *ALSO_BROKEN.get(clause, ())}


def test_every_audited_clause_has_a_store():
    checks = (check for contract in Catalog().select([]) for check in load_checks(contract))
    assert {clause for check in checks for clause in check.clauses} == STORES.keys() | ONLY_IN_DATABASES
