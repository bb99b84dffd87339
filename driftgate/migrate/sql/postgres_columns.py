"""Describes, changes and restores the columns of a PostgreSQL table."""

import re
from collections.abc import Collection
from typing import Any

from driftgate.migrate.sql.editor import Alteration
from driftgate.migrate.sql.postgres_dependants import IS_NOT_ITS_OWN
from driftgate.migrate.sql.postgres_order import move_to_the_end
from driftgate.stores.sql.database import StoredTable, quoted
from driftgate.stores.sql.postgres import Postgres, cell_of

Described = dict[str, Any]
_DESCRIBE = """
SELECT json_build_object(
  'name', attname, 'type', format_type(atttypid, atttypmod), 'is_required', attnotnull,
  'is_computed', attgenerated <> '' OR attidentity <> '', 'default', pg_get_expr(adbin, adrelid),
  'collation', coalesce(' COLLATE ' || nullif(attcollation, typcollation)::regcollation, ''),
  'comment', quote_literal(col_description(attrelid, attnum)),
  'checks', (SELECT coalesce(json_object_agg(conname, pg_get_constraintdef(oid) ORDER BY conname), '{}')
             FROM pg_constraint WHERE conrelid = attrelid AND contype = 'c' AND conkey = ARRAY[attnum]))
FROM pg_attribute JOIN pg_type AS y ON y.oid = atttypid
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum
"""
# All that depends on a column but its own default and checks, with the definition of each plain index.
_DEPENDENTS = f"""
SELECT DISTINCT regexp_replace(pg_describe_object(classid, objid, 0), '^rule _RETURN on ', ''),
  (SELECT pg_get_indexdef(indexrelid) FROM pg_index JOIN pg_class AS i ON i.oid = indexrelid
   WHERE indexrelid = objid AND classid = 'pg_class'::regclass AND i.relkind = 'i' AND i.reltablespace = 0
   AND NOT (indisunique OR indisclustered) AND obj_description(indexrelid) IS NULL)
FROM pg_depend JOIN pg_attribute ON (attrelid, attnum) = (refobjid, refobjsubid)
WHERE refclassid = 'pg_class'::regclass AND attrelid = $1::regclass AND attname = $2
AND {IS_NOT_ITS_OWN}
UNION SELECT 'grant on it', NULL FROM pg_attribute
WHERE attrelid = $1::regclass AND attname = $2 AND attacl NOTNULL ORDER BY 1
"""
_INDEXES_WITHIN = """
SELECT relname, pg_get_indexdef(i.oid) FROM pg_class AS i
JOIN pg_depend ON (classid, objid, refclassid) = (i.tableoid, i.oid, i.tableoid)
JOIN pg_attribute ON (attrelid, attnum) = (refobjid, refobjsubid)
WHERE relkind = 'i' AND attrelid = $1::regclass
GROUP BY i.oid, 1 HAVING bool_and(attname = ANY($2)) ORDER BY 1
"""
_CHECKED_TOGETHER = """
SELECT array_agg(attname::text) FROM pg_constraint AS c
JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY(conkey)
WHERE conrelid = $1::regclass AND contype = 'c' GROUP BY c.oid
"""
# The server does not know what the body of a function names.
_FUNCTIONS = """
SELECT proname, prosrc || ' ' || coalesce(string_agg(pg_get_triggerdef(g.oid), ' '), '')
FROM pg_proc AS f JOIN pg_namespace AS n ON n.oid = pronamespace
LEFT JOIN pg_trigger AS g ON tgfoid = f.oid AND NOT tgisinternal
WHERE nspname !~ '^(pg_|information_schema$)' OR g.oid NOTNULL GROUP BY f.oid, proname, prosrc ORDER BY 1
"""


def describe(database: Postgres, table: str) -> list[Described] | None:
    return [column for (column,) in database.run(_DESCRIBE, [table])] or None


def checked_together(database: Postgres, table: StoredTable) -> list[set[str]]:
    """The columns of each check."""
    return [set(names) for (names,) in database.run(_CHECKED_TOGETHER, [table.sql])]


