"""A team's own contract: revisions, composite keys, schemas, and the proof that stops a faulty migration."""

import json
import shutil
import zlib
from base64 import b64decode, b64encode
from pathlib import Path

import pytest

from driftgate.migrate.sql.rewrite import Rewrite

ORDER = "0b9f6a52-6a0e-4b53-9d7c-0d3c5e9f1a11"
SECOND_REVISION = """
import sqlalchemy as sa
from alembic import op
from driftgate.migrate.sql import Schema

revision, down_revision = "0002", "0001"


def upgrade():
    lines = Schema(revision).table("sales.order_lines")
    {upgrade}


def downgrade():
    op.drop_table("extra")
"""


@pytest.fixture
def versions(tmp_path, write):
    shutil.copytree(Path(__file__).with_name("content"), tmp_path / "content")
    write("driftgate.toml", 'content = ["content"]\n')
    return tmp_path / "content/migrations/shop/versions"


@pytest.fixture
def shop(db, versions):
    """Half upgraded: it has `memo` already."""
    db.lines, db.receipts = "sales_order_lines", "sales_receipts"
    if db.kind == "postgres":
        db.lines, db.receipts = "sales.order_lines", "sales.receipts"
        db.run("CREATE SCHEMA sales; CREATE TYPE state AS ENUM ('open', 'paid')")
    db.run(f"""
        CREATE TABLE {db.lines} (order_no uuid, line INT, legacy_total TEXT, price INT, count INT, memo TEXT,
          state state, placed_at timestamptz, extras jsonb, raw_json jsonb, PRIMARY KEY (order_no, line));
        INSERT INTO {db.lines} VALUES
          ('{ORDER}', 1, 'six', 2, 3, 'mine', 'open', '2026-01-01T00:00:00+00:00', '{{"a": [1]}}',
            '{{"b": 2}}'),
          ('{ORDER}', 2, NULL, 0, 1, NULL, NULL, NULL, NULL, NULL);
        CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
        INSERT INTO settings VALUES ('schema_version', '1'), ('theme', '1');""")
    return db


def test_a_revision_adds_what_a_half_upgraded_table_lacks(shop):
    before = shop.state()
    shop.migrate("--drop-columns")
    assert shop.query(f"SELECT total, rating, memo FROM {shop.lines} ORDER BY line") == [
        (6, 1, "mine"),
        (0, 1, None),
    ]
    assert "legacy_total" not in shop.columns(shop.lines)
    assert "total DESC" in str(shop.schema())
    assert shop.query("SELECT * FROM settings ORDER BY 1") == [("schema_version", "2"), ("theme", "1")]
    shop.undo()
    assert shop.state() == before


def test_transforms_alone_get_the_columns_and_tables_that_they_need(shop, versions):
    shutil.rmtree(versions)
    before = shop.state()
    shop.migrate()
    assert shop.query(f"SELECT total FROM {shop.lines} ORDER BY line") == [(6,), (0,)]
    assert shop.query(f"SELECT id, total, is_free, detail FROM {shop.receipts} ORDER BY id") == [
        (f"{ORDER}/1", 6, False, '{"count":3}'),
        (f"{ORDER}/2", 0, True, '{"count":1}'),
    ]
    assert not [table for table in shop.tables() if "version" in table]
    shop.undo()
    assert shop.state() == before


def test_both_databases_give_the_same_record(shop):
    shop.migrate("--option", "remove")
    ((entry,),) = shop.query(
        "SELECT entry FROM driftgate_journal WHERE kind = 'change' AND entry LIKE '%mine%'"
    )
    assert json.loads(entry)["before"] == {
        "orderId": ORDER,
        "line": 1,
        "price": 2,
        "count": 3,
        "legacyTotal": "six",
        "rating": 1.0,
        "memo": "mine",
        "state": "open",
        "placedAt": "2026-01-01T00:00:00+00:00",
        "extras": {"a": [1]},
        "rawJson": '{"b": 2}',
    }


def test_a_later_revision_is_applied_and_undone_by_itself(shop, versions):
    shop.migrate()
    first = shop.state()
    upgrade = 'op.create_table("extra", sa.Column(lines.c.orderId.name, sa.Text))'
    (versions / "0002.py").write_text(SECOND_REVISION.format(upgrade=upgrade), "utf-8")
    shop.migrate()
    assert shop.columns("extra") == ["order_no"]
    shop.undo()
    assert shop.state() == first


@pytest.mark.parametrize(
    ("upgrade", "complaint"),
    [
        ("op.execute(lines.update().values(price=9))", "a revision would change or remove"),
        ("op.drop_column(lines.name, 'memo', schema=lines.schema)", "a revision would change or remove"),
        ("lines.c.nothing", "0002.py:11: AttributeError"),
        ("Schema(revision).table('sales.order_line')", "did you mean sales.order_lines?"),
        ("op.execute('SELECT nothing')", "nothing"),
        ("(", "SyntaxError"),
    ],
)
def test_a_faulty_revision_changes_nothing(shop, versions, upgrade, complaint):
    (versions / "0002.py").write_text(SECOND_REVISION.format(upgrade=upgrade), "utf-8")
    before = shop.tables(), shop.rows(shop.lines, "line")
    assert complaint in shop.migrate(status=2).err
    assert (shop.tables(), shop.rows(shop.lines, "line")) == before


def test_a_result_that_the_audit_rejects_is_rolled_back(shop):
    before = shop.state()
    assert "would break shop.total-matches" in shop.migrate("--option", "miscount", status=2).err
    assert shop.state() == before


def test_a_removal_does_not_take_children_with_it(shop):
    shop.run(f"""CREATE TABLE parcels (order_no uuid, line INT,
          FOREIGN KEY (order_no, line) REFERENCES {shop.lines} ON DELETE CASCADE);
        INSERT INTO parcels VALUES ('{ORDER}', 1);""")
    before = shop.state()
    assert "without their parents" in shop.migrate("--option", "remove", status=2).err
    assert shop.state() == before


def test_a_row_that_goes_missing_fails_the_proof(shop, monkeypatch):
    def lossy(self, write=Rewrite.write):
        write(self)
        self._editor.database.run("DELETE FROM settings WHERE key = 'theme'")

    monkeypatch.setattr(Rewrite, "write", lossy)
    before = shop.state()
    assert "not those that its journal accounts for" in shop.migrate(status=2).err
    assert shop.state() == before


def test_an_undo_from_a_damaged_journal_is_refused(shop):
    shop.migrate()
    for place, entry in shop.query("SELECT place, entry FROM driftgate_journal WHERE kind = 'rows'"):
        forged = b64encode(zlib.compress(zlib.decompress(b64decode(entry)).replace(b"six", b"ten")))
        shop.run(f"UPDATE driftgate_journal SET entry = '{forged.decode()}' WHERE place = {place}")
    before = shop.state()
    assert "would not give back exactly" in shop.undo(status=2).err
    assert shop.state() == before
    shop.run("UPDATE driftgate_journal SET entry = substr(entry, 5) WHERE kind = 'rows'")
    assert "driftgate_journal is damaged" in shop.undo(status=2).err
