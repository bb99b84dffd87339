"""The tables of a new ledger. PostgreSQL has scm.repos; SQLite, which has no schemas, has scm_repos.

A column's `info` may say that an existing ledger can lack it (`optional`), that each update sets it
(`touched`), or which older column stands in where it is null (`or_else`).
"""

import json
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import (
    DDL,
    BigInteger,
    Boolean,
    Column,
    Computed,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    event,
    false,
    func,
    text,
    true,
)
from sqlalchemy.dialects.postgresql import JSONB

from reference_impl.ledger.values import iso

_NUMBER = BigInteger().with_variant(Integer, "sqlite")
_REFUSAL = "logbook events are append-only"
_APPEND_ONLY = {
    "sqlite": [
        f"CREATE TRIGGER logbook_events_no_{verb} BEFORE {verb} ON logbook_events "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION logbook.refuse_change() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON logbook.events "
        "FOR EACH ROW EXECUTE FUNCTION logbook.refuse_change()",
    ],
}


class _JsonText(TypeDecorator[Any]):
    """SQLite gives a column declared JSON numeric affinity, which would round a large number."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str:
        return json.dumps(value, ensure_ascii=False)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return value if value is None else json.loads(value)


class _Timestamp(TypeDecorator[str]):
    """Passes for ISO 8601 text in UTC, which is what SQLite stores."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> datetime | None:
        return datetime.fromisoformat(value) if value else None

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> str | None:
        return iso(value) if value else None


_JSON = _JsonText().with_variant(JSONB(), "postgresql")
_INSTANT = Text().with_variant(_Timestamp(), "postgresql")


def _serial(name: str) -> Column[Any]:
    return Column(name, _NUMBER, primary_key=True)


def _required(*names: str) -> list[Column[Any]]:
    return [Column(name, Text, nullable=False) for name in names]


def _texts(*names: str) -> list[Column[Any]]:
    return [Column(name, Text) for name in names]


def _optional(*columns: Column[Any]) -> tuple[Column[Any], ...]:
    for column in columns:
        column.info["optional"] = True
    return columns


def _flag(name: str) -> Column[Any]:
    return Column(name, Boolean, nullable=False, server_default=false())


def _list(name: str) -> Column[Any]:
    return Column(name, _JSON, nullable=False, server_default="[]")


def _renamed_serial(name: str, former: str) -> tuple[Column[Any], ...]:
    """Teams' scripts know the key by one name, and programs written for release 1.0 by the other."""
    return _optional(_serial(name), Column(former, _NUMBER, Computed(name, persisted=True)))


def _object(name: str) -> Column[Any]:
    return Column(name, _JSON, nullable=False, server_default="{}")


def _child_of(parent: Table) -> Column[Any]:
    (key,) = parent.primary_key
    return Column(key.name, key.type, ForeignKey(key), nullable=False, index=True)


def _change_columns() -> list[Column[Any]]:
    return [
        *_texts("author_raw", "message", "bulk_reason"),
        Column("ts", _INSTANT),
        _flag("is_bulk"),
        _object("meta_json"),
        *_optional(*_texts("author_user_id", "source_id")),
    ]