def indexes_within(database: Postgres, table: StoredTable, columns: Collection[str]) -> dict[str, str]:
    plain = {sql for column in columns for _, sql in database.run(_DEPENDENTS, [table.sql, column])}
    within = database.run(_INDEXES_WITHIN, [table.sql, list(columns)])
    return {name: sql for name, sql in within if sql in plain}


def users_of(database: Postgres, table: StoredTable, column: str, dropped: Collection[str]) -> list[str]:
    dependents = database.run(_DEPENDENTS, [table.sql, column])
    users = [f"the {name}" for name, index in dependents if index not in dropped]
    return users + _functions(database, table, column)


def functions_reading(database: Postgres, table: StoredTable, column: str) -> list[str]:
    """One that only assigns to the column is not among them, since text takes a value of any type."""
    assignment = rf'(?:\b(?:begin|then|else|set)\s|;)\s*(?:new\.)?"?{re.escape(column)}"?\s*:?='
    return _functions(database, table, column, ignored=assignment)


def _functions(database: Postgres, table: StoredTable, column: str, ignored: str = "") -> list[str]:
    words = [re.compile(rf"(?<!\w){re.escape(name)}(?!\w)", re.IGNORECASE) for name in (table.name, column)]
    return [
        f"the function {name}"
        for name, source in database.run(_FUNCTIONS)
        if all(word.search(re.sub(ignored, "", source, flags=re.IGNORECASE)) for word in words)
    ]


def alter(database: Postgres, table: StoredTable, change: Alteration) -> None:
    actions = [f"DROP COLUMN {quoted(name)}" for name in change.drop]
    actions += [f"ALTER {quoted(name)} DROP NOT NULL" for name in change.relax]
    for column in table.columns:
        if column.name in change.widen:
            name = quoted(column.name)
            # Through the expression that reads it, so that a value that stays reads as before.
            wide = "text[]" if column.kind in ("array", "array_text") else "text"
            actions.append(f"ALTER {name} TYPE {wide} USING ({cell_of(column, name)})::{wide}")
    database.run(f"ALTER TABLE {table.sql} {', '.join(actions)}")


def restore(
    database: Postgres, table: StoredTable, definition: list[Described], keep: Collection[str]
) -> None:
    now = _by_name(database, table)
    old = {column["name"]: column for column in definition} | {
        name: now[name] for name in now if name in keep
    }
    if added := [name for name in now if name not in old]:
        alter(database, table, Alteration(drop=added))
    _put_in_order(database, table, list(old))
    differing = [(it, old[name]) for name, it in _by_name(database, table).items() if it != old[name]]
    # In one statement, since a check across two columns holds only when both have their types.
    if actions := [action for pair in differing for action in _redefinition(*pair)]:
        database.run(f"ALTER TABLE {table.sql} {', '.join(actions)}")
    for _, column in differing:
        database.run(
            f"COMMENT ON COLUMN {table.sql}.{quoted(column['name'])} IS {column['comment'] or 'NULL'}"
        )


def _by_name(database: Postgres, table: StoredTable) -> dict[str, Described]:
    return {column["name"]: column for column in describe(database, table.sql) or ()}


def _redefinition(now: Described, old: Described) -> list[str]:
    name = quoted(old["name"])
    actions = [
        f"ALTER {name} DROP DEFAULT",
        f"ALTER {name} {'SET' if old['is_required'] else 'DROP'} NOT NULL",
    ]
    if now["type"] != old["type"]:
        actions.append(f"ALTER {name} TYPE {old['type']}{old['collation']} USING {name}::{old['type']}")
    if old["default"] is not None:
        actions.append(f"ALTER {name} SET DEFAULT {old['default']}")
    actions += [f"DROP CONSTRAINT {quoted(check)}" for check in now["checks"]]
    actions += [f"ADD CONSTRAINT {quoted(check)} {rule}" for check, rule in old["checks"].items()]
    return actions


def _put_in_order(database: Postgres, table: StoredTable, order: list[str]) -> None:
    now = _by_name(database, table)
    present, moving = iter(now), list(order)
    while moving and moving[0] in present:
        moving.pop(0)
    if moving:
        move_to_the_end(
            database, table, {name: now[name]["type"] + now[name]["collation"] for name in moving}
        )
