"""Gives a table that a migration creates the rights of the table that its data comes from."""

from driftgate.stores.sql.database import StoredTable, quoted
from driftgate.stores.sql.postgres import Postgres

_ROLE = "CASE {0} WHEN 0 THEN 'PUBLIC' ELSE {0}::regrole::text END"
_GRANTS = f"""
SELECT privilege_type, {_ROLE.format("grantee")}, is_grantable FROM pg_class, aclexplode(relacl)
WHERE oid = $1::regclass AND grantee <> relowner
"""
_COLUMN_GRANTEES = f"""
SELECT DISTINCT {_ROLE.format("grantee")} FROM pg_attribute, aclexplode(attacl)
WHERE attrelid = $1::regclass ORDER BY 1
"""
_SECURITY = """
SELECT relowner::regrole::text, relrowsecurity, relforcerowsecurity FROM pg_class WHERE oid = $1::regclass
"""
_POLICIES = f"""
SELECT polname, CASE WHEN polpermissive THEN 'PERMISSIVE' ELSE 'RESTRICTIVE' END, polcmd::text,
  (SELECT string_agg({_ROLE.format("role")}, ', ') FROM unnest(polroles) AS role),
  pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid)
FROM pg_policy WHERE polrelid = $1::regclass ORDER BY 1
"""
_COMMANDS = {"*": "ALL", "r": "SELECT", "a": "INSERT", "w": "UPDATE", "d": "DELETE"}


def revoke_all(database: Postgres, table: str) -> None:
    for role in {role for _, role, _ in database.run(_GRANTS, [table])}:
        database.run(f"REVOKE ALL ON {table} FROM {role} CASCADE")


def make_private(database: Postgres, table: str, main: StoredTable) -> None:
    """Only the main table's owner may use it, whatever default privileges have granted."""
    ((owner, is_secured, is_forced),) = database.run(_SECURITY, [main.sql])
    database.run(f"ALTER TABLE {table} OWNER TO {owner}")
    revoke_all(database, table)
    # With no policy this also stops a role such as pg_read_all_data, as it does on the main table.
    for action in ["ENABLE"] * is_secured + ["FORCE"] * is_forced:
        database.run(f"ALTER TABLE {table} {action} ROW LEVEL SECURITY")


def copy_rights(
    database: Postgres, table: StoredTable, main: StoredTable, link: tuple[str, str] | None
) -> list[str]:
    """`link` is the table's column that names a row of the main table, and that one's key. Gives notes."""
    make_private(database, table.sql, main)
    for privilege, role, is_grantable in database.run(_GRANTS, [main.sql]):
        database.run(f"GRANT {privilege} ON {table.sql} TO {role}" + " WITH GRANT OPTION" * is_grantable)
    notes = [
        f"{role} has rights on single columns of {main.name}; grant it what it needs of {table.name}."
        for (role,) in database.run(_COLUMN_GRANTEES, [main.sql])
    ]
    policies = database.run(_POLICIES, [main.sql])
    if not link:
        return notes + [f"{table.name} has row security and no policy; add those that it needs."] * bool(
            policies
        )
    # Each policy asks of the row's parent what it asks in the main table.
    own, key = quoted(table.name, link[0]), quoted(main.name, link[1])
    key_column = next(column for column in main.columns if column.name == link[1])
    key_type = "text" if key_column.kind == "text" else key_column.type
    parent = f"SELECT FROM {main.sql} WHERE {key} = CAST({own} AS {key_type})"
    for name, manner, command, roles, *rules in policies:
        clauses = (
            f"{clause} (EXISTS ({parent} AND ({rule})))"
            for clause, rule in zip(("USING", "WITH CHECK"), rules, strict=True)
            if rule
        )
        head = f"CREATE POLICY {quoted(name)} ON {table.sql} AS {manner} FOR {_COMMANDS[command]} TO {roles}"
        database.run(" ".join((head, *clauses)))
    return notes
