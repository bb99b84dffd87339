"""User manners: their upkeep, their use and how they are learned."""

from reference_impl.events.manners import learning
from reference_impl.events.manners.model import Feedback, MannerWriter, Name, Pattern, Status
from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.shapes import Fraction
from reference_impl.events.rules.times import parse_time, stored_now
from reference_impl.events.rules.types import Record


@operations.add
def create_manner(
    session: EventSession, user_id: Name, pattern: Record, writer: MannerWriter = "manner-agent"
) -> Record:
    return session.state.manners.create(user_id, Pattern.read(pattern), writer).wire()


@operations.add
def list_manners(
    session: EventSession, user_id: Name, category: str | None = None, status: Status | None = None
) -> list[Record]:
    given = {name: value for name, value in [("category", category), ("status", status)] if value is not None}
    return [manner.wire() for manner in session.state.manners.find(user_id, **given)]


@operations.add
def update_manner(session: EventSession, id: str, changes: Record, writer: MannerWriter = "user") -> Record:
    return session.state.manners.update(id, changes, writer).wire()


@operations.add
def delete_manner(session: EventSession, id: str, writer: MannerWriter = "user") -> None:
    session.state.manners.delete(id, writer)


@operations.add
def apply_manner(
    session: EventSession, manner_id: str, applied_to: Name, service: Name, action: Name
) -> Record:
    return session.state.manners.apply(manner_id, applied_to, service, action).wire()


@operations.add
def list_manner_applications(session: EventSession, manner_id: str) -> list[Record]:
    return [application.wire() for application in session.state.manners.applications(manner_id)]


@operations.add
def judge_manner_application(
    session: EventSession, id: str, feedback: Feedback, writer: MannerWriter = "manner-evaluator"
) -> None:
    session.state.manners.judge(id, feedback, writer)


@operations.add
def clean_up_manners(
    session: EventSession,
    min_weight: Fraction = learning.LOW_WEIGHT,
    min_confidence: Fraction = learning.LOW_CONFIDENCE,
) -> None:
    session.state.manners.clean_up(min_weight, min_confidence)


@operations.add
def mining_is_due(
    session: EventSession,
    recent_signals: int,
    first_signal_at: str,
    last_signal_at: str,
    last_mined_at: str | None = None,
) -> bool:
    for time in (first_signal_at, last_signal_at, last_mined_at):
        if time is not None:
            parse_time(time, session.clock.zone)
    enough = learning.has_enough_signals(recent_signals, first_signal_at, last_signal_at)
    return enough and learning.has_rested(last_mined_at, stored_now(session.clock))


@operations.add
def mine_manners(
    session: EventSession, user_id: Name, manual: bool = False, patterns: list[Pattern] | None = None
) -> bool:
    return session.state.manner_agent.mine(user_id, patterns, manual=manual)


@operations.add
def rebuild_manners(
    session: EventSession, user_id: Name, patterns: list[Pattern] | None = None
) -> list[Record]:
    return [manner.wire() for manner in session.state.manner_agent.rebuild(user_id, patterns)]
