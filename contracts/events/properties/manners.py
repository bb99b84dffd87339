"""Manners, from patterns that the suite passes in or from whatever the target's miner finds."""

from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Target, each, expect, has, holds, near, satisfying, unordered

from .signals import MARK

_JUDGING = ["events.create_manner", "events.apply_manner", "events.judge_manner_application"]


def _pattern(number: int) -> dict[str, Any]:
    trigger = {"term": str(number)}
    return {
        "name": "A habit",
        "category": "search_pattern",
        "triggerPattern": trigger,
        "confidence": number / 100,
    }


def _count(fewest: int, most: int) -> Any:
    return satisfying(
        f"{fewest} to {most} manners", lambda found: isinstance(found, list) and fewest <= len(found) <= most
    )


@holds(
    "events.manner-weight",
    "events.manner-bookkeeping",
    uses=[*_JUDGING, "events.list_manners"],
    may_use=["events.rebuild_manners"],
    examples=12,
    verdicts=st.lists(st.tuples(st.integers(0, 1), st.booleans()), min_size=3, max_size=8).flatmap(
        lambda verdicts: st.permutations(list(enumerate(verdicts)))
    ),
)
def weights_follow_feedback_and_survive_a_rebuild(
    target: Target, verdicts: list[tuple[int, tuple[int, bool]]]
) -> None:
    """Applications are made in one order and judged in another."""
    patterns = [_pattern(50), _pattern(60)]
    manners = [
        target.call("events.create_manner", userId="u1", pattern=pattern)["id"] for pattern in patterns
    ]
    use = {"appliedTo": "e1", "service": "chat-flow-agent", "action": "boost"}
    applications = [
        target.call("events.apply_manner", mannerId=manners[which], **use)["id"]
        for _, (which, _) in sorted(verdicts)
    ]
    weights = [0.5, 0.5]
    for number, (which, accepted) in verdicts:
        feedback = "accept" if accepted else "reject"
        target.call("events.judge_manner_application", id=applications[number], feedback=feedback)
        weights[which] += (accepted - weights[which]) / 5
    wanted = unordered([has(patterns[which], decisionWeight=near(weights[which])) for which in (0, 1)])
    expect(target.call("events.list_manners", userId="u1"), wanted)
    if target.offers("events.rebuild_manners"):
        rebuilt = target.call("events.rebuild_manners", userId="u1", patterns=patterns)
        expect(rebuilt, wanted, clause="events.manner-bookkeeping")


@holds(
    "events.manner-limits",
    uses=["events.create_manner", "events.list_manners"],
    may_use=["events.rebuild_manners"],
)
def a_user_has_fifty_manners_at_most(target: Target) -> None:
    for number in range(50):
        target.call("events.create_manner", userId="u1", pattern=_pattern(number))
    reply = target.attempt("events.create_manner", userId="u1", pattern=_pattern(50))
    if not reply.ok:
        target.expect_code(reply, "LIMIT_EXCEEDED")
    expect(target.call("events.list_manners", userId="u1"), _count(50, 50))
    target.call("events.create_manner", userId="u2", pattern=_pattern(50))
    if target.offers("events.rebuild_manners"):
        target.attempt("events.rebuild_manners", userId="u2", patterns=[_pattern(each) for each in range(60)])
        expect(target.call("events.list_manners", userId="u2"), _count(1, 50))


@holds(
    "events.manner-mining",
    "events.manner-rebuild",
    "events.manner-bookkeeping",
    "events.signal-queries",
    "events.manner-limits",
    uses=[
        *(
            "clock.set",
            "events.create",
            "events.create_signal",
            "events.update_signal",
            "events.list_signals",
        ),
        *("events.create_manner", "events.mine_manners", "events.rebuild_manners", "events.list_manners"),
    ],
)
def mining_waits_for_signals_and_then_rests(target: Target) -> None:
    def mark(number: int) -> Any:
        return target.given("events.create_signal", signal=MARK | {"content": f"Budget {number}"})

    def mines(**args: Any) -> Any:
        return target.call("events.mine_manners", userId="u1", **args)

    target.given("events.create", event={"id": "e1"})
    mark(0)
    target.call("clock.set", now="2026-02-09T00:00:01Z")
    for number in range(1, 100):
        mark(number)
    target.call("events.update_signal", id=mark(100)["id"], changes={"status": "expired"})
    expect(mines(manual=True), False, about="with 99 live signals in the last 30 days")
    mark(101)
    signals = target.call("events.list_signals")
    expect(len(signals), 101, clause="events.signal-queries", about="the number of live signals")

    expect(mines(patterns=[_pattern(number) for number in (10, 70, 30, 40, 50, 60)]), True)
    strongest = [has(_pattern(number)) for number in (30, 40, 50, 60, 70)]
    mined = target.call("events.list_manners", userId="u1")
    expect(mined, _count(3, 5))
    expect(mined, each(has(decisionWeight=0.5, createdBy="ai")))
    with target.should("events.manner-bookkeeping"):
        expect(mined, unordered(strongest))
    target.call("clock.set", now="2026-03-11T00:00:00Z")
    expect(mines(patterns=[]), False, about="a second short of 30 days after a run")
    target.call("clock.set", now="2026-03-11T00:00:01Z")
    expect(mines(patterns=[]), True, about="30 days after a run")
    expect(mines(), False, about="straight after a run")
    expect(mines(manual=True), True, about="when the user asks")
    for number in range(50):
        target.attempt("events.create_manner", userId="u2", pattern=_pattern(number))
    target.attempt("events.mine_manners", userId="u2", patterns=[_pattern(number) for number in (60, 70, 80)])
    expect(target.call("events.list_manners", userId="u2"), _count(0, 50), clause="events.manner-limits")

    rebuilt = target.call("events.rebuild_manners", userId="u1")
    expect(rebuilt, _count(1, 5), clause="events.manner-rebuild")
    expect(rebuilt, each(has(userId="u1", decisionWeight=0.5)), clause="events.manner-rebuild")
    expect(target.call("events.list_signals"), signals, clause="events.manner-rebuild")


@holds(
    "events.manner-mining", uses=["clock.set", "events.create", "events.create_signal", "events.mine_manners"]
)
def a_busy_month_is_not_yet_a_habit(target: Target) -> None:
    """100 signals that span 29 days are too few days, even when the user asks"""
    target.given("events.create", event={"id": "e1"})
    for number in range(100):
        target.given("events.create_signal", signal=MARK | {"content": f"Budget {number}"})
        if number == 0:
            target.given("clock.set", now="2026-02-08T00:00:00Z")
    for manual in (False, True):
        expect(target.call("events.mine_manners", userId="u1", manual=manual), False)
