"""The tables that a database really has. The tools use the columns that are there, and never add one."""

from collections.abc import Mapping
from typing import Any
from warnings import catch_warnings

from sqlalchemy import (
    Column,
    Connection,
    DefaultClause,
    Enum,
    MetaData,
    Table,
    Text,
    inspect,
    literal_column,
    select,
)
from sqlalchemy.engine.interfaces import ReflectedColumn
from sqlalchemy.exc import SAWarning
from sqlalchemy.schema import CreateSchema

from reference_impl.database import claim_format, formats
from reference_impl.errors import Refusal
from reference_impl.ledger.tables import define_tables

FORMAT_VERSION = 1
# By their PostgreSQL names. A table that the database lacks has no entry.
Layout = Mapping[str, Table]


def read_layout(connection: Connection) -> Layout:
    """A table that was dropped from a ledger which the tools made is listed, with no columns.

    It must neither come back empty nor read as empty, and be believed.
    """
    if is_ours := _is_ours(connection):
        claim_format(connection, "ledger", FORMAT_VERSION)
    defined, inspector = define_tables(connection.dialect.name), inspect(connection)
    names = [table.name for table in defined.values()]
    found: dict[tuple[str | None, str], list[ReflectedColumn]] = {}
    with catch_warnings(action="ignore", category=SAWarning):  # About the types of a team's own columns.
        for schema in {table.schema for table in defined.values()}:
            found |= inspector.get_multi_columns(schema, filter_names=names)
    return {
        name: _as_stored(table, columns)
        for name, table in defined.items()
        if (columns := found.get((table.schema, table.name), [])) or is_ours
    }


def completed(connection: Connection) -> Layout:
    """Creates the tables that are missing."""
    layout, defined = read_layout(connection), define_tables(connection.dialect.name)
    if not layout:
        claim_format(connection, "ledger", FORMAT_VERSION)
    missing = [table for name, table in defined.items() if name not in layout]
    for schema in {table.schema for table in missing if table.schema}:
        if not inspect(connection).has_schema(schema):
            connection.execute(CreateSchema(schema))
    defined["logbook.items"].metadata.create_all(connection, missing)
    return read_layout(connection)


def require_usable(layout: Layout, name: str) -> Table:
    if not layout[name].c:
        raise Refusal("DATABASE_ERROR", f"the database has no table {name}; restore it from a backup")
    if lacking := layout[name].info["lacking"]:
        raise Refusal(
            "DATABASE_ERROR",
            f"{name} lacks {', '.join(lacking)}; run driftgate migrate on the database, or add that by hand",
        )
    return layout[name]


def _is_ours(connection: Connection) -> bool:
    claim = select(formats).where(formats.c.store == "ledger")
    return inspect(connection).has_table(formats.name) and connection.execute(claim).first() is not None


def _as_stored(defined: Table, columns: list[ReflectedColumn]) -> Table:
    stored = {column["name"]: column for column in columns}
    present = [each for each in defined.c if each.name in stored]
    key = [each.name for each in present if each.primary_key]
    key = key or [each.name for each in present if each.computed is not None]
    return Table(
        defined.name,
        MetaData(),
        *(_stored_column(each, stored[each.name], each.name in key) for each in present),
        schema=defined.schema,
        info={
            "lacking": [
                each.name for each in defined.c if each.name not in stored and not each.info.get("optional")
            ]
        },
    )


def _stored_column(defined: Column[Any], stored: ReflectedColumn, is_key: bool) -> Column[Any]:
    """Our type, unless the column is an enum, which PostgreSQL does not take text for."""
    return Column(
        defined.name,
        stored["type"] if isinstance(stored["type"], Enum) else defined.type,
        primary_key=is_key,
        nullable=stored["nullable"],
        default=None if stored.get("default") else _default(defined, stored["nullable"]),
        info=defined.info,
    )


def _default(defined: Column[Any], is_nullable: bool) -> object:
    """What a new row gets where the database has no default: ours, or empty text in place of a refusal."""
    if isinstance(defined.server_default, DefaultClause):
        ours = defined.server_default.arg
        return literal_column(f"'{ours}'") if isinstance(ours, str) else ours
    return "" if not is_nullable and type(defined.type) is Text else None
