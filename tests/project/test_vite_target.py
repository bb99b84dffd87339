"""The Vite example, set up as its README says."""

import pathlib
import shutil

import pytest

from tests.conftest import lacking


@pytest.fixture
def vite_app(gate, program, npm_packages, repository, tmp_path):
    program("npx")
    if not (npm_packages / "vite-node").is_dir():
        lacking("vite-node")
    generated = shutil.ignore_patterns("node_modules", "driftgate-*.mjs", "*.d.mts")
    shutil.copytree(repository / "examples/vite-app", tmp_path, ignore=generated, dirs_exist_ok=True)
    # Linked one by one, so that Vite writes its caches here.
    (tmp_path / "node_modules").mkdir()
    for package in npm_packages.iterdir():
        pathlib.Path(tmp_path / "node_modules" / package.name).symlink_to(package)
    assert gate("init", "--node").status == 0


@pytest.mark.thorough
def test_a_browser_app_passes_the_memory_contract(gate, vite_app):
    run = gate("check", "--format", "json")

    assert [finding for finding in run.findings if finding["severity"] == "error"] == []
    assert {"memory.partial-update", "memory.tombstones-hidden"} <= set(run.json["summary"]["passed_clauses"])


def test_its_fault_is_found_though_its_configuration_prints(gate, vite_app, tmp_path):
    source, configuration = tmp_path / "src/memories.ts", tmp_path / "vite.config.ts"
    source.write_text(source.read_text("utf-8").replace("!memory.deletedAt && ", ""), "utf-8")
    configuration.write_text(configuration.read_text("utf-8") + 'console.log("building");', "utf-8")
    target = "cmd:npx --node-options=--import=./gate/driftgate-adapter.mjs vite-node gate/adapter.mjs"

    run = gate(
        "verify", "memory", "--case", "deletion/hidden-from-the-list", "--target", target, "--format", "json"
    )

    assert [finding["clause"] for finding in run.findings] == ["memory.tombstones-hidden"]


@pytest.mark.parametrize(
    ("name", "text", "is_vite"),
    [
        ("vite.config.mts", "", True),
        ("package.json", '{"devDependencies": {"vite": "^7"}}', True),
        ("package.json", '\ufeff{"dependencies": {"vite": "^7"}}', True),
        ("package.json", '{"name": "vite", "devDependencies": {"vitest": "^3"}}', False),
        ("package.json", "[not json", False),
    ],
)
def test_init_chooses_vite_node_when_it_sees_vite(gate, write, tmp_path, name, text, is_vite):
    write(name, text)

    run = gate("init", "--node")

    assert (run.status, "cmd:npx vite-node gate/adapter.mjs" in run.out) == (0, is_vite)
    assert ("driftgate-browser.mjs" in (tmp_path / "gate/adapter.mjs").read_text("utf-8")) == is_vite
