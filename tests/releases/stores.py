"""Fills the reference stores in the working folder, and reads them back, through the public API alone."""

import io
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import msgspec

from reference_impl import FixedClock, connect
from reference_impl import ledger as tools
from reference_impl.documents import Documents, SelectionRange
from reference_impl.events import open_backend
from reference_impl.memory import Memories
from reference_impl.reminders import Device, ScheduleItems

NOW = datetime(2026, 1, 10, tzinfo=UTC)
URL = "sqlite:///reference.db"


@contextmanager
def services():
    clock = FixedClock(NOW, ZoneInfo("Asia/Shanghai"))
    engine, on_phone = connect(URL), connect("sqlite:///phone.db")
    with open_backend(URL, clock) as app, tools.Ledger(tools.load_settings()) as ledger:
        items = ScheduleItems(engine)
        phone = Device(on_phone, items, clock)
        yield clock, app, Documents(engine, clock), Memories(engine, clock), items, phone, ledger
    engine.dispose()
    on_phone.dispose()


def paragraph(text):
    return {"type": "doc", "content": [{"type": "paragraph", "content": [{"type": "text", "text": text}]}]}


def fill():
    with services() as (clock, app, documents, memories, items, phone, ledger):
        tag = app.tags.create({"name": "工作"})
        task = app.events.create({"title": "Write the report 😀", "tags": [tag["id"]]}, writer="plan")["id"]
        app.events.set_time(task, {"startTime": "2026-01-12 09:00:00", "endTime": "2026-01-12 10:00:00"})
        app.events.delete(app.events.create({"title": "Gone"}, "editor")["id"], "editor")
        app.activities.start_timer(task)
        app.signals.create({"eventId": task, "type": "question", "content": "Budget?", "createdBy": "user"})
        app.embeddings.compute_pending()

        draft = documents.create("novel", "第一章", paragraph("It rained.")).id
        documents.apply(
            draft, "run-1", documents.select(draft, SelectionRange(4, 10)).selection_ref, "poured"
        )

        memories.create("style", "Short sentences", origin="learned", confidence=0.6, evidence=["run-1"])
        memories.delete(memories.create("feedback", "Too long").id)

        for hour in (9, 10, 18):
            start = f"2026-01-10T{hour:02}:00:00+08:00"
            items.create({"title": "Review", "start_at": start, "metadata": {"reminder_minutes": 15}})
        phone.rebuild()
        for action in ("snooze10m", "archive"):
            clock.instant = max(clock.instant + timedelta(minutes=1), phone.pending()[0].fire_at)
            alert = phone.deliver()[0]
            phone.act(alert.notification_id, action, alert.fire_at, alert.payload)

        tools.sync_identity(ledger, users=[tools.User("ann", accounts={"svn": ["ann"]}, roles=["dev"])])
        item = tools.create_item(ledger, item_type="task", title="Ship the importer")["item_id"]
        tools.add_event(ledger, item_id=item, event_type="status_change", status_to="done")
        plan = tools.write_artifact(ledger, path="attachments/plan.txt", content=b"Step one")
        tools.attach(ledger, item_id=item, kind="spec", uri=plan["uri"])
        tools.set_kv(ledger, namespace="ui", key="theme", value_json="dark")


def read_back():
    with services() as (_, app, documents, memories, items, phone, ledger):
        events = app.export()
        [draft] = documents.in_project("novel")
        tools.read_artifact(ledger, into=(plan := io.BytesIO()), path="attachments/plan.txt")
        found = {
            "events": [events[table] for table in ("events", "activities", "signals")],
            "history": [app.history.of(event["id"]) for event in events["events"]],
            "tags": app.tags.find(),
            "timer": app.activities.running_timer(),
            "plan": app.views.list_view("plan"),
            "nearest": app.embeddings.search("signal", "budget", top_k=1)[0].id,
            "document": documents.get(draft.id),
            "versions": [documents.version(draft.id, each.id) for each in documents.versions(draft.id)],
            "search": len(documents.search("novel", "poured")),
            "memories": memories.in_scope(),
            "items": items.overlapping(NOW),
            "alarms": phone.pending(),
            "outbox": phone.outbox(),
            "artifact": plan.getvalue().decode(),
            "verified": tools.verify_artifacts(ledger, db_table="logbook.attachments"),
            "next item": tools.create_item(ledger, item_type="task", title="Next")["item_id"],
        }
    return msgspec.json.decode(msgspec.json.encode(found))
