"""What every tool works on."""

import getpass
import logging
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self
from zoneinfo import ZoneInfo

from reference_impl.clock import Clock, SystemClock
from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.store import Store
from reference_impl.ledger.keys import bucket_and_name, file_paths, uri_kind
from reference_impl.ledger.services import Services
from reference_impl.ledger.settings import DEFAULT_DATABASE, Backend, Settings
from reference_impl.ledger.values import iso

if TYPE_CHECKING:
    from reference_impl.ledger.database import Database, Transaction

log = logging.getLogger("reference_impl.ledger")
log.addHandler(logging.NullHandler())


class Ledger:
    """A database and an artifact store, each opened on first use. Relative paths start at `folder`."""

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        folder: Path | None = None,
        clock: Clock | None = None,
        services: Services | None = None,
    ) -> None:
        self.settings = settings or Settings()
        self.folder = (folder or Path()).absolute()
        self.clock = clock or SystemClock(ZoneInfo("UTC"))
        self.services = services or Services()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.services.close()

    @cached_property
    def database(self) -> "Database":
        chosen = self.settings.database
        if chosen.doubt and chosen.url == DEFAULT_DATABASE:
            hint = f"mend that, or choose with --database (the embedded one is ./{DEFAULT_DATABASE})"
            raise Refusal("CONFIG_ERROR", f"{chosen.doubt}; {hint}")
        return self.services.database(chosen.url, self.folder)

    @cached_property
    def store(self) -> Store:
        if ignored := self.settings.artifacts.ignored:
            log.warning("these tools do not act on %s under [artifacts]", ", ".join(ignored))
        return self.open_store(self.settings.artifacts.backend)

    def open_store(self, backend: Backend, root: str | None = None) -> Store:
        configured = self.settings.artifacts
        if backend == "object":
            if root and uri_kind(root) != "s3":
                raise Refusal("CONFIG_ERROR", "the object back end takes only s3://BUCKET/PREFIX as its root")
            bucket, prefix = bucket_and_name(root) if root else (None, configured.object_prefix)
            return self.services.bucket(bucket, prefix, configured.object_region)
        root = root or configured.root
        paths = file_paths(root) if root and uri_kind(root) in ("file", "key") else []
        if not paths:
            raise Refusal("CONFIG_ERROR", f"the {backend} back end needs a path or file:// URI as its root")
        return self.services.folder(self.folder / paths[0].expanduser())

    def transaction(self, lock: str | None = None) -> AbstractContextManager["Transaction"]:
        """Writers name a lock: those that name the same one take turns, and `*` excludes all others."""
        now = iso(self.clock.now())
        stamp = {"created_at": now, "updated_at": now, "created_by": self._actor, "source": "tool"}
        return self.database.transaction(stamp, lock)

    @cached_property
    def _actor(self) -> str:
        try:
            return self.settings.project.actor_user_id or getpass.getuser()
        except (KeyError, OSError, ImportError):  # A container's user may have no name.
            return "unknown"
