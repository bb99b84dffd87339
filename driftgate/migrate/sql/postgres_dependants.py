"""Asks PostgreSQL's catalog what is derived from a table."""

from driftgate.migrate.sql.dependants import Expression, View
from driftgate.stores.sql.database import StoredTable
from driftgate.stores.sql.postgres import Postgres

# A table with its partitions, and the tables that inherit from it.
FAMILY = """
WITH RECURSIVE family (member) AS (
  SELECT $1::regclass::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member)
"""
# For a row of pg_depend joined to its column: the dependant is not the column's own default or check.
IS_NOT_ITS_OWN = """(classid, objid) NOT IN (
  SELECT tableoid, oid FROM pg_attrdef WHERE (adrelid, adnum) = (attrelid, attnum) UNION ALL
  SELECT tableoid, oid FROM pg_constraint WHERE conrelid = attrelid AND contype IN ('c', 'n')
  AND conkey = ARRAY[attnum])"""
# A search vector is meant to follow the text, so it is left out.
_EXPRESSIONS = f"""{FAMILY}
SELECT DISTINCT name, kind, sql FROM family, LATERAL (
  SELECT 'the generated column ' || attname, 'value', pg_get_expr(adbin, adrelid) FROM pg_attrdef
  JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum) WHERE adrelid = member AND attgenerated <> ''
  UNION ALL SELECT 'the policy ' || polname, 'value', pg_get_expr(rule, polrelid) || ' IS TRUE'
  FROM pg_policy, LATERAL (VALUES (polqual), (polwithcheck)) AS r (rule) WHERE polrelid = member
  UNION ALL SELECT 'the index ' || indexrelid::regclass, 'index',
    concat_ws(', ', pg_get_expr(indexprs, indrelid), pg_get_expr(indpred, indrelid) || ' IS TRUE')
  FROM pg_index WHERE indrelid = member
  UNION ALL SELECT 'the index ' || indexrelid::regclass, 'constraint', string_agg(quote_ident(attname), ', ')
  FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY(indkey)
  WHERE indrelid = member AND (indisunique OR indisexclusion) GROUP BY indexrelid
  UNION ALL SELECT 'the check ' || conname, 'constraint', pg_get_expr(conbin, conrelid)
  FROM pg_constraint WHERE conrelid = member AND contype = 'c'
  UNION ALL SELECT 'the partition key', 'constraint', substring(pg_get_partkeydef(member) FROM '\\((.*)\\)')
) AS found (name, kind, sql) WHERE sql <> '' AND sql NOT LIKE '%to_tsvector%' ORDER BY 1, 2, 3
"""
_VIEWS = f"""{FAMILY}, views (view) AS (
  SELECT member FROM family UNION SELECT ev_class FROM views
  JOIN pg_depend ON (classid, refclassid, refobjid) = ('pg_rewrite'::regclass, 'pg_class'::regclass, view)
  JOIN pg_rewrite AS r ON r.oid = objid AND rulename = '_RETURN')
SELECT 'the ' || pg_describe_object('pg_class'::regclass, view, 0), rtrim(pg_get_viewdef(view), ';'),
  ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = view AND attnum > 0 ORDER BY attnum)
FROM views WHERE view NOT IN (SELECT member FROM family) ORDER BY 1
"""


def expressions(database: Postgres, table: StoredTable) -> list[Expression]:
    return [Expression(*row) for row in database.run(_EXPRESSIONS, [table.sql])]


def views(database: Postgres, table: StoredTable) -> list[View]:
    """Each is read through its query, since a materialized view would not show a change."""
    found = database.run(_VIEWS, [table.sql])
    return [View(name, query, f"({query})", outputs) for name, query, outputs in found]
