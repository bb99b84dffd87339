"""What a developer would write for the benchmark's events: copy the file, read each row, update the old ones.

It has no journal and no proof, and it makes no activities or signals.

python benchmarks/bare_migration.py events.db
"""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from datetime import datetime
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Asia/Shanghai")
TIMES = ("start_time", "end_time", "created_at", "updated_at")
RETIRED = ("is_plan", "is_task", "is_timer", "is_important", "type", "synced_plan_calendars")
SOURCES = {"local": "local:plan", "outlook": "outlook:calendar"}


def local(time: str) -> str:
    if time.isdigit():
        return f"{datetime.fromtimestamp(int(time) / 1000, ZONE):%Y-%m-%d %H:%M:%S}"
    return f"{datetime.fromisoformat(time).astimezone(ZONE):%Y-%m-%d %H:%M:%S}" if "T" in time else time


def changes(row: sqlite3.Row) -> dict[str, object]:
    new = {name: local(row[name]) for name in TIMES} | dict.fromkeys(RETIRED)
    new["source"] = SOURCES.get(row["source"], row["source"])
    if row["is_task"]:
        new["check_type"] = "once"
    if not row["title"].startswith("{"):
        new["title"] = json.dumps({"simpleTitle": row["title"]})
    if row["tags"] == "[]":
        new["tags"] = None
    return {name: cell for name, cell in new.items() if cell != row[name]}


def migrate(path: str) -> None:
    shutil.copyfile(path, f"{path}.bare-backup")
    with closing(sqlite3.connect(path)) as database, database:
        database.row_factory = sqlite3.Row
        updates = [
            (row["id"], new) for row in database.execute("SELECT * FROM events") if (new := changes(row))
        ]
        for key, new in updates:
            sets = ", ".join(f"{name} = ?" for name in new)
            database.execute(f"UPDATE events SET {sets} WHERE id = ?", [*new.values(), key])


if __name__ == "__main__":
    migrate(sys.argv[1])
