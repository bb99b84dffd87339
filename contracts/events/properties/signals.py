"""Signals: their rules one at a time, and their whole life against a model."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule

from driftgate.verify import ABSENT, Machine, Target, expect, has, holds, one_of, satisfying, unordered

from ..strategies import stored
from ..vocabulary import SIGNAL_TYPES

MARK = {"eventId": "e1", "type": "highlight", "content": "Ship in May", "createdBy": "user"}
_CREATING = ["events.create", "events.create_signal"]
_LETTERS = "ab周😀😁"


@holds("events.signal-shape", uses=[*_CREATING, "events.list_signals"])
def every_type_is_stored(target: Target) -> None:
    target.call("events.create", event={"id": "e1"})
    for kind in SIGNAL_TYPES:
        author = "ai" if kind.startswith("ai_") else "user"
        target.call("events.create_signal", signal=MARK | {"type": kind, "createdBy": author})
    expect(target.call("events.list_signals"), unordered([has(type=kind) for kind in SIGNAL_TYPES]))


def _refused_or(target: Target, fields: dict[str, Any], expected: Any) -> None:
    reply = target.attempt("events.create_signal", signal=MARK | fields)
    if reply.ok:
        expect(reply.result, expected)
    else:
        expect(reply.code, "INVALID_FIELD")


@holds("events.signal-confidence", uses=_CREATING)
def only_the_ai_has_a_confidence(target: Target) -> None:
    target.call("events.create", event={"id": "e1"})
    for author in ("user", "system"):
        _refused_or(target, {"createdBy": author, "confidence": 0}, has(confidence=ABSENT))


@holds("events.signal-content", uses=_CREATING)
def odd_text_is_kept_or_refused(target: Target) -> None:
    target.call("events.create", event={"id": "e1"})
    for content in ("a\0b", "half \ud83d"):
        _refused_or(target, {"content": content}, has(content=content))


@holds("events.bounded-behavior-meta", uses=_CREATING)
def streams_are_refused_or_dropped(target: Target) -> None:
    target.call("events.create", event={"id": "e1"})
    for key in ("mouseMovements", "scrollEvents", "keystrokes", "samples"):
        meta = {"actionCount": 1, key: [{"at": 1}, {"at": 2}]}
        _refused_or(target, {"content": key, "behaviorMeta": meta}, has(behaviorMeta={"actionCount": 1}))
    short = one_of(ABSENT, satisfying("at most 1000 characters", lambda text: len(text) <= 1000))
    for key in ("nodeSummary", "articleSummary", "selectedText"):
        meta = {"actionCount": 1, key: "x" * 1001}
        _refused_or(target, {"content": key, "behaviorMeta": meta}, has(behaviorMeta=has({key: short})))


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
    born: datetime
    status: str = "active"
    expired: datetime | None = None

    @property
    def is_live(self) -> bool:
        return self.status in ("active", "confirmed")

    @property
    def awaits_review(self) -> bool:
        return (self.author, self.status) == ("ai", "active")


_EVENTS = ("e1", "e2")
_COUNTED = {"highlight": "highlight", "question": "question", "action_item": "actionItem"}
_KINDS = st.sampled_from(
    [("highlight", "user"), ("action_item", "system"), ("question", "ai"), ("ai_highlight_suggested", "ai")]
)
_any_signal = precondition(lambda self: self.signals)
_picks = st.integers(0, 7)


class SignalLife(Machine):
    """After any sequence of writes, the signals and their index are those of a small model."""

    clauses = (
        *("events.signal-status", "events.signal-deduplication", "events.signal-expiry"),
        *("events.signal-index", "events.signal-queries"),
    )
    uses = (
        *_CREATING,
        *(
            "clock.set",
            "events.delete",
            "events.update_signal",
            "events.delete_signal",
            "events.list_signals",
        ),
        *("events.signal_text_changed", "events.sweep_signals", "events.signal_index"),
        "events.rebuild_signal_index",
    )
    examples = 8
    steps = 20

    @initialize()
    def start(self) -> None:
        self.now = datetime(2026, 1, 10, tzinfo=UTC)
        self.signals: list[_Signal] = []
        self.events = list(_EVENTS)
        self.target.reset(now=self.now.isoformat(), tz="UTC")
        for event in _EVENTS:
            self.target.call("events.create", event={"id": event})
            self.create(event, ("ai_highlight_suggested", "ai"))

    @rule(event=st.sampled_from(_EVENTS), kind=_KINDS)
    def create(self, event: str, kind: tuple[str, str]) -> None:
        fields = MARK | {"eventId": event, "type": kind[0], "createdBy": kind[1]}
        if event not in self.events:
            self.target.refuses("NOT_FOUND", "events.create_signal", signal=fields)
            return
        made = self.target.call("events.create_signal", signal=fields)["id"]
        twins = [
            each.id
            for each in self.signals
            if (each.event, each.author) == (event, kind[1])
            and (each.type == "question") == (kind[0] == "question")
            and not each.expired
        ]
        known = [each.id for each in self.signals if each.id == made]
        expect(known, twins, clause="events.signal-deduplication", about="the stored signals with this id")
        if not twins:
            self.signals.append(_Signal(made, event, *kind, self.now))

    @_any_signal
    @rule(pick=_picks, status=st.sampled_from(["confirmed", "rejected", "expired", "active"]))
    def set_status(self, pick: int, status: str) -> None:
        signal = self._picked(pick)
        allowed = status == signal.status or (signal.is_live if status == "expired" else signal.awaits_review)
        reply = self.target.attempt("events.update_signal", id=signal.id, changes={"status": status})
        expect(reply.code, None if allowed else "INVALID_TRANSITION")
        if allowed:
            self._move(signal, status)
        self._expect_signals("events.signal-status")

    @_any_signal
    @rule(pick=_picks)
    def rewrite(self, pick: int) -> None:
        signal = self._picked(pick)
        self.target.call("events.signal_text_changed", id=signal.id, text="")
        if signal.is_live:
            self._move(signal, "expired")
        self._expect_signals("events.signal-status")

    @_any_signal
    @rule(pick=_picks, with_event=st.booleans())
    def delete(self, pick: int, with_event: bool) -> None:
        signal = self._picked(pick)
        if with_event and len(self.events) > 1:
            self.target.call("events.delete", id=signal.event)
            self.events.remove(signal.event)
            self.signals = [each for each in self.signals if each.event != signal.event]
        else:
            self.target.call("events.delete_signal", id=signal.id)
            self.signals.remove(signal)
        self._expect_signals("events.signal-queries")

    @rule(days=st.sampled_from([1, 45, 89, 90]))
    def wait_and_sweep(self, days: int) -> None:
        self.now += timedelta(days)
        self.target.call("clock.set", now=self.now.isoformat())
        self.target.call("events.sweep_signals")
        long_ago = self.now - timedelta(90)
        self.signals = [each for each in self.signals if not each.expired or each.expired > long_ago]
        for signal in self.signals:
            if signal.awaits_review and signal.born <= long_ago:
                self._move(signal, "expired")
        self._expect_signals("events.signal-expiry")

    @rule()
    def rebuild_the_index(self) -> None:
        self.target.call("events.rebuild_signal_index")

    @invariant()
    def the_index_is_current(self) -> None:
        for event in _EVENTS:
            live = [each for each in self.signals if each.event == event and each.is_live]
            row = has(lastSignalTime=stored(max(each.born for each in live)) if live else ABSENT)
            for kind, name in _COUNTED.items():
                row[f"{name}Count"] = count = sum(each.type == kind for each in live)
                row[f"has{name[0].upper()}{name[1:]}"] = one_of(count > 0, ABSENT)
            found = self.target.call("events.signal_index", eventId=event)
            expect(found, row if live else one_of(None, row), clause="events.signal-index")

    def _picked(self, pick: int) -> _Signal:
        return self.signals[pick % len(self.signals)]

    def _move(self, signal: _Signal, status: str) -> None:
        signal.status = status
        if status == "expired":
            signal.expired = signal.expired or self.now
        if (status, signal.type) == ("confirmed", "ai_highlight_suggested"):
            signal.type = "highlight"

    def _expect_signals(self, clause: str) -> None:
        found = self.target.call("events.list_signals") + self.target.call(
            "events.list_signals", status="expired"
        )
        wanted = [has(id=each.id, type=each.type, status=each.status) for each in self.signals]
        expect(found, unordered(wanted), clause=clause)
