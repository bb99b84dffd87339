"""Seeded events for the data benchmarks. One in five is legacy, in five different ways."""

import json
import random
import uuid
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

TITLES = ["Team meeting", "写周报", "Review the budget", "Dentist", "读书会 📚", "Call the landlord"]


def events(count: int) -> Iterator[dict]:
    chance = random.Random(7)
    parent = None
    for number in range(count):
        created = datetime(2024, 1, 1) + timedelta(seconds=chance.randrange(60_000_000))
        start = created + timedelta(hours=chance.randrange(1, 200))
        text = f"{chance.choice(TITLES)} {number}"
        event = {
            "id": f"event_{uuid.UUID(int=chance.getrandbits(128))}",
            "title": {"simpleTitle": text},
            "source": "local:timecalendar",
            "checkType": "none",
            "startTime": str(start),
            "endTime": str(start + timedelta(hours=1)),
            "tags": ["work", f"project-{number % 40}"],
            "createdAt": str(created),
            "updatedAt": str(created + timedelta(minutes=5)),
        }
        if number % 3 == 0:
            paragraph = {"type": "paragraph", "children": [{"text": f"Notes on {text}"}]}
            event["eventlog"] = {"slateJson": json.dumps([paragraph], ensure_ascii=False)}
        if number % 10 == 1:
            event["parentEventId"] = parent["id"]
        if number % 5 == 4:
            event |= legacy_fields(number // 5 % 5, created.replace(tzinfo=UTC), text, parent)
        else:
            parent = event
        yield event


def legacy_fields(kind: int, created: datetime, text: str, parent: dict) -> dict:
    iso = created.strftime("%Y-%m-%dT%H:%M:%S.000Z")
    return [
        {"title": text, "isPlan": True, "isTask": True, "type": "todo", "source": "local", "tags": []},
        {
            "source": "outlook",
            "externalId": f"outlook-AAMk{text[-6:]}=",
            "location": "Room 4",
            "createdAt": iso,
        },
        {"createdAt": iso, "updatedAt": int(created.timestamp() * 1000), "checked": [iso], "description": ""},
        {"isTimer": True, "parentEventId": parent["id"], "title": parent["title"], "source": "local"},
        {"isImportant": True, "syncedPlanCalendars": [{"calendarId": "work", "remoteEventId": "r1"}]},
    ][kind]


def write_export(path: Path, count: int) -> None:
    """As JSON Lines when the suffix is .jsonl, and otherwise as one list."""
    texts = (json.dumps(event, ensure_ascii=False) for event in events(count))
    with path.open("w", encoding="utf-8", newline="\n") as file:
        if path.suffix == ".jsonl":
            file.writelines(f"{text}\n" for text in texts)
        else:
            file.writelines(f"{',' if number else '['}{text}" for number, text in enumerate(texts))
            file.write("]")
