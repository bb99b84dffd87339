"""Signals: their rules one at a time, and their whole life against a model."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from driftgate.verify import ABSENT, Target, blames, expect, has, holds, one_of, satisfying, unordered

from ..invariants import CLAUSES, NEEDS, Watched
from ..strategies import SIGNAL_TYPES, stored
from ..tags import lacking

MARK = {"eventId": "e1", "type": "highlight", "content": "Ship in May", "createdBy": "user"}
_CREATING = ["events.create", "events.create_signal"]
_UPDATING = ["events.update_signal"]
_LETTERS = "aA 周😀😁"


@holds(
    "events.signal-shape",
    "events.signal-index",
    uses=[*_CREATING, "events.list_signals"],
    may_use=["events.signal_index"],
)
def every_type_is_stored(target: Target) -> None:
    target.given("events.create", event={"id": "e1"})
    for kind in SIGNAL_TYPES:
        author = "ai" if kind.startswith("ai_") else "user"
        target.call("events.create_signal", signal=MARK | {"type": kind, "createdBy": author})
    expect(target.call("events.list_signals"), unordered([has(type=kind) for kind in SIGNAL_TYPES]))
    if target.offers("events.signal_index"):
        counts = has(highlightCount=1, questionCount=1, actionItemCount=1)
        expect(target.call("events.signal_index", eventId="e1"), counts, clause="events.signal-index")


def _refused_or(target: Target, fields: dict[str, Any], expected: Any) -> None:
    """A creation with these fields, and an update to them, are each refused or give what is expected."""
    target.reset()
    target.given("events.create", event={"id": "e1"})
    author = {"createdBy": fields.get("createdBy", "user")}
    earlier = target.given("events.create_signal", signal=MARK | author | {"type": "question"})
    replies = [target.attempt("events.create_signal", signal=MARK | fields)]
    if target.offers("events.update_signal"):
        replies.append(target.attempt("events.update_signal", id=earlier["id"], changes=fields))
    for reply in replies:
        if reply.ok:
            expect(reply.result, expected)
        else:
            target.expect_code(reply, "INVALID_FIELD")


@holds("events.signal-review", uses=_CREATING, may_use=_UPDATING)
def only_the_ai_has_a_confidence(target: Target) -> None:
    for author in ("user", "system"):
        _refused_or(target, {"createdBy": author, "confidence": 0}, has(confidence=ABSENT))


@holds("events.signal-bounds", uses=_CREATING, may_use=_UPDATING)
def odd_and_long_texts_are_kept_or_refused(target: Target) -> None:
    for content in ("a\0b", "half \ud83d"):
        _refused_or(target, {"content": content}, has(content=content))
    short = one_of(ABSENT, satisfying("at most 1000 characters", lambda text: len(text) <= 1000))
    for key in ("nodeSummary", "articleSummary", "selectedText"):
        _refused_or(
            target, {"behaviorMeta": {"actionCount": 1, key: "x" * 1001}}, has(behaviorMeta=has({key: short}))
        )


@holds("events.bounded-behavior-meta", uses=_CREATING, may_use=_UPDATING)
def streams_are_refused_or_dropped(target: Target) -> None:
    for key in ("mouseMovements", "scrollEvents", "keystrokes", "samples"):
        meta = {"actionCount": 1, key: [{"at": 1}, {"at": 2}]}
        _refused_or(target, {"behaviorMeta": meta}, lacking(key))


def _distance(before: str, after: str) -> int:
    row = list(range(len(after) + 1))
    for old in before:
        above, row = row, [row[0] + 1]
        for index, new in enumerate(after):
            row.append(min(row[-1] + 1, above[index + 1] + 1, above[index] + (old != new)))
    return row[-1]


@holds(
    "events.signal-text-change",
    uses=["events.classify_text_change"],
    kept=st.integers(0, 20).map(lambda length: (_LETTERS * 4)[:length]),
    removed=st.text(_LETTERS, max_size=6),
    added=st.text(_LETTERS, max_size=6),
)
def a_change_is_distance_over_length(target: Target, kept: str, removed: str, added: str) -> None:
    before, after = kept[:5] + removed + kept[5:], kept[:5] + added + kept[5:]
    share = Fraction(_distance(before, after), max(len(before), len(after), 1))
    thresholds_passed = (share > 0) + (share >= Fraction(1, 10)) + (share > Fraction(1, 2))
    verdict = target.call("events.classify_text_change", before=before, after=after)
    expect(verdict, ("none", "minor", "moderate", "major")[thresholds_passed])


@dataclass
class _Signal:
    id: str
    event: str
    type: str
    author: str
    born: str
    status: str = "active"
    expired: str | None = None

    @property
    def is_live(self) -> bool:
        return self.status in ("active", "confirmed")

    @property
    def awaits_review(self) -> bool:
        return (self.author, self.status) == ("ai", "active")


_EVENTS = ("e1", "e2")
_COUNTED = {"highlight": "highlight", "question": "question", "action_item": "actionItem"}
_KINDS = st.sampled_from(
    [("highlight", "user"), ("action_item", "system"), ("question", "ai"), ("user_copy", "system")]
)
_any_signal = precondition(lambda self: self.signals)
_picks = st.integers(0, 7)


class SignalLife(Watched):
    """After any sequence of writes, the signals and their index are those of a small model."""

    clauses = ("events.no-signal-fields", "events.signal-status", *CLAUSES)
    uses = (*NEEDS, "events.create_signal", "events.list_signals")
    examples = 6
    steps = 20

    @initialize()
    def start(self) -> None:
        self.signals: list[_Signal] = []
        self.made = 0
        for event in _EVENTS:
            self.store.create(event, {})
        self.store.check()
        for event in _EVENTS:
            self.create(event, ("highlight", "ai"))

    @rule(event=st.sampled_from(_EVENTS), kind=_KINDS)
    @blames("events.signal-shape")
    def create(self, event: str, kind: tuple[str, str]) -> None:
        if event in self.store.live:
            self.made += 1
            fields = {"eventId": event, "type": kind[0], "createdBy": kind[1], "content": f"Mark {self.made}"}
            made = self.target.call("events.create_signal", signal=fields)
            self.signals.append(_Signal(made["id"], event, *kind, self.store.now))
            self._expect_signals()

    @_any_signal
    @rule(pick=_picks, status=st.sampled_from(["confirmed", "rejected", "expired", "active"]))
    @blames("events.signal-status", "events.refuses-bad-requests", uses=["events.update_signal"])
    def set_status(self, pick: int, status: str) -> None:
        signal = self._picked(pick)
        reply = self.target.attempt("events.update_signal", id=signal.id, changes={"status": status})
        if signal.is_live if status == "expired" else signal.awaits_review and status != "active":
            self.target.expect_code(reply, None)
            self._move(signal, status)
        elif status != signal.status:
            with self.target.should("events.refuses-bad-requests"):
                self.target.expect_code(reply, "INVALID_TRANSITION")
            # Whether a mark that is not the AI's can be reviewed is left open.
            if reply.ok and signal.status == "active":
                signal.status = reply.result["status"]
        self._expect_signals()

    @_any_signal
    @rule(pick=_picks)
    @blames("events.signal-text-change", uses=["events.signal_text_changed"])
    def rewrite(self, pick: int) -> None:
        signal = self._picked(pick)
        self.target.call("events.signal_text_changed", id=signal.id, text="")
        if signal.is_live:
            self._move(signal, "expired")
        self._expect_signals()

    @_any_signal
    @rule(pick=_picks)
    @blames("events.signal-shape", uses=["events.delete_signal"])
    def delete(self, pick: int) -> None:
        signal = self._picked(pick)
        self.target.call("events.delete_signal", id=signal.id)
        self.signals.remove(signal)
        self._expect_signals()

    @precondition(lambda self: len(self.store.live) > 1)
    @rule(event=st.sampled_from(_EVENTS))
    @blames("events.signal-has-event", uses=["events.delete"])
    def delete_an_event(self, event: str) -> None:
        self.target.call("events.delete", id=event)
        self.store.expects(event, deletedAt=self.store.now)
        self.signals = [each for each in self.signals if each.event != event]
        self._expect_signals()

    # No sum of these is 90, where a day more or less is the app's choice.
    @rule(days=st.sampled_from([44, 88, 92]))
    @blames("events.signal-expiry", uses=["events.sweep_signals"])
    def wait_and_sweep(self, days: int) -> None:
        self.store.wait(days=days)
        self.target.call("events.sweep_signals")
        long_ago = stored(datetime.fromisoformat(self.store.now) - timedelta(90))
        self.signals = [each for each in self.signals if not each.expired or each.expired > long_ago]
        for signal in self.signals:
            if signal.awaits_review and signal.born <= long_ago:
                self._move(signal, "expired")
        self._expect_signals()

    @rule()
    @blames("events.signal-index", uses=["events.rebuild_signal_index"])
    def rebuild_the_index(self) -> None:
        self.target.call("events.rebuild_signal_index")

    @invariant()
    @blames("events.signal-index", "events.signal-bounds", uses=["events.signal_index"])
    def the_index_is_current(self) -> None:
        for event in _EVENTS:
            own = [each for each in self.signals if each.event == event]
            live = [each for each in own if each.is_live]
            latest = max((each.born for each in live), default=ABSENT)
            row = has(lastSignalTime=one_of(latest, *(each.born for each in own[-1:])))
            for kind, name in _COUNTED.items():
                row[f"{name}Count"] = count = sum(each.type == kind for each in live)
                row[f"has{name[0].upper()}{name[1:]}"] = one_of(count > 0, ABSENT)
            found = self.target.call("events.signal_index", eventId=event)
            expect(found, row if live else one_of(None, row))
            with self.target.should("events.signal-bounds"):
                expect(found or {}, has(lastSignalTime=latest))

    def _picked(self, pick: int) -> _Signal:
        return self.signals[pick % len(self.signals)]

    def _move(self, signal: _Signal, status: str) -> None:
        signal.status = status
        signal.expired = self.store.now if status == "expired" else None

    def _expect_signals(self) -> None:
        listed = self.target.call("events.list_signals") + self.target.call(
            "events.list_signals", status="expired"
        )
        wanted = [
            has(id=each.id, type=each.type, status=each.status, timestamp=each.born) for each in self.signals
        ]
        expect(listed, unordered(wanted))
