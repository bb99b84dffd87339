"""Seeded histories over Graph's odd behaviours. Someone asked for each deletion, and synced is true."""

from datetime import UTC, datetime, timedelta
from random import Random
from typing import get_args
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock
from reference_impl.events.scratch import scratch_backend
from reference_impl.events.sync import Container
from reference_impl.events.sync.simulated import Outage, Quirk, SimulatedGraph
from tests.events.test_sync import EVENT, hour_from

PLACES = {"calendar": ["work", "home"], "todo": ["chores", "errands"]}
WRITES = ["create", "update", "delete"]
OUTAGES = [
    Outage(),
    Outage(["list"], after=1),
    Outage(["list"], 403, container_id="home"),
    Outage(["list"], container_id="errands"),
    Outage(["get"], 404, container_id="chores"),
    Outage(["delete"], 403),
    Outage(WRITES, 503),
    Outage([*WRITES, "list"], 504, applied=True),
]


class History:
    """Every title starts with its record's key, which ties items to records without asking sync."""

    def __init__(self, random, app, clock):
        self.random, self.app, self.clock = random, app, clock
        self.remote = SimulatedGraph(clock)
        self.remote.quirks = [quirk for quirk in get_args(Quirk) if random.random() < 0.6]
        self.deleted_here, self.deleted_there, self.masters = set(), set(), set()

    def items(self):
        return {
            item["id"]: (Container(resource, place), item)
            for resource, places in PLACES.items()
            for place in places
            for item in self.remote.held_in(place)
        }

    def title(self, key):
        return f"{key} {self.clock.instant:%d %H}"

    def create(self):
        key = f"{self.clock.instant:%d-%H}"
        task = {"todoListIds": ["chores"], "dueDateTime": "2026-02-01 17:30:00"}
        self.app.events.create(
            self.random.choice([EVENT, task]) | {"id": key, "title": self.title(key)}, "editor"
        )

    def act_here(self):
        for event in self.one_of(self.app.events.find()):
            due = {"dueDateTime": f"2026-02-{self.random.randint(1, 4):02} 17:30:00"}
            title = {"title": self.title(event["title"]["simpleTitle"].split()[0])}
            if changes := self.random.choice([title, title, due, None]):
                self.app.events.update(event["id"], changes, "editor")
            else:
                self.app.events.delete(event["id"], "editor")
                self.deleted_here.add(event["id"])

    def act_there(self):
        for container, item in self.one_of(self.items().values()):
            if item["id"] in self.masters:
                return
            name, changes = "title" if container.resource == "todo" else "subject", {}
            match self.random.choice(["rename", "move", "repeat", "delete"]):
                case "rename":
                    changes = {name: self.title(item[name].split()[0])}
                case "move":
                    container = container._replace(id=self.random.choice(PLACES[container.resource]))
                    changes = hour_from("2026-02-11T01:00:00") if name == "subject" else {}
                case "repeat" if name == "title":
                    changes = {"recurrence": {"pattern": {"type": "weekly"}}}
                case "repeat" if "seriesMasterId" not in item:
                    self.masters.add(item["id"])
                    self.remote.put(container, item | {"id": None, "seriesMasterId": item["id"]})
                    changes = {"type": "seriesMaster"}
                case "delete":
                    self.deleted_there.add(item[name].split()[0])
                    self.remote.remove(item["id"])
                    return
            self.remote.put(container, changes | {"id": item["id"]})

    def one_of(self, choices):
        return self.random.sample(list(choices), min(1, len(choices)))

    def sync(self, outage=None):
        self.remote.outage = outage or self.random.choice(OUTAGES)
        self.app.sync.run(
            self.remote, container_ids=None if outage else self.random.choice([None, [], ["work"]])
        )
        events = self.app.events.find(include_deleted=True)
        keys = {event["id"]: event["title"]["simpleTitle"].split()[0] for event in events}
        for event in events:
            if "deletedAt" in event and event["id"] not in self.deleted_here:
                assert keys[event["id"]] in self.deleted_there
        deletable = {keys[each] for each in self.deleted_here}
        assert not self.masters & {write.get("id") for write in self.remote.writes}
        for item_id, (_, item) in self.before.items():
            assert item_id in self.items() or item.get("subject", item.get("title")).split()[0] in deletable
        self.remote.writes.clear()

    def catch_up(self):
        self.sync(OUTAGES[0])
        items = self.items()
        for event in self.app.events.find(syncStatus="synced", include_deleted=True):
            item_id = event.get("externalId", "").split(":")[-1]
            if "deletedAt" in event:
                assert item_id not in items
                continue
            _, item = items[item_id]
            assert item.get("subject", item.get("title")) == event["title"]["simpleTitle"]
            if "title" in item:
                due = datetime.fromisoformat(item["dueDateTime"]["dateTime"]) + timedelta(hours=8)
                assert event["dueDateTime"].startswith(str(due.date()))

    def step(self):
        self.clock.instant += timedelta(hours=2)
        self.before = self.items()
        actions = [self.create, self.act_here, self.act_there, self.sync, self.catch_up]
        self.random.choices(actions, [2, 4, 4, 4, 2])[0]()


@pytest.mark.parametrize("seed", range(11))
def test_nothing_is_deleted_on_a_doubt_or_wrongly_called_synced(seed):
    clock = FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))
    with scratch_backend(clock) as app:
        history = History(Random(seed), app, clock)
        for _ in range(50):
            history.step()
