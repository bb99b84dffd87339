"""Sync with Outlook Calendar and Microsoft To Do."""

from typing import TYPE_CHECKING, Any

from reference_impl.events.sync.remote import Container, Remote, RemoteError, Window
from reference_impl.events.sync.rounds import Report

if TYPE_CHECKING:
    from reference_impl.events.sync.client import GraphClient

__all__ = ["Container", "GraphClient", "Remote", "RemoteError", "Report", "Window"]


def __getattr__(name: str) -> Any:
    # Only a caller that talks to Graph should wait for httpx.
    if name == "GraphClient":
        from reference_impl.events.sync.client import GraphClient

        return GraphClient
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