@cache
def define_tables(dialect: str) -> dict[str, Table]:
    """By their PostgreSQL names."""
    metadata, tables = MetaData(), {}
    is_sqlite = dialect == "sqlite"
    now = text("(strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))") if is_sqlite else func.now()

    def table(name: str, *parts: Any) -> Table:
        schema, short = name.split(".")
        tables[name] = Table(
            f"{schema}_{short}" if is_sqlite else short,
            metadata,
            *parts,
            *_optional(
                Column("created_at", _INSTANT, nullable=False, server_default=now),
                Column("created_by", Text, nullable=False, server_default="unknown"),
                Column("source", Text, nullable=False, server_default="tool"),
            ),
            schema=None if is_sqlite else schema,
        )
        return tables[name]

    def updated_at() -> Column[Any]:
        return Column("updated_at", _INSTANT, nullable=False, server_default=now, info={"touched": True})

    users = table(
        "identity.users",
        Column("user_id", Text, primary_key=True),
        *_texts("display_name"),
        Column("is_active", Boolean, nullable=False, server_default=true()),
        *_optional(*_texts("email"), _list("roles_json"), updated_at()),
    )
    table(
        "identity.accounts",
        _serial("account_id"),
        _child_of(users),
        *_required("account_type", "account_name"),
        *_optional(*_texts("email"), _list("aliases_json"), _flag("verified"), updated_at()),
        UniqueConstraint("account_type", "account_name"),
    )
    table(
        "identity.role_profiles",
        Column("user_id", Text, ForeignKey(users.c.user_id), primary_key=True),
        *_optional(
            _list("roles_json"), *_texts("profile", "profile_md", "profile_sha", "source_path"), updated_at()
        ),
    )

    items = table(
        "logbook.items",
        _serial("item_id"),
        *_required("item_type", "title"),
        Column("status", Text, nullable=False, server_default="open"),
        *_texts("owner_user_id"),
        _object("scope_json"),
        *_optional(updated_at()),
    )
    events = table(
        "logbook.events",
        _serial("event_id"),
        _child_of(items),
        *_required("event_type"),
        *_texts("status_from", "status_to", "actor_user_id"),
        _object("payload_json"),
    )
    for statement in _APPEND_ONLY[dialect]:
        event.listen(events, "after_create", DDL(statement))  # type: ignore[no-untyped-call]
    table(
        "logbook.attachments",
        _serial("attachment_id"),
        _child_of(items),
        *_required("kind", "uri", "sha256"),
        Column("size_bytes", _NUMBER),
        _object("meta_json"),
    )
    table(
        "logbook.kv",
        Column("namespace", Text, primary_key=True),
        Column("key", Text, primary_key=True),
        Column("value_json", _JSON, nullable=False),
        *_optional(updated_at()),
    )

    repos = table(
        "scm.repos",
        _serial("repo_id"),
        *_required("repo_type", "url"),
        *_texts("project_key", "default_branch"),
        UniqueConstraint("repo_type", "url"),
    )
    for name, own, key, older, kind in (
        ("svn_revisions", _renamed_serial("svn_rev_id", "svn_revision_id"), "rev_num", "rev_id", _NUMBER),
        (
            "git_commits",
            (_serial("git_commit_id"), *_optional(_flag("is_merge"))),
            "commit_sha",
            "commit_id",
            Text(),
        ),
    ):
        changes = table(
            f"scm.{name}",
            *own,
            _child_of(repos),
            Column(key, kind, info={"or_else": older}),
            Column(older, kind),
            *_change_columns(),
        )
        Index(f"{name}_key", changes.c.repo_id, func.coalesce(changes.c[key], changes.c[older]), unique=True)
    merge_requests = table(
        "scm.mrs",
        Column("mr_id", Text, primary_key=True),
        _child_of(repos),
        *_texts("author_user_id", "url"),
        Column("updated_at", _INSTANT),
        _object("meta_json"),
        *_optional(Column("iid", _NUMBER), *_texts("title", "state", "status", "author_raw", "source_id")),
    )
    table(
        "scm.review_events",
        *_renamed_serial("id", "review_event_id"),
        _child_of(merge_requests),
        *_required("source_event_id", "event_type"),
        Column("ts", _INSTANT),
        _object("payload_json"),
        *_optional(*_texts("actor_raw", "actor_user_id", "reviewer_user_id")),
        UniqueConstraint("mr_id", "source_event_id"),
    )
    table(
        "scm.patch_blobs",
        _serial("blob_id"),
        *_required("source_type", "source_id", "sha256"),
        *_texts("uri"),
        Column("size_bytes", _NUMBER),
        Column("format", Text, nullable=False, server_default="diff"),
        _object("meta_json"),
        *_optional(*_texts("chunking_version"), updated_at()),
        UniqueConstraint("source_type", "source_id", "sha256"),
    )
    return tables
