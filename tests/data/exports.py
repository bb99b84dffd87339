"""Writes records in each shape of export and reads them back, with nothing but the json module."""

import json
from pathlib import Path

SAMPLE_PATH = Path(__file__).with_name("events-legacy.json")
SAMPLE = json.loads(SAMPLE_PATH.read_text("utf-8"))
STAMP = "2025-01-01 08:00:00"
SHANGHAI = ("--tz", "Asia/Shanghai")


def event(id="e", **fields):
    """A clean event; give a field as ... to leave it out."""
    clean = {"id": id, "source": "local:plan", "createdAt": STAMP, "updatedAt": STAMP}
    return {field: value for field, value in (clean | fields).items() if value is not ...}


def timer(id="t", **fields):
    block = {"startTime": "2025-02-01 09:00:00", "endTime": "2025-02-01 10:00:00"}
    return event(id, **{"source": ..., "isTimer": True, "parentEventId": "host", **block, **fields})


def dexie(inbound=True, **tables):
    return {
        "formatName": "dexie",
        "formatVersion": 1,
        "data": {
            "databaseName": "app",
            "databaseVersion": 3,
            "tables": [
                {"name": name, "schema": "id", "rowCount": len(rows)} for name, rows in tables.items()
            ],
            "data": [{"tableName": name, "inbound": inbound, "rows": rows} for name, rows in tables.items()],
        },
    }


def dumps(value, **layout):
    """Half an emoji is escaped, as JSON.stringify does."""
    return json.dumps(value, **{"ensure_ascii": False} | layout).encode("utf-8", "backslashreplace").decode()


def lines(records):
    return "".join(f"{dumps(record)}\n" for record in records)


COMPACT = {"separators": (",", ":")}
# By file name.
SHAPES = {
    "list.json": lambda records: dumps(records, indent=2),
    "compact.json": lambda records: dumps(records, ensure_ascii=True, **COMPACT),
    "lines.jsonl": lines,
    "lines.txt": lambda records: lines(records).replace("\n", "\r\n\r\n").rstrip(),
    "object.json": lambda records: dumps(
        {"version": 3, "events": records, "themes": [{"id": 1}]}, indent="\t"
    ),
    "nested.json": lambda records: dumps({"state": {"events": records}, "version": 0}),
    "storage.json": lambda records: dumps(
        {"theme": "dark", "app-events": dumps(records, **COMPACT), "user": "[object Object]"}, indent=2
    ),
    "persisted.json": lambda records: dumps(
        {"app": dumps({"state": {"events": records}})}, ensure_ascii=True
    ),
    "dexie.json": lambda records: dumps(dexie(settings=[{"id": "x"}], events=records), indent=2),
    "outbound.json": lambda records: dumps(dexie(False, events=[list(row) for row in enumerate(records)])),
}


def read_tables(path):
    text = path.read_text("utf-8")
    if path.stem in ("list", "compact", "lines"):
        paths = {name: path.with_stem(f"{path.stem}.{name}") for name in ("activities", "signals")}
        return {name: _bare(file) for name, file in {"events": path, **paths}.items() if file.exists()}
    document = json.loads(text)
    if path.stem in ("dexie", "outbound"):
        return {
            table["tableName"]: table["rows"] if table["inbound"] else [row[1] for row in table["rows"]]
            for table in document["data"]["data"]
        }
    if path.stem == "storage":
        return {key.removeprefix("app-"): json.loads(text) for key, text in document.items() if "app-" in key}
    document = json.loads(document["app"]) if path.stem == "persisted" else document
    return document.get("state", document)


def _bare(path):
    text = path.read_text("utf-8")
    return (
        json.loads(text)
        if path.suffix == ".json"
        else [json.loads(line) for line in text.split("\n") if line]
    )


def snapshot(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def places(run, severity=None):
    """Each finding as its clause's short name, its record and its field."""
    return [
        (finding["clause"].partition(".")[2], finding.get("record"), finding.get("field"))
        for finding in run.findings
        if severity in (None, finding["severity"])
    ]
