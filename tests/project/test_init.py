import json
import sqlite3
from contextlib import closing

import pytest

from driftgate.config import find_config

PLANNER = "export const open = (events: Event[]) => events.filter((event) => event.isTask);\n"
SHOP = {
    "prisma/schema.prisma": "model Event {\n title String\n startTime DateTime\n createdAt DateTime\n}",
    "src/orders.ts": "await prisma.event.update({ data: { title, updatedAt: new Date().toISOString() } });",
    "src/menu.tsx": "const isTask = true; on('click', (event) => run(event, isTask, identity.accounts));",
    "src/items.py": "db.execute('CREATE TABLE items (item_type TEXT, title TEXT)')",
    "seed.json": json.dumps({"events": [{"id": "1", "title": "Sale", "createdAt": "2026-01-10T00:00:00Z"}]}),
}


@pytest.fixture
def init(gate, write):
    def start(files):
        for name, text in files.items():
            write(name, text)
        run = gate("init")
        assert run.status == 0
        return run.out, find_config().settings

    return start


def test_a_shop_is_held_to_no_contract_and_is_pointed_to_its_own(init, gate):
    printed, settings = init(SHOP)

    assert (settings.lint, settings.audit) == ({"contracts": {"events": []}}, None)
    assert "driftgate new NAME --from" in printed
    assert gate("check").status == 2
    refused = gate("lint", "src")
    assert refused.status == 2
    assert "no contract governs any source" in refused.err
    assert gate("lint", "src", "--contract", "events").status == 1


def test_a_contract_that_is_drafted_after_init_is_the_only_one(init, gate):
    init(SHOP)

    assert gate("new", "shop", "--from", "seed.json").status == 0
    assert all(each["clause"].startswith("shop.") for each in gate("lint", "--format", "json").findings)


def test_a_project_with_data_and_no_source_is_only_audited(init, gate):
    init({"events.json": json.dumps([{"id": "e1", "title": "Plan", "isPlan": True}])})

    assert "events.no-legacy-flags" in {each["clause"] for each in gate("check", "--format", "json").findings}


def test_a_writing_app_s_hard_delete_is_found(init, gate):
    printed, settings = init(
        {
            "db/0001.sql": 'CREATE TABLE IF NOT EXISTS "documents" (id TEXT, content_json TEXT);',
            "src/memory.ts": "db.prepare('DELETE FROM user_memory WHERE id = ?').run(id);",
        }
    )

    assert settings.lint["contracts"] == {"documents": ["**"], "memory": ["**"]}
    assert "Chose memory, because src/memory.ts names the table user_memory." in printed
    assert [each["rule"] for each in gate("check", "--format", "json").findings] == ["hard-delete"]


def test_a_contract_governs_only_the_packages_that_show_it(init, gate):
    violation = "event.updatedAt = new Date().toISOString();"
    files = {f"{name}/package.json": "{}" for name in (".", "apps/[plan]", "apps/shop", "apps/[plan]/site")}
    files |= {f"{name}/a.ts": violation for name in (".", "apps/shop", "apps/[plan]/site")}

    init(files | {"apps/[plan]/src/a.ts": PLANNER})

    assert [each["path"] for each in gate("check", "--format", "json").findings] == ["apps/[plan]/src/a.ts"]


def test_archives_and_build_output_are_left_out_and_are_no_sign(init, gate):
    dead = ["dist/a.js", "src/_archive/a.ts", "docs/archive/a.ts", "src/a.backup.ts", "web/.next/a.js"]
    live = ["src/a.ts", "src/features/archive/a.ts"]

    printed, settings = init(
        dict.fromkeys(dead + live, PLANNER) | {"old/a.py": "run('SELECT 1 FROM scm.repos')"}
    )

    assert list(settings.lint["contracts"]) == ["events"]
    assert [each["path"] for each in gate("check", "--format", "json").findings] == live
    assert "/src/_archive/" in printed


def test_stores_are_recognised_and_audited_unless_git_ignores_them(init, tmp_path):
    with closing(sqlite3.connect(tmp_path / "dev.db")) as database:
        database.execute("CREATE TABLE documents (id TEXT PRIMARY KEY, content_json TEXT)")
    export = json.dumps([{"id": "e1", "title": "Plan", "isPlan": True}])

    printed, settings = init({".gitignore": "*.db\n", "data/events.json": export, "app.py": "run()"})

    assert sorted(settings.lint["contracts"]) == ["documents", "events"]
    assert settings.audit == [{"store": "data/events.json", "contract": "events"}]
    assert "Not auditing dev.db, which git ignores" in printed
