"""Signals: what the user marked or did in an event, and what the AI suggests. They never leave the device."""

from reference_impl.events.signals.model import Signal

__all__ = ["Signal"]
