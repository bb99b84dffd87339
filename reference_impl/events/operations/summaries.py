"""The summary schedule, and the summaries that it and the user ask for."""

from datetime import date
from typing import Literal

from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.times import parse_time
from reference_impl.events.rules.types import Record
from reference_impl.events.summaries import schedule
from reference_impl.events.summaries.schedule import ChatScope, Scope


@operations.add
def summaries_due(session: EventSession, after: str, until: str) -> list[Record]:
    for time in (after, until):
        parse_time(time, session.clock.zone)
    return [
        {"id": each.id, "scope": each.scope, "dueAt": each.due_at}
        for each in schedule.due_between(after, until)
    ]


@operations.add
def summary_parts(session: EventSession, scope: Scope, day: date) -> list[str]:
    return [part.id for part in schedule.parts(schedule.period_of(scope, day))]


@operations.add
def run_summaries(session: EventSession) -> list[Record]:
    return session.state.summaries.run_schedule()


@operations.add
def summarize_period(session: EventSession, scope: Scope, day: date) -> Record | None:
    return session.state.summaries.summarize_period(schedule.period_of(scope, day))


@operations.add
def summarize_chat(
    session: EventSession,
    event_id: str,
    conversation_id: str,
    scope: ChatScope,
    include_context: bool = False,
) -> Record:
    summaries = session.state.summaries
    return summaries.summarize_chat(event_id, conversation_id, scope, include_context=include_context)


@operations.add
def list_summaries(session: EventSession, scope: Literal[Scope, ChatScope] | None = None) -> list[Record]:
    return session.state.summaries.find(**{"scope": scope} if scope else {})
