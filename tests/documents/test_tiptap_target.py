"""The suite must accept the example on real TipTap, which shares nothing with the reference."""

import json
import shlex
import shutil
from tempfile import TemporaryDirectory

import pytest


@pytest.mark.thorough
def test_it_breaks_no_must_clause_and_covers_them_all(gate, program, npm_packages, repository, monkeypatch):
    # Node looks for packages in the folders above a module.
    with TemporaryDirectory(dir=npm_packages, prefix=".example-") as folder, monkeypatch.context() as patch:
        generated = shutil.ignore_patterns("node_modules", "driftgate-adapter.*")
        shutil.copytree(repository / "examples/tiptap-target", folder, ignore=generated, dirs_exist_ok=True)
        patch.chdir(folder)
        patch.setattr("driftgate.verify.search.SHRINK_REQUESTS", 0)
        assert gate("init", "--node").status == 0
        target = "cmd:" + shlex.join([program("node"), "gate/adapter.mjs"])

        run = gate("verify", "documents", "--target", target, "--format", "json")

    assert [finding for finding in run.findings if finding["severity"] == "error"] == []
    assert (run.status, run.json["summary"]["not_covered"]) == (0, [])


def test_the_tests_install_its_own_versions(repository):
    own, installed = (
        json.loads((repository / folder / "package.json").read_text("utf-8"))
        for folder in ("examples/tiptap-target", "tests")
    )

    assert own["dependencies"].items() <= installed["devDependencies"].items()
