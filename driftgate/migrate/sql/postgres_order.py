"""Puts a restored column back in its place.

PostgreSQL adds a column only at the end, so those that belong after it are made anew there. Their indexes,
constraints and views are set aside meanwhile.
"""

from collections.abc import Mapping

from psycopg import NotSupportedError, ProgrammingError, errors

from driftgate.migrate.sql.postgres_dependants import IS_NOT_ITS_OWN
from driftgate.stores.sql.database import StoredTable, quoted
from driftgate.stores.sql.postgres import Postgres

# All that depends on the columns but their own defaults and checks, in the order in which it is put back: the
# statement that sets it aside, and the one that puts it back. Both are NULL if those would lose something.
# A view is not dropped but emptied, so that it keeps its grants and its own dependants.
_DEPENDANTS = f"""
SELECT DISTINCT found.* FROM pg_depend JOIN pg_attribute ON (attrelid, attnum) = (refobjid, refobjsubid)
LEFT JOIN LATERAL (
  SELECT 1 AS place, 'DROP INDEX ' || objid::regclass AS remove, pg_get_indexdef(objid) AS restore
  FROM pg_class WHERE (tableoid, oid) = (classid, objid) AND relkind = 'i'
  AND oid NOT IN (SELECT * FROM special)
  UNION ALL SELECT CASE contype WHEN 'f' THEN 2 ELSE 1 END,
    format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
    format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
  FROM pg_constraint WHERE (tableoid, oid) = (classid, objid) AND obj_description(oid) IS NULL
  AND conindid NOT IN (SELECT * FROM special)
  UNION ALL SELECT 3,
    format('CREATE OR REPLACE VIEW %s AS SELECT %s', ev_class::regclass,
      (SELECT string_agg(format('NULL::%s AS %I', format_type(atttypid, atttypmod), attname), ', '
       ORDER BY attnum)
       FROM pg_attribute WHERE attrelid = ev_class AND attnum > 0)),
    format('CREATE OR REPLACE VIEW %s %s AS %s', ev_class::regclass,
      'WITH (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(ev_class))
  FROM pg_rewrite AS r JOIN pg_class AS v ON v.oid = ev_class
  WHERE (r.tableoid, r.oid) = (classid, objid) AND relkind = 'v' AND rulename = '_RETURN'
) AS found ON true
WHERE refclassid = 'pg_class'::regclass AND attrelid = $1::regclass AND attname = ANY($2)
AND {IS_NOT_ITS_OWN}
UNION SELECT NULL, NULL, NULL FROM pg_attribute WHERE attrelid = $1::regclass AND attname = ANY($2)
AND (attacl NOTNULL OR attgenerated <> '' OR attidentity <> '') ORDER BY 1, 2
"""
# The indexes that have more to them than their definition.
_SPECIAL = """
WITH special AS (
  SELECT oid FROM pg_index JOIN pg_class ON oid = indexrelid
  WHERE indisclustered OR indisreplident OR reltablespace <> 0 OR obj_description(oid) NOTNULL)
"""


def move_to_the_end(database: Postgres, table: StoredTable, types: Mapping[str, str]) -> None:
    """Leaves them with no default, check or comment. Does nothing if some dependant cannot be set aside."""
    dependants = database.run(_SPECIAL + _DEPENDANTS, [table.sql, list(types)])
    if (None, None, None) in dependants:
        return
    alter = f"ALTER TABLE {table.sql}"
    spares = {f"driftgate_{at}": name for at, name in enumerate(types)}
    # A change of type copies the values without firing a trigger.
    copies = (f"ALTER {spare} TYPE {types[name]} USING {quoted(name)}" for spare, name in spares.items())
    statements = [
        *(remove for _, remove, _ in reversed(dependants)),
        *(f"{alter} ADD COLUMN {spare} {types[name]}" for spare, name in spares.items()),
        f"{alter} {', '.join(copies)}",
        *(f"{alter} DROP COLUMN {quoted(name)}" for name in types),
        *(f"{alter} RENAME {spare} TO {quoted(name)}" for spare, name in spares.items()),
        *(restore for *_, restore in dependants),
    ]
    database.run("SAVEPOINT moving")
    try:
        for statement in statements:
            database.run(statement)
    except (ProgrammingError, NotSupportedError, errors.DependentObjectsStillExist):
        database.run("ROLLBACK TO moving")
    database.run("RELEASE moving")
