"""Complete, readable implementations of the contracts: one subpackage for each."""

from reference_impl.clock import Clock, FixedClock, SystemClock
from reference_impl.errors import Refusal

__all__ = ["Clock", "FixedClock", "Refusal", "SystemClock"]
