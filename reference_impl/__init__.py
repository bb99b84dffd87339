"""Complete, readable implementations of the contracts: one subpackage for each."""

from typing import TYPE_CHECKING

from reference_impl.clock import Clock, FixedClock, SystemClock
from reference_impl.errors import Refusal
from reference_impl.lazy import lazy_exports

if TYPE_CHECKING:
    from reference_impl.database import connect

__all__ = ["Clock", "FixedClock", "Refusal", "SystemClock", "connect"]
__getattr__ = lazy_exports(__name__, connect="database")
