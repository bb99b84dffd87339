"""The outside world. Each client is imported when a tool first needs it."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.folder import FolderStore
from reference_impl.ledger.artifacts.store import Store
from reference_impl.ledger.scm.sources import GitLabSource, SvnSource
from reference_impl.ledger.settings import Settings

if TYPE_CHECKING:
    from reference_impl.ledger.database import Database


class Services:
    """Subclass it to put stand-ins in the place of the real ones."""

    def __init__(self, environ: Mapping[str, str] = os.environ) -> None:
        self._environ = environ
        self._opened = ExitStack()

    def database(self, address: str, folder: Path) -> "Database":
        from reference_impl.ledger.database import Database

        database = Database(address, folder)
        self._opened.callback(database.close)
        return database

    def folder(self, root: Path) -> Store:
        return FolderStore(root)

    def bucket(self, name: str | None, prefix: str, region: str) -> Store:
        """With no name, the configured bucket."""
        try:
            from reference_impl.ledger.artifacts.s3 import S3Store
        except ImportError as error:
            raise Refusal("CONFIG_ERROR", "the object back end needs boto3: install driftgate[s3]") from error
        return S3Store.from_environment(self._environ, name, prefix, region)

    def svn(self, url: str, settings: Settings) -> SvnSource:
        from reference_impl.ledger.scm.svn import SvnProgram

        return SvnProgram(url, settings.svn.username, settings.svn.password, settings.svn.timeout)

    def gitlab(self, url: str, project: str, token: str, timeout: int) -> GitLabSource:
        from reference_impl.ledger.scm.gitlab import GitLabClient

        client = GitLabClient(url, project, token, timeout)
        self._opened.callback(client.close)
        return client

    def is_reachable(self, url: str) -> bool:
        import httpx

        try:
            # Some servers, and every URL signed for GET, refuse HEAD. The body is never read.
            for method in ("HEAD", "GET"):
                with httpx.stream(method, url, follow_redirects=True, timeout=30) as response:
                    if response.is_success:
                        return True
        except (httpx.HTTPError, httpx.InvalidURL, ValueError):
            pass
        return False

    def close(self) -> None:
        self._opened.close()
