"""Opens the database of a reference store."""

from typing import Any

from sqlalchemy import (
    Column,
    Connection,
    Engine,
    Integer,
    MetaData,
    StaticPool,
    String,
    Table,
    create_engine,
    event,
    insert,
    make_url,
    select,
)

from reference_impl.errors import Refusal

IN_MEMORY = "sqlite://"

# Several stores can share one database, so each has its own row.
formats = Table(
    "reference_formats",
    MetaData(),
    Column("store", String(40), primary_key=True),
    Column("version", Integer, nullable=False),
)


def connect(url: str) -> Engine:
    """An engine for an SQLite or PostgreSQL URL, whose transactions cover every statement."""
    address = make_url(url)
    kind = address.get_backend_name()
    if kind in ("postgres", "postgresql"):
        return create_engine(address.set(drivername="postgresql+psycopg"))
    if kind != "sqlite":
        raise Refusal("INVALID_ARGUMENT", f"{kind} is not supported: give an sqlite:// or postgresql:// URL")
    if address.database in (None, "", ":memory:"):
        engine = create_engine(address, poolclass=StaticPool, connect_args={"check_same_thread": False})
    else:
        engine = create_engine(address, connect_args={"timeout": 30})

    @event.listens_for(engine, "connect")
    def leave_transactions_to_us(connection: Any, _: object) -> None:
        connection.isolation_level = None
        connection.execute("PRAGMA foreign_keys = ON")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # Taking the write lock first makes a read-then-write wait for its turn instead of failing.
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine


def claim_format(connection: Connection, store: str, version: int) -> None:
    """Record a new store's format version, and refuse one that a later release wrote."""
    formats.create(connection, checkfirst=True)
    found = connection.scalar(select(formats.c.version).where(formats.c.store == store))
    if found is None:
        connection.execute(insert(formats).values(store=store, version=version))
    elif found != version:
        raise Refusal(
            "UNSUPPORTED_FORMAT",
            f"this {store} store has format {found}, and this release reads {version}: upgrade driftgate",
        )
