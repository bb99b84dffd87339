"""The logbook's tools with realistic values and options that meet, against a model of its tables."""

from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import (
    ABSENT,
    Machine,
    Target,
    blames,
    expect,
    has,
    holds,
    like,
    matching,
    one_of,
    unordered,
)

from ._scenes import Options, covering, given, new_item, sha256_of

ROWS, USERS = "ledger.rows", "ledger.identity_sync"
ITEMS, EVENTS, STATUS = "ledger.items", "ledger.append-only-events", "ledger.event-sets-status"
ATTACHMENTS, KV, PROVENANCE = "ledger.attachments", "ledger.kv-upsert", "ledger.provenance"
UNSET = one_of(None, ABSENT)
RICH: Options = {
    "标题": "é😀",
    "none": None,
    "no": False,
    "zero": 0,
    "": "",
    "deep": [{"a": []}, {}],
    "long": "x" * 5000,
}
TITLES = ["Fix it", "fix IT", '修复 "登录", it\'s 100% 😀', "two\nlines  apart", "long " * 300 + "end"]
VALUES = [RICH, {}, [], None, False, 0, "", "12", '{"a": 1}', 2**53 - 1, -1.5, list(range(150)), {"zero": 1}]
PLACES = [
    ("app", "key"),
    ("app", "Key"),
    ("App", "key"),
    ("a:b", "c"),
    ("a", "b:c"),
    ("a.b", "c"),
    ("a", "b.c"),
]


