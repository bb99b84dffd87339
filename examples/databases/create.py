"""Writes the tutorials' SQLite databases into the working folder."""

import sqlite3
from contextlib import closing
from pathlib import Path

for script in sorted(Path(__file__).parent.glob("*.sql")):
    path = Path(f"{script.stem}.db")
    if path.exists():
        print(f"kept {path}")
        continue
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script.read_text("utf-8"))
    print(f"wrote {path}")
