"""The reference behind a proxy that bends one route, so that it breaks one clause."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from tests.http.servers import Reply


@dataclass(frozen=True)
class Fault:
    clause: str
    # The check that must catch it.
    case: str
    route: str
    bend: Callable

    def __str__(self):
        return f"{self.clause}:{self.bend.__name__}"

    def respond(self, forward, call):
        is_bent = re.fullmatch(
            self.route.replace("*", "[^/]+"), f"{call.method} {call.path.partition('?')[0]}"
        )
        return self.bend(forward, call) if is_bent else forward(call)


FAULTS = []


def fault(clause, case, route):
    def plant(bend):
        FAULTS.append(Fault(clause, f"http/{case}", route, bend))
        return bend

    return plant


def field(call, name):
    return call.json.get(name) if isinstance(call.json, dict) else None


def changed(reply, **fields):
    return replace(reply, body=reply.body | fields) if reply.status < 300 else reply


@fault("reminders.http-no-server-error", "get-item/valid", "GET /schedule-items/*")
def crashes_on_an_unknown_item(forward, call):
    reply = forward(call)
    return Reply(500, b"KeyError") if reply.status == 404 else reply


@fault("reminders.http-refuses-invalid", "patch-item/invalid", "PATCH /schedule-items/*")
def ignores_an_unknown_status(forward, call):
    is_unknown = isinstance(field(call, "status"), str) and field(call, "status") not in (
        "active",
        "archived",
    )
    return forward(replace(call, content=b"{}") if is_unknown else call)


@fault("reminders.http-documented-response", "get-item/valid", "GET /schedule-items/*")
def drops_the_offset(forward, call):
    return changed(forward(call), start_at="2026-01-10T10:00:00")


@fault("reminders.http-requests-take-effect", "patch-item/example", "PATCH /schedule-items/*")
def only_claims_to_archive(forward, call):
    return changed(forward(replace(call, content=b"{}")), status="archived")


@fault("documents.http-no-server-error", "select-text/valid", "POST /documents/*/select")
def hangs_up_on_a_range_outside_the_document(forward, call):
    reply = forward(call)
    return None if reply.status in (409, 422) else reply


@fault("documents.http-refuses-invalid", "list-documents/invalid", "GET /documents")
def lists_without_a_project(forward, call):
    return forward(call if "projectId" in call.path else replace(call, path="/documents?projectId=demo"))


@fault("documents.http-documented-response", "get-document/valid", "GET /documents/*")
def refuses_without_the_envelope(forward, call):
    reply = forward(call)
    return Reply(404, {"detail": "No such document"}) if reply.status == 404 else reply


@fault("documents.http-requests-take-effect", "apply-to-selection/example", "POST /documents/*/apply")
def applies_on_stale_evidence(forward, call):
    reply = forward(call)
    read = replace(call, method="GET", path=call.path.removesuffix("/apply"), content=b"")
    return forward(read) if reply.status == 409 else reply


@fault("memory.http-no-server-error", "preview-injection/invalid", "GET /memory-preview")
def divides_by_the_limit(forward, call):
    return Reply(500, b"ZeroDivisionError") if re.search(r"limit=0\b", call.path) else forward(call)


@fault("memory.http-refuses-invalid", "create-memory/invalid", "POST /memories")
def clamps_the_confidence(forward, call):
    is_above = type(field(call, "confidence")) in (int, float) and field(call, "confidence") > 1
    return forward(replace(call, content=b'{"type": "style", "content": "Clamped"}') if is_above else call)


@fault("memory.http-documented-response", "get-memory/valid", "GET /memories/*")
def sends_evidence_as_text(forward, call):
    return changed(forward(call), evidence="[]")


@fault("memory.http-requests-take-effect", "delete-memory/example", "DELETE /memories/*")
@fault("memory.http-requests-take-effect", "links", "DELETE /memories/*")
def only_claims_to_delete(forward, call):
    found = forward(replace(call, method="GET", path=call.path.partition("?")[0]))
    return Reply(200, {"deleted": True}) if found.status == 200 else found


@fault("events.http-no-server-error", "create-signal/invalid", "POST /events/*/signals")
def takes_every_body_for_an_object(forward, call):
    return Reply(500, b"AttributeError") if isinstance(call.json, list) else forward(call)


@fault("events.http-refuses-invalid", "list-signals/invalid", "GET /signals")
def ignores_its_filters(forward, call):
    return forward(replace(call, path=call.path.partition("?")[0]))


@fault("events.http-documented-response", "get-event/valid", "GET /events/*")
def sends_iso_times(forward, call):
    return changed(forward(call), updatedAt="2026-01-10T00:00:00.000Z")


@fault("events.http-requests-take-effect", "update-event/example", "PATCH /events/*")
def takes_zero_for_unset(forward, call):
    return forward(replace(call, content=call.content.replace(b'"reminder": 0', b'"reminder": null')))


PLANTED = {each.clause for each in FAULTS}
