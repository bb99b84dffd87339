"""Drafts from a database: what its schema states, and the forms of the times in its rows."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from driftgate.drafting import orms
from driftgate.drafting.check_constraints import rules_of_check
from driftgate.drafting.declaration import Declaration, Keys
from driftgate.drafting.observation import NOT_FINITE, Observation
from driftgate.stores.sql.address import parse_address
from driftgate.stores.sql.database import Column, Database, Place, StoredTable
from driftgate.stores.sql.times import time_type

# The first that a column's type is an instance of decides.
_TYPES: list[tuple[Any, Keys]] = [
    (sa.Boolean, {"type": "boolean"}),
    (sa.Integer, {"type": "integer"}),
    (sa.Numeric | sa.Float, {"type": "number"}),
    (sa.String | sa.Uuid, {"type": "string"}),
    (sa.ARRAY, {"type": "array"}),
]
# The widest form in which each of PostgreSQL's time types is read.
_NATIVE_TIMES = {"timestamptz": "offset", "timestamp": "iso", "date": "date"}
# SQLite's clock is in UTC.
_CLOCK = re.compile(r"(?i)current_timestamp|datetime\('now'\)")


def from_database(location: str) -> Declaration:
    declaration = Declaration()
    with _opened(location) as (database, inspector), warnings.catch_warnings():
        # SQLAlchemy warns of each type and index that it does not know.
        warnings.simplefilter("ignore", sa.exc.SAWarning)
        found = [entry for entry in database.table_names() if not orms.is_bookkeeping(entry[1])]
        declaration.has_sql_times = orms.writes_sql_times(database)
        uses = Counter(name for _, name, _ in found)
        names = {
            (schema, name): name if is_visible and uses[name] == 1 else f"{schema}.{name}"
            for schema, name, is_visible in found
        }
        # A foreign key gives a visible table without its schema.
        names |= {(None, name): names[schema, name] for schema, name, is_visible in found if is_visible}
        models = orms.django_models(database)
        for schema, name, _ in found:
            stored = database.reflect(schema, name)
            table = _stated(declaration, inspector, stored, names)
            _observe(declaration, database, stored, table)
            declaration.tables.append(table | ({"types": [models[name]]} if name in models else {}))
    return declaration


@contextmanager
def _opened(location: str) -> Iterator[tuple[Database, sa.Inspector]]:
    address = parse_address(location)
    if address.path:
        from driftgate.stores.sql.sqlite_files import read_only

        with read_only(address.path, address.name) as sqlite, _borrowed("sqlite://", sqlite) as connection:
            yield sqlite, sa.inspect(connection)
    else:
        from driftgate.stores.sql.postgres import connect

        with connect(address) as postgres, _borrowed("postgresql+psycopg://", postgres) as connection:
            # SQLAlchemy rolls back when it connects.
            postgres.begin("REPEATABLE READ READ ONLY")
            yield postgres, sa.inspect(connection)


def _borrowed(dialect: str, database: Database) -> sa.Connection:
    return sa.create_engine(dialect, creator=lambda: database.connection, poolclass=sa.StaticPool).connect()


def _stated(
    declaration: Declaration, inspector: sa.Inspector, stored: StoredTable, names: dict[Place, str]
) -> Keys:
    name, at = names[stored.place], (stored.name, stored.schema)
    types = {column["name"]: column["type"] for column in inspector.get_columns(*at)}
    key = inspector.get_pk_constraint(*at)["constrained_columns"]
    fields: dict[str, Keys] = {}
    for column in stored.data:
        rules = fields[column.name] = _type_rules(types[column.name], column)
        if inspector.dialect.name == "postgresql" and (native := time_type(column)):
            rules["time"] = _NATIVE_TIMES[native]
        declaration.has_sql_times |= bool(_CLOCK.search(column.default or ""))
        if getattr(types[column.name], "check", None) is not None:
            declaration.omit("the CHECK constraint of a domain", f"{name}.{column.name}")
        if column.is_required and column.name not in key:
            rules["required"] = True
        if "(" in column.type and rules.get("type") in ("string", "number") and "enum" not in rules:
            declaration.omit("a length or a precision", f"{name}.{column.name}")
    for generated in types.keys() - set(stored.names):
        declaration.omit("a generated column", f"{name}.{generated}")
    table: Keys = {"name": name, **({"key": key} if key else {}), "fields": fields}
    _add_indexes(declaration, inspector, at, table)
    _add_references(declaration, inspector.get_foreign_keys(*at), table, names)
    for check in inspector.get_check_constraints(*at):
        is_proven = not check.get("dialect_options", {}).get("not_valid")
        if (said := rules_of_check(check["sqltext"], fields) if is_proven else None) is None:
            declaration.omit("a CHECK constraint", f"{name} ({' '.join(check['sqltext'].split())})")
        for column_name, rules in (said or {}).items():
            fields[column_name] |= rules
    return table


def _type_rules(kind: sa.types.TypeEngine[Any], column: Column) -> Keys:
    kind = getattr(kind, "data_type", kind)  # A PostgreSQL domain.
    if isinstance(kind, sa.Enum):
        return {"type": "string", "enum": list(kind.enums)}
    # SQLAlchemy takes any type that SQLite does not know, such as UUID, for NUMERIC.
    if type(kind) is sa.NUMERIC and not re.match("(?i)num|dec", column.type):
        return {}
    # Drizzle keeps a boolean in an integer column.
    if isinstance(kind, sa.Integer) and (column.default or "").lower() in ("true", "false"):
        return {"type": "boolean"}
    return dict(next((rules for base, rules in _TYPES if isinstance(kind, base)), {}))


def _add_indexes(declaration: Declaration, inspector: sa.Inspector, at: tuple[str, Any], table: Keys) -> None:
    with warnings.catch_warnings(record=True, action="always") as passed_over:
        # A UNIQUE constraint has an index too.
        indexes = [each for each in inspector.get_indexes(*at, include_auto_indexes=True) if each["unique"]]
    for warning in passed_over:
        declaration.omit("an index on an expression", f"{table['name']} ({str(warning.message).split()[-1]})")
    for index in indexes:
        columns = [name or "" for name in index["column_names"]]
        is_partial = any(option.endswith("_where") for option in index.get("dialect_options", ()))
        if is_partial or not table["fields"].keys() >= set(columns):
            what = "a unique index with a condition or an expression"
            declaration.omit(what, f"{table['name']} ({index['name']})")
        else:
            declaration.add_unique(table, columns)


def _add_references(declaration: Declaration, links: list[Any], table: Keys, names: dict[Place, str]) -> None:
    # SQLite keeps the target's name as it was typed.
    any_case = {(schema, name.lower()): declared for (schema, name), declared in names.items()}
    for link in links:
        own, schema, name = link["constrained_columns"], link["referred_schema"], link["referred_table"]
        target = names.get((schema, name)) or any_case.get((schema, name.lower()))
        if len(own) == 1 and own[0] in table["fields"] and target:
            table["fields"][own[0]]["references"] = (target, link["referred_columns"])
        else:
            what = "a foreign key of several columns, or to a table that is not drafted"
            declaration.omit(what, f"{table['name']} ({', '.join(own)})")


def _observe(declaration: Declaration, database: Database, stored: StoredTable, table: Keys) -> None:
    """Adds the time forms that the rows show, and takes back what they do not bear out."""
    if not database.may_read(stored):
        declaration.omit("time forms, since this role cannot read every row", table["name"])
        return
    fields = table["fields"]
    columns = {offset: column for offset, column in enumerate(stored.columns) if column.name in fields}
    observations = {offset: Observation() for offset in columns}
    for rows in database.rows(stored):
        for offset, column in columns.items():
            values, rules = [row[offset] for row in rows], fields[column.name]
            observations[offset].add(values)
            # A collation such as NOCASE lets a CHECK accept more than it lists.
            if column.kind == "text" and "enum" in rules and {*values} - {None, *rules["enum"]}:
                del rules["enum"]
                place = f"{table['name']}.{column.name}"
                declaration.omit("a list of values, since the column holds others too", place)
    for offset, column in columns.items():
        place, rules, seen = f"{table['name']}.{column.name}", fields[column.name], observations[offset]
        if not seen.is_finite and rules.pop("type", None):
            declaration.omit(NOT_FINITE, place)
        is_open = rules.keys().isdisjoint(("time", "enum", "minimum", "maximum"))
        if "time" in rules and seen.has_others():
            del rules["time"]
            declaration.omit("a time form, since a value is infinite or outside the years 1 to 9999", place)
        elif is_open and (time := seen.time(declaration, place, column.type)):
            rules.pop("type", None)
            fields[column.name] = time | rules