class Logbook:
    """Makes each call, checks its reply, and keeps what the tables must then hold."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.items: dict[Any, Options] = {}
        self.events: list[Options] = []
        self.attachments: list[Options] = []
        self.kv: dict[tuple[str, str], Any] = {}
        if target.offers(USERS):
            target.given(USERS, users=[{"user_id": "Ann.Lee"}])

    def create_item(self, **options: Any) -> Any:
        reply = self.target.call("ledger.create_item", **given(options))
        row = {"status": "open", "scope_json": {}, "owner_user_id": UNSET} | given(options)
        expect(reply, has(given(row, "item_type", "title", "status"), ok=True), clause=ITEMS)
        expect(reply["item_id"] in self.items, False, clause=ITEMS, about="whether the id is an earlier one")
        self.items[reply["item_id"]] = row | {"item_id": reply["item_id"]}
        return reply["item_id"]

    def add_event(self, item_id: Any, names_former: bool, **options: Any) -> None:
        item, status = self.items[item_id], options["status_to"]
        options |= {"item_id": item_id, "status_from": item["status"] if names_former else None}
        reply = self.target.call("ledger.add_event", **given(options))
        expect(reply, has(ok=True, item_id=item_id, event_type=options["event_type"]), clause=EVENTS)
        if status != item["status"]:
            moved = has(status_updated=True, status_to=status)
            expect(reply, moved if status else has(status_updated=one_of(False, ABSENT)), clause=STATUS)
        item["status"] = status or item["status"]
        unset = {"status_to": UNSET, "actor_user_id": UNSET, "source": "tool"}
        actor = {"created_by": options["actor_user_id"] or matching(".+")}
        self.events.append(unset | given(options) | actor | {"event_id": reply["event_id"]})

    def attach(self, item_id: Any, **options: Any) -> None:
        row = given(options) | {"item_id": item_id}
        reply = self.target.call("ledger.attach", **row)
        expect(reply, has({name: row[name] for name in row if name != "meta_json"}), clause=ATTACHMENTS)
        expect(reply, has(ok=True, local_file=one_of(False, ABSENT)), clause=ATTACHMENTS)
        self.attachments.append(row | {"attachment_id": reply["attachment_id"]})

    def set_kv(self, place: tuple[str, str], value: Any) -> None:
        named = {"namespace": place[0], "key": place[1]}
        reply = self.target.call("ledger.set_kv", **named, value_json=value)
        expect(reply, has(named, ok=True, upserted=True), clause=KV)
        self.kv[place] = value

    def check_items(self) -> None:
        stored = self.target.call(ROWS, table="logbook.items")
        _expect_rows(stored, list(self.items.values()), ITEMS, {"status": STATUS if self.events else ITEMS})

    def check_events(self) -> None:
        """A target may log events of its own kinds besides."""
        kinds = [*EVENT["event_type"], "render_views"]
        stored = [row for row in self.target.call(ROWS, table="logbook.events") if row["event_type"] in kinds]
        _expect_rows(stored, self.events, EVENTS, {"source": PROVENANCE, "created_by": PROVENANCE})

    def check_attachments(self) -> None:
        _expect_rows(self.target.call(ROWS, table="logbook.attachments"), self.attachments, ATTACHMENTS, {})

    def check_kv(self) -> None:
        stored = self.target.call(ROWS, table="logbook.kv")
        wanted = [has(namespace=place[0], key=place[1], value_json=value) for place, value in self.kv.items()]
        expect(stored, unordered(wanted), clause=KV, about="logbook.kv")


def _expect_rows(stored: list[Options], wanted: list[Options], clause: str, others: dict[str, str]) -> None:
    """`others` are the columns that another clause is about."""
    expect(len(stored), len(wanted), clause=clause, about="the number of rows")
    for row in wanted:
        key = next(name for name in ("attachment_id", "event_id", "item_id") if name in row)
        found = next((each for each in stored if each[key] == row[key]), {})
        for name, value in row.items():
            blamed = others.get(name, clause) if found else clause
            wanted_value = like(value) if name in ("meta_json", "payload_json") else value
            expect(found.get(name, ABSENT), wanted_value, clause=blamed, about=f"{name} of {key} {row[key]}")


ITEM: dict[str, list[Any]] = {
    "item_type": ["task", "bug", "Spike-2"],
    "title": TITLES,
    "status": [None, "done", "In Review"],
    "owner_user_id": [None, "Ann.Lee"],
    "scope_json": [None, RICH],
}
EVENT: dict[str, list[Any]] = {
    "event_type": ["status_change", "note", "Build.Done"],
    "status_to": [None, "open", "done", "In Review"],
    "names_former": [False, True],
    "payload_json": [None, RICH, {"status": "blocked", "status_to": "blocked"}],
    "actor_user_id": [None, "Ann.Lee"],
    "source": [None, "agent"],
}
ATTACHMENT: dict[str, list[Any]] = {
    "kind": ["patch", "log", "report", "spec"],
    "uri": ["https://example.com/A%20b.log?v=1#L2", "s3://other/Logs/a.log", "Logs/构建 1.log"],
    "sha256": [sha256_of("a"), sha256_of("b")],
    "size_bytes": [None, 0, 5 * 2**30],
    "meta_json": [None, RICH],
}


@holds(ITEMS, uses=["ledger.create_item"], may_use=[USERS, ROWS])
def items_are_stored_as_given(target: Target) -> None:
    logbook = Logbook(target)
    for options in covering(**ITEM):
        logbook.create_item(**options)
    if target.offers(ROWS):
        logbook.check_items()


@holds(
    EVENTS, STATUS, ITEMS, PROVENANCE, uses=["ledger.create_item", "ledger.add_event", ROWS], may_use=[USERS]
)
def events_are_appended_as_given(target: Target) -> None:
    logbook = Logbook(target)
    ids = [logbook.create_item(item_type="task", title=title, scope_json={"a": 1}) for title in TITLES[:2]]
    for options in covering(**EVENT, item_id=ids):
        # The second time, the item has that status already.
        for _ in range(2):
            logbook.add_event(**options)
        logbook.check_items()
    logbook.check_events()


@holds(ATTACHMENTS, uses=["ledger.create_item", "ledger.attach", ROWS], may_use=[USERS])
def attachments_are_stored_as_given(target: Target) -> None:
    logbook, ids = Logbook(target), [new_item(target), new_item(target)]
    for options in covering(**ATTACHMENT, item_id=ids):
        for _ in range(2):
            logbook.attach(**options)
    logbook.check_attachments()


@holds(ATTACHMENTS, uses=["ledger.create_item", "ledger.attach", "ledger.artifact_write"], may_use=[ROWS])
def a_local_file_is_measured_each_time_and_not_copied(target: Target) -> None:
    item_id = new_item(target)
    for content in ("", "é😀\r\n", "content\n" * 20_000):
        target.given("ledger.artifact_write", path="a.log", content=content, overwrite=True)
        measures = {"sha256": sha256_of(content), "size_bytes": len(content.encode())}
        for known in ({}, given(measures, "sha256"), given(measures, "size_bytes"), {"meta_json": {"a": 1}}):
            reply = target.call("ledger.attach", item_id=item_id, kind="log", uri="a.log", **known)
            expect(reply, has(measures, local_file=True))
    if target.offers(ROWS):
        stored = target.call(ROWS, table="logbook.attachments")
        expect(max(stored, key=lambda row: row["attachment_id"]), has(measures))
        expect(str(stored).count("content\\n") > 1000, False, about="whether a row holds the file's text")


@holds(KV, uses=["ledger.set_kv", ROWS], may_use=[USERS])
def any_value_replaces_any_other(target: Target) -> None:
    logbook = Logbook(target)
    for number, place in enumerate(PLACES):
        logbook.set_kv(place, number)
    for value in [*VALUES, RICH, {"zero": 1}, [1], [2]]:
        for _ in range(2):
            logbook.set_kv(PLACES[0], value)
        logbook.check_kv()


def _drawn(choices: dict[str, list[Any]]) -> st.SearchStrategy[Options]:
    return st.sampled_from(list(covering(**choices)))


class NoToolRewritesTheLogbook(Machine):
    """Whatever tool runs, the logbook holds what was recorded and nothing else."""

    clauses = (ITEMS, EVENTS, STATUS, ATTACHMENTS, KV, PROVENANCE)
    uses = ("ledger.create_item", ROWS)
    may_use = (USERS,)
    examples = 4
    steps = 15
    items = st.integers(0, 3)

    @initialize()
    def start(self) -> None:
        self.logbook = Logbook(self.target)
        self.logbook.create_item(item_type="task", title="First")

    @rule(options=st.deferred(lambda: _drawn(ITEM)))
    @blames(ITEMS)
    def create_item(self, options: Options) -> None:
        self.logbook.create_item(**options)

    @rule(item=items, options=st.deferred(lambda: _drawn(EVENT)))
    @blames(EVENTS, uses=["ledger.add_event"])
    def add_event(self, item: int, options: Options) -> None:
        self.logbook.add_event(self._item(item), **options)

    @rule(item=items, options=st.deferred(lambda: _drawn(ATTACHMENT)))
    @blames(ATTACHMENTS, uses=["ledger.attach"])
    def attach(self, item: int, options: Options) -> None:
        self.logbook.attach(self._item(item), **options)

    @rule(place=st.sampled_from(PLACES), value=st.sampled_from(VALUES))
    @blames(KV, uses=["ledger.set_kv"])
    def set_kv(self, place: tuple[str, str], value: Any) -> None:
        self.logbook.set_kv(place, value)

    @rule(item=items, log_event=st.booleans(), status=st.sampled_from([None, "done"]))
    @blames("ledger.views", uses=["ledger.render_views"])
    def render_views(self, item: int, log_event: bool, status: str | None) -> None:
        options = {"item_id": self._item(item), "log_event": log_event, "status": status}
        self.target.call("ledger.render_views", **given(options))
        if log_event:
            last = max(row["event_id"] for row in self.target.call(ROWS, table="logbook.events"))
            self.logbook.events.append(
                {"event_id": last, "item_id": self._item(item), "event_type": "render_views"}
            )

    @rule()
    @blames(EVENTS, uses=["ledger.artifact_gc", "clock.set"])
    def collect_garbage(self) -> None:
        self.target.given("clock.set", now="2036-01-10T00:00:00Z")
        self.target.attempt("ledger.artifact_gc", delete=True)

    @invariant()
    def tables_match(self) -> None:
        self.logbook.check_items()
        self.logbook.check_events()
        self.logbook.check_attachments()
        self.logbook.check_kv()

    def _item(self, number: int) -> Any:
        ids = list(self.logbook.items)
        return ids[number % len(ids)]
