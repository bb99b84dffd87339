from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Field, Rule, Source, inputs, shape, words, writes


class GraphSubject(Rule):
    """A title may be missing, or held only as rich text. The resolver always gives plain text for Outlook.

    The rule reports the `subject` of an event's payload that is made from a title in any other way.
    """

    name = "graph-subject"
    clause = "events.sync-title"
    triggers = ("subject",)
    valid = Examples(
        typescript=[
            "const payload = { subject: resolveSyncTitle(event), start, end };",
            "mailer.send({ to, subject: event.title.simpleTitle });",
        ],
        python=["payload = {'subject': resolve_sync_title(event), 'start': start}"],
    )
    invalid = Examples(
        typescript=["const payload = { subject: event.title?.simpleTitle || 'Untitled', start, end };"],
        python=["graph.patch(f'/me/events/{key}', {'subject': resolve_display_title(event)})"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, self.triggers):
            names = [words(each.node.name) for each in inputs(value) if each.node.kind in ("member", "call")]
            is_title = any(name[-1:] == ("title",) for name in names)
            if (
                is_title
                and all(name[-2:] != ("sync", "title") for name in names)
                and _is_in_event_payload(field)
            ):
                yield Breach(field.token, "subject does not come from resolveSyncTitle()")


def _is_in_event_payload(field: Field) -> bool:
    found = shape(field.holder)
    addresses = [part.code for call in found.passed_to for part in call.arguments[:1] + call.each("callee")]
    is_sent = any("/events" in each or each.endswith(("Event", "_event")) for each in addresses)
    return is_sent or not found.keys.isdisjoint(("start", "end"))
