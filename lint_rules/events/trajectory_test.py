from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, calls


class TrajectoryTest(Rule):
    """Tracked time lives in activities, so product code has no trajectory events to tell from the others.

    Only a clean-up tool may look for them. List its files under [lint.exempt].
    """

    name = "trajectory-test"
    clause = "events.no-trajectory-events"
    triggers = ("isSubordinateEvent",)
    valid = Examples(
        typescript=["const blocks = await ActivityService.forHost(event.id);"],
        python=["shown = [event for event in events if not event.deleted_at]"],
    )
    invalid = Examples(
        typescript=["const shown = events.filter(event => !EventService.isSubordinateEvent(event));"],
        python=["if is_subordinate_event(event):\n    hide(event)"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for call in calls(source, self.triggers):
            yield Breach(call.token, f"{call.name}() makes product code depend on trajectory events")
