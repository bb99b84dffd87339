"""The list that each area adds its operations to."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from reference_impl.clock import Clock
from reference_impl.operations import Operations, Session

if TYPE_CHECKING:
    from reference_impl.events.backend import Backend

# `session.state` is the backend.
EventSession = Session["Backend"]


def _open_backend(clock: Clock) -> AbstractContextManager["Backend"]:
    # Imported here, so that a pure operation does not wait for SQLAlchemy.
    from reference_impl.events.scratch import scratch_backend

    return scratch_backend(clock)


operations: Operations["Backend"] = Operations(_open_backend)
