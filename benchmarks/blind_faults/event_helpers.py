"""What the faults of the events contract share: set-up for witnesses, and ways past the gate."""

from contextlib import contextmanager
from unittest.mock import patch

from benchmarks.blind_faults.planting import faults_of

fault = faults_of("events")
BLOCK = {"startTime": "2026-01-12 09:00:00", "endTime": "2026-01-12 10:00:00"}
DAY = {"start": "2026-01-12 00:00:00", "end": "2026-01-13 00:00:00"}


def new(do, name="a", writer="editor", **fields):
    return do.create(event={"id": name, "title": name, **fields}, writer=writer)


def root(do, host="a"):
    return do.create_root(hostEventId=host, userQuestion="Why?", aiResponse="Because.")["id"]


def sprout(do, **options):
    return do.create_sprout(hostEventId="a", rootEventIds=[root(do)], **options)["id"]


def stamp(app):
    return f"{app.now:%Y-%m-%d %H:%M:%S}"


def write(app, event_id, **fields):
    """Store fields as they are, with no gate."""
    with app.state.store.transaction():
        return app.state.events.amend(app.state.events.get(event_id), fields, "editor")


def touch(app, event_id):
    with app.state.store.transaction():
        app.state.events._rows.replace(app.get(id=event_id) | {"updatedAt": stamp(app)})
    return app.get(id=event_id)


@contextmanager
def unheard(service, listener):
    """One of a service's listeners is not told of its writes."""
    with patch.object(service, "listeners", [each for each in service.listeners if each != listener]):
        yield
