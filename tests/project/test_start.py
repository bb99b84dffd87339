import shlex

import pytest

from driftgate.config import find_config


def test_init_gives_a_gate_that_runs_and_is_never_overwritten(gate, write, tmp_path):
    write("src/app.ts", "export const open = events.filter((event) => event.isTask);\n")

    assert gate("init").status == 0
    assert [f["clause"] for f in gate("check", "--format", "json").findings] == ["events.no-legacy-flags"]
    write("driftgate.toml", "# mine\n")
    assert (gate("init").status, (tmp_path / "driftgate.toml").read_text()) == (2, "# mine\n")


def test_the_node_adapter_of_the_manual_works_as_printed(gate, write, program, repository):
    printed = (repository / "docs/adapters.md").read_text("utf-8").split("```js\n")[1].split("```")[0]
    assert gate("init", "--node").status == 0
    write("gate/adapter.mjs", printed)
    write("package.json", '{"type": "module"}')
    write("dist/sync.js", "export const syncTargets = () => [];")

    def status(case):
        target = "cmd:" + shlex.join([program("node"), "gate/adapter.mjs"])
        return gate("verify", "events", "--case", case, "--target", target).status

    assert (status("route/no-container-no-target"), status("route/task-goes-to-todo")) == (0, 1)
    assert gate("init", "--node").status == 2


@pytest.mark.parametrize(
    ("name", "text", "governing"),
    [
        ("README.md", "no configuration", ["my_bills"]),
        ("driftgate.toml", "\ufeff# ours\r\n[lint]\r\npaths = ['.']\r\n", ["events", "my_bills"]),
        ("driftgate.toml", "# ours\nlint.contracts = { memory = ['src'] }\n", ["memory", "my_bills"]),
        ("driftgate.toml", "# ours\n[[audit]]\nstore = 'a.db'\n", ["my_bills"]),
        (
            "pyproject.toml",
            "[project]\nname = 'app'\n\n[tool.driftgate]  # ours\nversion = 1\n",
            ["my_bills"],
        ),
    ],
)
def test_a_new_contract_is_registered_in_any_configuration(gate, write, name, text, governing):
    path = write(name, text)

    assert gate("new", "my_bills").status == 0

    settings = find_config().settings
    assert (settings.content, list(settings.lint["contracts"])) == (["gate"], governing)
    assert ("# ours" in text) == ("# ours" in path.read_text("utf-8"))
    assert ("\r\n" in text) == (b"\r\n" in path.read_bytes())
    assert gate("verify", "my_bills", "--target", "python:gate.my_bills_adapter:operations").status == 0


def test_the_example_s_tables_can_be_replaced_whole(gate, write):
    gate("new", "shop")
    write(
        "gate/contracts/shop/tables.yaml", "version: 2\ntables: [{name: sale, fields: {day: {time: date}}}]"
    )

    assert gate("explain", "shop.sale-day-time").status == gate("clauses", "shop").status == 0


@pytest.mark.parametrize("name", ["events", "driftgate", "My-Contract", "../up"])
def test_a_new_contract_needs_a_free_plain_name(gate, tmp_path, name):
    assert (gate("new", name).status, list(tmp_path.iterdir())) == (2, [])


def test_the_demo_fails_when_its_story_does_not_hold(gate, write, tmp_path, monkeypatch):
    step = 'title = "t"\ncommand = "driftgate explain nothing"\nstatus = 0\n'
    write("examples/app/demo.toml", f'opening = "o"\nclosing = "the end"\n[[steps]]\n{step}')
    monkeypatch.setattr("driftgate.cli.demo.BUNDLED", type("Root", (), {"folder": tmp_path}))

    run = gate("demo")

    assert run.status == 1
    assert "That gave status 2, not 0" in run.out
    assert "the end" not in run.out


def test_explain_gives_the_clause_and_its_enforcers(gate):
    run = gate("explain", "events.local-time")

    for part in ("YYYY-MM-DD", "Reason", "Remedy", "iso-time", "by verify", "by audit", "by migrate"):
        assert part in run.out
    assert "did you mean events.local-time?" in gate("explain", "events.localtime").err
