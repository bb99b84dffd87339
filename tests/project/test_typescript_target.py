"""The TypeScript example, set up as its README says: the suites must accept a second implementation."""

import shlex
import shutil
import subprocess

import pytest

from driftgate.catalog import Catalog
from driftgate.verify.options import Options
from driftgate.verify.plan import plan

PURE_OPERATIONS = {
    "events.normalize",
    "events.route",
    "events.timeline_anchor",
    "events.calendar_zones",
    "events.from_graph",
    "events.to_graph",
    "documents.derive",
    "reminders.next_fire",
    "reminders.retry_delay",
    "ledger.parse_evidence_uri",
}


@pytest.mark.thorough
def test_it_passes_every_check_of_the_pure_operations(gate, program, npm_packages, repository, tmp_path):
    generated = shutil.ignore_patterns("node_modules", "dist", "driftgate-adapter.*")
    shutil.copytree(repository / "examples/typescript-target", tmp_path, ignore=generated, dirs_exist_ok=True)
    node = program("node")
    assert gate("init", "--node").status == 0
    subprocess.run([node, npm_packages / "typescript/bin/tsc", "--project", tmp_path], check=True)

    run = gate("verify", "--target", "cmd:" + shlex.join([node, "gate/adapter.mjs"]), "--format", "json")

    assert (run.findings, run.status) == ([], 0)
    needs = [item.check.operations - {"clock.set"} for item in plan(Catalog(), Options())]
    pure = [operations for operations in needs if operations <= PURE_OPERATIONS]
    assert set().union(*pure) == PURE_OPERATIONS
    assert run.json["summary"]["passed"] == len(pure)
    assert gate("lint").status == 0
