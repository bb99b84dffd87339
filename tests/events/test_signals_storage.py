"""Signals and what is derived from them on real databases, across restarts and beside models that fail."""

import json
import re
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from reference_impl import FixedClock, Refusal
from reference_impl.adapter import Adapter
from reference_impl.database import IN_MEMORY
from reference_impl.events import AiModels, open_backend
from reference_impl.events.manners import Pattern

HABIT = Pattern("Asks about budgets", "search_pattern", {"term": "预算"}, 0.9)


@pytest.fixture
def clock():
    return FixedClock(datetime(2026, 1, 10, tzinfo=UTC), ZoneInfo("Asia/Shanghai"))


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    is_file = request.param == "sqlite"
    return f"sqlite:///{tmp_path / 'app.db'}" if is_file else request.getfixturevalue("postgres_url")


def mark(app, content, **fields):
    if not app.events.find(id="e1"):
        app.events.create({"id": "e1", "title": "Planning"}, "editor")
    return app.signals.create(
        {"eventId": "e1", "type": "highlight", "content": content, "createdBy": "user"} | fields
    )


def test_everything_survives_a_restart_and_passes_an_audit(url, clock, gate, write):
    with open_backend(url, clock) as app:
        budget = mark(
            app, "The budget is due", slateNodePath=[0], behaviorMeta={"nodeSummary": "half \ud83d"}
        )
        mark(app, "Hire a designer", type="ai_question_detected", createdBy="ai", confidence=0)
        app.embeddings.migrate("v1", "v2")
        manner = app.manners.create("u1", HABIT, "manner-agent")
        use = app.manners.apply(manner.id, "e1", "chat-flow-agent", "boost")
        app.manners.judge(use.id, "accept", "manner-evaluator")
        clock.instant += timedelta(days=1)
        app.summaries.run_schedule()

    with open_backend(url, clock) as app:
        assert re.fullmatch(r"signal_[\w-]{21}", budget.id)
        assert app.signals.get(budget.id) == budget
        assert [row["eventId"] for row in app.signal_index.find(hasHighlight=True)] == ["e1"]
        assert app.embeddings.current_version() == "v2"
        assert [match.id for match in app.embeddings.search("signal", "budget", min_similarity=0.1)] == [
            budget.id
        ]
        assert [each.decision_weight for each in app.manner_agent.rebuild("u1", [HABIT])] == [
            pytest.approx(0.6)
        ]
        assert app.summaries.run_schedule() == []
        (daily,) = app.summaries.find()
        assert sorted(daily["text"].splitlines()) == ["Hire a designer", "The budget is due"]
        export = write("export.json", json.dumps(app.export()))

    for store in (url, export):
        audit = gate("audit", store, "--contract", "events", "--format", "json")
        assert (audit.status, audit.findings) == (0, [])


def test_a_failed_deletion_keeps_the_signals(clock):
    def veto(change):
        raise Refusal("CONFLICT", "not now")

    with open_backend(IN_MEMORY, clock) as app:
        signal = mark(app, "Keep me")
        app.events.listeners.append(veto)
        with pytest.raises(Refusal):
            app.events.delete("e1", "editor")

        assert app.signals.find() == [signal]
        assert app.signal_index.get("e1")["highlightCount"] == 1
        assert len(app.embeddings.of("signal", signal.id)) == 1


def test_a_vector_is_dropped_when_its_signal_changes_while_it_is_computed(clock):
    def embed(texts):
        if "Edited meanwhile" in texts:
            app.signals.update(edited.id, {"content": "New text"})
            app.signals.delete(deleted.id)
        return [[1.0]] * len(texts)

    with open_backend(IN_MEMORY, clock, ai=AiModels({"v1": SimpleNamespace(embed=embed)})) as app:
        edited, deleted, kept = (mark(app, text) for text in ("Edited meanwhile", "Deleted", "Kept"))
        app.embeddings.compute_pending()

        statuses = [
            [row["status"] for row in app.embeddings.of("signal", each.id)]
            for each in (edited, deleted, kept)
        ]
        assert statuses == [["pending"], [], ["valid"]]


def test_a_migration_that_fails_leaves_search_working_and_resumes(clock):
    batches = []

    def embed(texts):
        batches.append(len(texts))
        if len(batches) == 2:
            raise TimeoutError
        return [[0.0, 1.0]] * len(texts)

    with open_backend(IN_MEMORY, clock, ai=AiModels({"v2": SimpleNamespace(embed=embed)})) as app:
        for number in range(101):
            app.embeddings.put("signal", mark(app, str(number)).id, "v1", [1.0])
        with pytest.raises(TimeoutError):
            app.embeddings.migrate("v1", "v2", delete_old=True)
        assert len(app.embeddings.search("signal", [1.0], top_k=200)) == 101

        app.embeddings.migrate("v1", "v2", delete_old=True)
        assert len(app.embeddings.search("signal", [0.0, 1.0], top_k=200)) == 101
        assert batches == [100, 1, 1, 1], "the signal that was left, and the event"
        with pytest.raises(Refusal, match="no embedder is set up for v1"):
            app.embeddings.migrate("v2", "v1")


