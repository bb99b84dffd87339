"""The tables of the back end and of the device. They hold no rules."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

import msgspec
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Engine,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    select,
)

from reference_impl.database import claim_format, formats
from reference_impl.reminders.items import Item
from reference_impl.reminders.times import EPOCH
from reference_impl.transactions import Transactions

FORMAT_VERSION = 1

backend_tables = MetaData(info={"store": "schedule_items"})
items = Table(
    "schedule_items",
    backend_tables,
    Column("id", Text, primary_key=True),
    Column("status", Text, nullable=False),
    Column("start_microseconds", BigInteger, nullable=False, index=True),
    Column("end_microseconds", BigInteger),
    Column("item_json", Text, nullable=False),
)
applied_patches = Table(
    "schedule_item_patches",
    backend_tables,
    Column("item_id", Text, primary_key=True),
    Column("idempotency_key", Text, primary_key=True),
)

device_tables = MetaData(info={"store": "reminders"})
alarms = Table(
    "reminder_alarms",
    device_tables,
    Column("event_id", Text, primary_key=True),
    Column("fire_at", Text, nullable=False),
    Column("is_repeat", Boolean, nullable=False),
    Column("item_json", Text, nullable=False),
)
outbox = Table(
    "reminder_outbox",
    device_tables,
    Column("position", Integer, primary_key=True),
    Column("actionExecutionId", Text, nullable=False),
    Column("opId", Text, nullable=False, unique=True),
    Column("eventId", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("targetStatus", Text),
    Column("occurredAt", Text, nullable=False),
    Column("retryCount", Integer, nullable=False),
    Column("nextRetryAt", Text),
    Column("state", Text, nullable=False, index=True),
    Column("lastError", Text),
    UniqueConstraint("actionExecutionId", "eventId"),
)


class SerialStore:
    """One set of tables, whose transactions run one at a time, across threads and processes."""

    def __init__(self, engine: Engine, tables: MetaData) -> None:
        self._transactions = Transactions(engine)
        name = tables.info["store"]
        # SQLite's transactions exclude one another already. PostgreSQL's queue up for this row.
        self._turn = select(formats.c.version).where(formats.c.store == name).with_for_update()
        with self._transactions.begin() as connection:
            claim_format(connection, name, FORMAT_VERSION)
            tables.create_all(connection)

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        with self._transactions.begin() as connection:
            if connection.dialect.name != "sqlite":
                connection.execute(self._turn)
            yield connection


def item_to_json(item: Item) -> str:
    """Escaped to ASCII, because databases refuse NUL and half an emoji."""
    return json.dumps(msgspec.to_builtins(item))


def item_from_json(text: str) -> Item:
    return msgspec.convert(json.loads(text), Item)


def microseconds(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(microseconds=1)
