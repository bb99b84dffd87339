"""Repositories, and the clients that read them."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING
from urllib.parse import unquote

from reference_impl.ledger.context import Ledger
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.scm.sources import GitLabSource
from reference_impl.ledger.uris import SourceType, checked_project_key
from reference_impl.ledger.values import JsonObject, invalid, require_at_least, required

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

REQUEST_TIMEOUT = 60


@dataclass(frozen=True)
class Repo:
    """`project_key` is None where a sync that does not need one is the first to see the repository."""

    repo_type: SourceType
    url: str
    project_key: str | None
    default_branch: str | None = None

    def __post_init__(self) -> None:
        if self.project_key is not None:
            checked_project_key(self.project_key)

    def find(self, rows: "Transaction") -> JsonObject | None:
        """Other programs store a URL as it was typed, with its closing slash or its login."""
        url = _canonical(self.url)
        alike = [
            row for row in rows.rows("scm.repos", repo_type=self.repo_type) if _canonical(row["url"]) == url
        ]
        return min(alike, key=lambda row: row["url"] != url, default=None)

    def ensure(self, ledger: Ledger) -> tuple[JsonObject, bool]:
        """The row, and whether it is new. An existing one only gains the values that it lacks."""
        with ledger.transaction("repos") as rows:
            found = self.find(rows)
            key = {"repo_type": self.repo_type, "url": found["url"] if found else _canonical(self.url)}
            given = {"project_key": self.project_key, "default_branch": self.default_branch}
            outcome = rows.upsert("scm.repos", key, {}, **given)
            return rows.rows("scm.repos", **key)[0], outcome == "inserted"


def ensure_repo(
    ledger: Ledger,
    *,
    repo_type: SourceType,
    url: str,
    project_key: str | None = None,
    default_branch: str | None = None,
) -> JsonObject:
    """Record a repository, unless one with this type and URL is there already."""
    repo = Repo(repo_type, required("url", url), required_project_key(ledger, project_key), default_branch)
    row, created = repo.ensure(ledger)
    return {"ok": True, "repo_id": row["repo_id"], "created": created}


def required_project_key(ledger: Ledger, given: str | None) -> str:
    return required("project_key", given or ledger.settings.project.project_key)


def open_gitlab(
    ledger: Ledger,
    url: str | None,
    project_id: str | int | None,
    token: str | None,
    timeout: int,
    project_key: str | None,
) -> tuple[GitLabSource, Repo]:
    """What is not given comes from the configuration."""
    configured = ledger.settings.gitlab
    require_at_least(1, request_timeout=timeout)
    url = _canonical(required("gitlab_url", url or configured.url))
    if not re.match("https?://", url):
        raise invalid("gitlab_url is not an http(s) URL; write it like https://gitlab.example.com")
    project = unquote(required("project_id", str(project_id or configured.project_id or ""))).strip("/")
    token = required("private_token", token or configured.private_token).strip()
    repo = Repo("git", f"{url}/{project}", project_key or ledger.settings.project.project_key)
    return ledger.services.gitlab(url, project, token, timeout), repo


def gitlab_of(ledger: Ledger, repo_url: str) -> GitLabSource:
    """The token goes to the configured server alone, whatever host a row names."""
    base = _canonical(required("url under [gitlab] in the configuration", ledger.settings.gitlab.url))
    project = re.sub(rf"^({re.escape(base)}/|\w+://[^/]*/|[^/]*:)(api/v4/projects/)?", "", repo_url)
    return open_gitlab(ledger, base, project.removesuffix(".git"), None, REQUEST_TIMEOUT, None)[0]


def _canonical(url: str) -> str:
    return without_credentials(url.strip()).rstrip("/")
