"""Sync with Outlook Calendar and Microsoft To Do."""

from typing import TYPE_CHECKING

from reference_impl.events.sync.remote import Container, Remote, RemoteError, Window
from reference_impl.events.sync.rounds import Report
from reference_impl.lazy import lazy_exports

if TYPE_CHECKING:
    from reference_impl.events.sync.client import GraphClient

__all__ = ["Container", "GraphClient", "Remote", "RemoteError", "Report", "Window"]
__getattr__ = lazy_exports(__name__, GraphClient="client")