def test_the_schedule_goes_on_from_the_evening_that_failed(clock):
    asked = []

    def summarize(scope, texts):
        asked.append(texts)
        if len(asked) == 2:
            raise TimeoutError
        return scope

    with open_backend(IN_MEMORY, clock, ai=AiModels(summarizer=SimpleNamespace(summarize=summarize))) as app:
        for day in ("Saturday", "Sunday"):
            mark(app, day)
            clock.instant += timedelta(days=1)
        with pytest.raises(TimeoutError):
            app.summaries.run_schedule()
        app.summaries.run_schedule()

    assert asked == [["Saturday"], ["Sunday"], ["Sunday"], ["daily", "daily"]]


def test_the_miner_gets_the_newest_500_signals_and_fills_the_room_that_is_left(clock):
    samples = []

    def mine(signals):
        samples.append([signal.content for signal in signals])
        return [Pattern("Weak", "weak", {}, 0.2), HABIT]

    with open_backend(IN_MEMORY, clock, ai=AiModels(miner=SimpleNamespace(mine=mine))) as app:
        for number in range(49):
            app.manners.create("u1", Pattern("Old", "old", str(number), 0.5), "manner-agent")
        for number in range(502):
            if number % 20 == 0:
                event = app.events.create({}, "editor")
            mark(app, str(number), eventId=event["id"])
            clock.instant += timedelta(days=30) if number == 0 else timedelta(seconds=1)

        assert app.manner_agent.mine("u1")
        assert samples == [[str(number) for number in range(2, 502)]]
        assert {manner.category for manner in app.manners.find("u1")} == {"old", "search_pattern"}


def test_odd_arguments_are_answered_or_refused_and_never_crash():
    """Each value of each call, nested ones too, is swapped for each odd one in turn."""
    odd = [None, "", "\0", "\ud83d", "9999-12-31", "9999-12-31 23:59:59", -1, 10**400, 1e308, True, [], {}]
    meta = {"actionCount": 1, "totalDwellTime": 1.5, "nodeSummary": "a"}
    signal = {"eventId": "e1", "type": "user_copy", "content": "a", "createdBy": "ai", "behaviorMeta": meta}
    adapter = Adapter()
    adapter["events.create"]({"event": {"id": "e1", "title": "a"}})
    signal_id = adapter["events.create_signal"]({"signal": signal})["id"]
    manner_id = adapter["events.create_manner"]({"userId": "u1", "pattern": HABIT.wire()})["id"]
    vector = {"entity": "signal", "modelVersion": "v1"}
    calls = {
        "create_signal": {"signal": signal},
        "update_signal": {
            "id": signal_id,
            "changes": {"content": "a", "status": "active", "slateNodePath": [0]},
        },
        "list_signals": {"eventId": "e1", "startTime": "2026-01-01 00:00:00"},
        "signal_text_changed": {"id": signal_id, "text": "a"},
        "classify_text_change": {"before": "a", "after": "b"},
        "export_with_signals": {"eventIds": ["e1"]},
        "put_embedding": vector | {"id": signal_id, "embedding": [1], "computeTimeMs": 1},
        "search_similar": vector | {"query": [1], "topK": 1, "weights": {"user": 1}},
        "generate_embeddings": {"entity": "event", "modelVersion": "v2", "ids": ["e1"]},
        "update_manner": {"id": manner_id, "changes": {"name": "a"}},
        "apply_manner": {"mannerId": manner_id, "appliedTo": "e1", "service": "a", "action": "a"},
        "create_manner": {"userId": "u1", "pattern": HABIT.wire()},
        "rebuild_manners": {"userId": "u1", "patterns": [HABIT.wire()]},
        "summaries_due": {"after": "2199-12-30 00:00:00", "until": "2199-12-31 00:00:00"},
        "summarize_period": {"scope": "weekly", "day": "2026-01-10"},
    }

    def swapped(value):
        if isinstance(value, dict):
            yield from (value | {key: new} for key in value for new in [*odd, *swapped(value[key])])
        elif isinstance(value, list):
            yield from ([new] for new in [*odd, *swapped(value[0])])

    for name, args in calls.items():
        json.dumps(adapter[f"events.{name}"](args), allow_nan=False)
        for bent in swapped(args):
            try:
                json.dumps(adapter[f"events.{name}"](bent), allow_nan=False)
            except Refusal as refusal:
                assert refusal.code.isupper()
    adapter.close()
