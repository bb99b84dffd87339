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
    "events.manner-rebuild",
    uses=[*_JUDGING, "events.list_manners", "events.rebuild_manners"],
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
    expect(
        target.call("events.rebuild_manners", userId="u1", patterns=patterns),
        wanted,
        clause="events.manner-rebuild",
    )


@holds("events.manner-limits", uses=["events.create_manner", "events.list_manners"])
def a_user_has_fifty_manners_at_most(target: Target) -> None:
    for number in range(50):
        target.call("events.create_manner", userId="u1", pattern=_pattern(number))
    reply = target.attempt("events.create_manner", userId="u1", pattern=_pattern(50))
    if not reply.ok:
        expect(reply.code, "LIMIT_EXCEEDED")
    expect(target.call("events.list_manners", userId="u1"), _count(50, 50))
    target.call("events.create_manner", userId="u2", pattern=_pattern(50))


@holds(
    "events.manner-mining",
    "events.manner-rebuild",
    uses=[
        *(
            "clock.set",
            "events.create",
            "events.create_signal",
            "events.update_signal",
            "events.list_signals",
        ),
        *("events.mine_manners", "events.rebuild_manners", "events.list_manners"),
    ],
)
def mining_waits_for_signals_and_then_rests(target: Target) -> None:
    def mark(number: int) -> Any:
        return target.call("events.create_signal", signal=MARK | {"content": f"Budget {number}"})

    def mines(**args: Any) -> Any:
        return target.call("events.mine_manners", userId="u1", **args)

    target.call("events.create", event={"id": "e1"})
    mark(0)
    target.call("clock.set", now="2026-02-09T00:00:01Z")
    for number in range(1, 100):
        mark(number)
    target.call("events.update_signal", id=mark(100)["id"], changes={"status": "expired"})
    expect(mines(manual=True), False, about="with 99 live signals in the last 30 days")
    mark(101)
    signals = target.call("events.list_signals")

    expect(mines(patterns=[_pattern(number) for number in (10, 70, 30, 40, 50, 60)]), True)
    strongest = [has(_pattern(number)) for number in (30, 40, 50, 60, 70)]
    expect(target.call("events.list_manners", userId="u1"), unordered(strongest))
    target.call("clock.set", now="2026-03-11T00:00:00Z")
    expect(mines(patterns=[]), False, about="a second short of 30 days after a run")
    target.call("clock.set", now="2026-03-11T00:00:01Z")
    expect(mines(patterns=[]), True, about="30 days after a run")
    expect(mines(), False, about="straight after a run")
    expect(mines(manual=True), True, about="when the user asks")

    rebuilt = target.call("events.rebuild_manners", userId="u1")
    expect(rebuilt, _count(1, 5), clause="events.manner-rebuild")
    expect(rebuilt, each(has(userId="u1", decisionWeight=0.5)), clause="events.manner-rebuild")
    expect(target.call("events.list_signals"), signals, clause="events.manner-rebuild")
