import sys
from functools import cache
from types import SimpleNamespace

import pytest

from driftgate.catalog import Catalog
from driftgate.verify.options import Options
from driftgate.verify.plan import plan
from driftgate.verify.targets import connect
from driftgate.verify.verdicts import judge
from tests.faults.planting import BentReference, planted_faults


@cache
def checks_of(contract):
    return plan(Catalog(), Options([contract]))


@pytest.mark.parametrize("planted", planted_faults(), ids=str)
def test_a_default_run_blames_the_broken_clause(planted, monkeypatch):
    monkeypatch.setitem(sys.modules, "bent", SimpleNamespace(target=lambda: BentReference(planted)))
    monkeypatch.setattr("driftgate.verify.search.SHRINK_REQUESTS", 0)
    checks = [
        item for item in checks_of(planted.clause.split(".")[0]) if planted.clause in item.check.clauses
    ]

    with connect("python:bent:target", timeout=60) as connection:
        findings = (found for item in checks for found in judge(item, connection, Options()).findings)
        caught = next((finding for finding in findings if finding.clause == planted.clause), None)

    assert caught
    assert "UNCAUGHT" not in caught.evidence["got"], "the fault crashed, which proves nothing about the check"
