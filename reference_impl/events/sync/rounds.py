"""What one round of sync works with, and what it reports."""

from dataclasses import dataclass, field

from reference_impl.events.sync.copies import Copy
from reference_impl.events.sync.remote import Container, Remote, RemoteError, Window


@dataclass
class Report:
    """Counts of the local events that changed and of the remote items that were written."""

    received: int = 0
    sent: int = 0
    errors: list[str] = field(default_factory=list)


@dataclass
class Round:
    remote: Remote
    window: Window
    report: Report = field(default_factory=Report)
    fully_listed: set[Container] = field(default_factory=set)
    # The resource and id of each item that is gone from one of those.
    missing: list[tuple[str, str]] = field(default_factory=list)

    def notes_missing(self, copy: Copy, error: Exception) -> bool:
        """A 404 alone proves nothing: under another account, every item has one."""
        is_missing = (
            isinstance(error, RemoteError) and error.status == 404 and copy.container in self.fully_listed
        )
        if is_missing:
            self.missing.append((copy.resource, copy.remote_id))
        return is_missing

    def pass_over(self, subject: str, error: Exception) -> None:
        """One bad item or container must not hold up the others."""
        if isinstance(error, RemoteError) and error.ends_round:
            raise error
        self.report.errors.append(f"{subject}: {error}")
