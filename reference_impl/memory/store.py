"""The tables of schema version 10, and the statements that read and write them. No rule lives here."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import (
    REAL,
    Column,
    Connection,
    Double,
    Engine,
    Executable,
    Index,
    Integer,
    MetaData,
    RowMapping,
    Table,
    Text,
    bindparam,
    inspect,
    select,
    text,
)
from sqlalchemy.exc import DBAPIError

from reference_impl.errors import Refusal
from reference_impl.transactions import check_storable, missing_columns

SCHEMA_VERSION = 10

tables = MetaData()
settings = Table(
    "settings", tables, Column("key", Text, primary_key=True), Column("value", Text, nullable=False)
)
memories = Table(
    "user_memory",
    tables,
    Column("id", Text, primary_key=True),
    Column("type", Text, nullable=False),
    Column("content", Text, nullable=False),
    Column("project_id", Text),
    Column("created_at", Text, nullable=False),
    Column("updated_at", Text, nullable=False),
    # PostgreSQL's REAL has half the digits of SQLite's.
    Column(
        "confidence", REAL().with_variant(Double(), "postgresql"), nullable=False, server_default=text("1.0")
    ),
    Column("evidence_json", Text, nullable=False, server_default="[]"),
    Column("metadata_json", Text, nullable=False, server_default="{}"),
    Column("revision", Integer, nullable=False, server_default=text("1")),
    Column("deleted_at", Text),
    Index("idx_user_memory_scope_active_updated", "project_id", "deleted_at", text("updated_at DESC")),
    Index("idx_user_memory_type_active_updated", "type", "deleted_at", text("updated_at DESC")),
)

_VERSION = select(settings.c.value).where(settings.c.key == "schema_version")
_ROW = select(memories).where(memories.c.id == bindparam("id")).with_for_update()
_UPDATE = memories.update().where(memories.c.id == bindparam("which"))
_ACTIVE = (
    select(memories)
    .where(memories.c.deleted_at.is_(None))
    .where(memories.c.project_id.is_(None) | (memories.c.project_id == bindparam("project")))
    .order_by(memories.c.updated_at.desc(), memories.c.id)
)


class Vectors:
    """Only a cache: recall fills it, and makes a vector again when its fingerprint is stale."""

    def __init__(self, name: str, metadata: MetaData) -> None:
        self.table = table = Table(
            name,
            metadata,
            Column("memory_id", Text, primary_key=True),
            Column("fingerprint", Text, nullable=False),
            Column("vector_json", Text, nullable=False),
        )
        self._active = _ACTIVE.add_columns(table).outerjoin(table, table.c.memory_id == memories.c.id)
        self._one = select(table).where(table.c.memory_id == bindparam("id"))
        self._drop = table.delete().where(table.c.memory_id == bindparam("id"))

    def with_active(self, connection: Connection, project_id: str | None) -> Sequence[RowMapping]:
        return active(connection, project_id, self._active)

    def has(self, connection: Connection, memory_id: str) -> bool:
        return connection.execute(self._one, {"id": memory_id}).first() is not None

    def put(self, connection: Connection, memory_id: str, fingerprint: str, vector_json: str) -> None:
        self.drop(connection, memory_id)
        columns = {"memory_id": memory_id, "fingerprint": fingerprint, "vector_json": vector_json}
        connection.execute(self.table.insert(), columns)

    def drop(self, connection: Connection, memory_id: str) -> None:
        connection.execute(self._drop, {"id": memory_id})


VECTORS = Vectors("user_memory_vec", MetaData())
# For a store in which an app's own index has that name.
_SPARE_VECTORS = Vectors("reference_memory_vec", MetaData())


def create_tables(bind: Engine | Connection, vectors: Vectors = VECTORS) -> None:
    tables.create_all(bind)
    vectors.table.create(bind, checkfirst=True)


def prepare(connection: Connection) -> Vectors:
    if missing := missing_columns(connection, tables):
        raise Refusal("UNSUPPORTED_FORMAT", f"this store has no {missing[0]}: run driftgate migrate on it")
    vectors = _SPARE_VECTORS if _has_foreign_index(connection) else VECTORS
    create_tables(connection, vectors)
    found = connection.scalar(_VERSION)
    if found is None:
        connection.execute(settings.insert(), {"key": "schema_version", "value": str(SCHEMA_VERSION)})
    elif str(found).isdecimal() and int(found) > SCHEMA_VERSION:
        raise Refusal(
            "UNSUPPORTED_FORMAT",
            f"this store has version {found}, and this release reads {SCHEMA_VERSION}: upgrade driftgate",
        )
    return vectors


def _has_foreign_index(connection: Connection) -> bool:
    """Asked with a query, since the columns of a virtual table cannot be listed without its extension."""
    if VECTORS.table.name not in inspect(connection).get_table_names():
        return False
    try:
        with connection.begin_nested():
            connection.execute(select(VECTORS.table).limit(1)).close()
    except DBAPIError:
        return True
    return False


def row(connection: Connection, memory_id: str) -> RowMapping:
    """A tombstone too. The row stays locked until the transaction ends."""
    check_storable(id=memory_id)
    if found := connection.execute(_ROW, {"id": memory_id}).mappings().first():
        return found
    raise Refusal("NOT_FOUND", f"there is no memory {memory_id!r}")


def active(
    connection: Connection, project_id: str | None, query: Executable = _ACTIVE
) -> Sequence[RowMapping]:
    """The global memories and a project's own, the latest change first."""
    check_storable(projectId=project_id)
    return connection.execute(query, {"project": project_id}).mappings().all()


def insert(connection: Connection, columns: Mapping[str, Any]) -> None:
    connection.execute(memories.insert(), columns)


def update(connection: Connection, memory_id: str, columns: Mapping[str, Any]) -> None:
    connection.execute(_UPDATE, {**columns, "which": memory_id})
