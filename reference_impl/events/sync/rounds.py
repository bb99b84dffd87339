"""What one round of sync works with, and what it reports."""

from dataclasses import dataclass, field

from reference_impl.events.sync.remote import Container, Remote, RemoteError, Resource, Window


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
    # The ids in each container whose listing was read to its end.
    listings: dict[Container, set[str]] = field(default_factory=dict)
    # The resource and id of each item that one of those should have held, and that is gone.
    missing: list[tuple[str, str]] = field(default_factory=list)
    _containers: dict[Resource, list[Container]] = field(default_factory=dict)

    def containers(self, resource: Resource) -> list[Container]:
        if resource not in self._containers:
            self._containers[resource] = self.remote.containers(resource)
        return self._containers[resource]

    def ids_in(self, container: Container) -> set[str]:
        if container not in self.listings:
            self.listings[container] = {
                str(each.get("id")) for each in self.remote.items(container, self.window)
            }
        return self.listings[container]

    def pass_over(self, subject: str, error: Exception) -> None:
        """One bad item or container must not hold up the others."""
        if isinstance(error, RemoteError) and error.ends_round:
            raise error
        self.report.errors.append(f"{subject}: {error}")
