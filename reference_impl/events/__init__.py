"""The events contract: events, their activities and their signals."""

from typing import TYPE_CHECKING

from reference_impl.events.rules.cards import Digest, Point, Turn
from reference_impl.events.rules.types import Change
from reference_impl.events.rules.views import CalendarFilter
from reference_impl.lazy import lazy_exports

if TYPE_CHECKING:
    from reference_impl.events.backend import AiModels, Backend, open_backend

__all__ = ["AiModels", "Backend", "CalendarFilter", "Change", "Digest", "Point", "Turn", "open_backend"]
__getattr__ = lazy_exports(__name__, AiModels="backend", Backend="backend", open_backend="backend")
