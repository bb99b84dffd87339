"""The world that the protocol's operations run in: a scratch folder, an in-memory database and stand-ins."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any, Literal

from reference_impl.clock import Clock
from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.folder import FolderStore
from reference_impl.ledger.artifacts.store import Digest, Entry, Store
from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import login_of, redacted, without_credentials
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.keys import artifact_key
from reference_impl.ledger.operations.scripted import (
    MemoryBucket,
    ScriptedGitLab,
    ScriptedS3,
    ScriptedSvn,
    unavailable,
)
from reference_impl.ledger.services import Services
from reference_impl.ledger.settings import Backend, Settings
from reference_impl.ledger.values import JsonObject
from reference_impl.scratch import Scratch

if TYPE_CHECKING:
    from reference_impl.ledger.database import Database, Transaction

DiskFault = Literal["EACCES", "EPERM", "EROFS", "ENOSPC", "EDQUOT", "EIO", "damage"]


class Sandbox(Services):
    """Nothing that a request names can lead to a file outside the scratch folder, or to the network."""

    def __init__(self, scratch: Path, clock: Clock, database: "Database") -> None:
        super().__init__({})
        self.scratch = scratch
        self.clock = clock
        self.svn_servers: dict[str, ScriptedSvn] = {}
        self.gitlab_projects: dict[str, ScriptedGitLab] = {}
        self.s3 = ScriptedS3()
        self.reachable_urls: list[str] = []
        self.disk_fault: DiskFault | None = None
        self.refused_texts: list[str] = []
        self.is_database_down = False
        self.exit_status = 0
        self._database = database
        self.configure("local")

    def configure(
        self, backend: Backend, allowed_prefixes: list[str] | None = None, max_size_bytes: int | None = None
    ) -> None:
        settings = Settings()
        settings.project.actor_user_id = "verifier"
        settings.gitlab.url, settings.gitlab.private_token = "https://gitlab.example.com", "token"
        artifacts = settings.artifacts
        artifacts.backend, artifacts.root = backend, root_of(self.scratch, backend)
        artifacts.object_prefix = "engram/"
        artifacts.allowed_prefixes, artifacts.max_size_bytes = allowed_prefixes, max_size_bytes
        self.ledger = _ScriptedLedger(settings, folder=self.scratch, clock=self.clock, services=self)

    def file(self, path: str) -> Path:
        return self.scratch / artifact_key(path)

    def database(self, address: str, folder: Path) -> "Database":
        return self._database

    def folder(self, root: Path) -> Store:
        if not Path(os.path.realpath(root)).is_relative_to(self.scratch):
            return MemoryBucket("", "", ScriptedS3(), self.clock)
        return _ScriptedFolder(root, self)

    def bucket(self, name: str | None, prefix: str, region: str) -> Store:
        return MemoryBucket(name or "artifacts", prefix, self.s3, self.clock)

    def svn(self, url: str, settings: Settings) -> ScriptedSvn:
        if not (found := self.svn_servers.get(without_credentials(url))):
            raise unavailable(without_credentials(url))
        user, password = login_of(url)
        if found.login not in (None, (user or settings.svn.username, password or settings.svn.password)):
            raise Refusal("FETCH_ERROR", redacted(f"{url} refuses {user} with {password}", [password]))
        return found

    def gitlab(self, url: str, project: str, token: str, timeout: int) -> ScriptedGitLab:
        found = self.gitlab_projects.get(project)
        if not found or found.token not in (None, token) or found.response_seconds > timeout:
            raise unavailable(f"{url}/{project}")
        return found

    def is_reachable(self, url: str) -> bool:
        return url in self.reachable_urls


def root_of(scratch: Path, backend: Backend) -> str:
    return {"local": "artifacts", "file": (scratch / "share").as_uri(), "object": ""}[backend]


class _ScriptedLedger(Ledger):
    """Its database may be down, and takes no new row that holds one of the refused texts."""

    services: Sandbox

    @contextmanager
    def transaction(self, lock: str | None = None) -> Iterator["Transaction"]:
        def insert(name: str, values: JsonObject, **options: bool) -> Any:
            if any(text in str(values) for text in self.services.refused_texts):
                raise Refusal("DATABASE_ERROR", f"{name} refuses the row")
            return type(rows).insert(rows, name, values, **options)

        if self.services.is_database_down:
            raise Refusal("DATABASE_ERROR", "the database does not answer")
        with super().transaction(lock) as rows:
            vars(rows)["insert"] = insert
            yield rows


class _ScriptedFolder(FolderStore):
    """Dates its files by the protocol's clock, and has the disk's fault."""

    is_durable = False

    def __init__(self, root: Path, sandbox: Sandbox) -> None:
        super().__init__(root)
        self._sandbox = sandbox

    def put(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        self._fail()
        super().put(key, content, measured, overwrite, meta)
        if self._sandbox.disk_fault == "damage":
            self._path(key).write_bytes(b"damaged")
        os.utime(self._path(key), (self._sandbox.clock.now().timestamp(),) * 2)

    def stat(self, key: str) -> Entry | None:
        with file_errors(key):
            self._fail()
        return super().stat(key)

    def _fail(self) -> None:
        if (fault := self._sandbox.disk_fault) and fault != "damage":
            raise OSError(getattr(errno, fault), fault)


def _new_database() -> "Database":
    from reference_impl.ledger.database import Database

    database = Database("sqlite://", Path())
    database.create()
    return database


_SCRATCH = Scratch(_new_database)


@contextmanager
def open_sandbox(clock: Clock) -> Iterator[Sandbox]:
    with _SCRATCH.borrow() as database, TemporaryDirectory(prefix="ledger-") as scratch:
        yield Sandbox(Path(scratch).resolve(), clock, database)
