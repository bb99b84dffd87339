"""The events contract: events, their activities and their signals."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reference_impl.events.conversations import Digest, Point, Turn
from reference_impl.events.types import Change
from reference_impl.events.view_rules import CalendarFilter

if TYPE_CHECKING:
    from reference_impl.events.ai_models import AiModels
    from reference_impl.events.backend import Backend, open_backend

__all__ = ["AiModels", "Backend", "CalendarFilter", "Change", "Digest", "Point", "Turn", "open_backend"]


def __getattr__(name: str) -> Any:
    # The pure rules are in this package too, and should not wait for SQLAlchemy.
    if name in ("AiModels", "Backend", "open_backend"):
        return getattr(import_module(f"{__name__}.backend"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
