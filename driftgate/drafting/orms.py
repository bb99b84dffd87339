"""What the tables of an ORM or a migration tool say about the rest of a database."""

import re

from driftgate.fields.names import folded
from driftgate.stores.sql.database import OWN_PREFIX, Database

_BOOKKEEPING = re.compile(
    rf"{OWN_PREFIX}.*|_prisma_migrations|__drizzle_migrations|django_migrations|alembic_version"
    r"|schema_migrations|ar_internal_metadata|knex_migrations(_lock)?|flyway_schema_history"
)
_DJANGO_TABLES = ("django_content_type", "auth_permission")
# Only a permission's name, "Can add order line", still shows where the words of a class begin.
_DJANGO_MODELS = (
    "SELECT t.app_label, t.model, p.name FROM django_content_type t"
    " JOIN auth_permission p ON p.content_type_id = t.id AND p.codename = 'add_' || t.model"
)


def is_bookkeeping(table: str) -> bool:
    """Whether a tool only notes its own progress there."""
    return bool(_BOOKKEEPING.fullmatch(table))


def writes_sql_times(database: Database) -> bool:
    """Django and Rails do."""
    return any(name in ("django_migrations", "ar_internal_metadata") for _, name, _ in database.table_names())


def django_models(database: Database) -> dict[str, str]:
    """The class of each table. Lint cannot guess that `shop_orderline` holds `OrderLine` records."""
    places = {name: (schema, name) for schema, name, is_visible in database.table_names() if is_visible}
    if not all(
        name in places and database.may_read(database.reflect(*places[name])) for name in _DJANGO_TABLES
    ):
        return {}
    models = {}
    for app, model, permission in database.run(_DJANGO_MODELS):
        words = permission.removeprefix("Can add ")
        models[f"{app}_{model}"] = (words if folded(words) == model else model).title().replace(" ", "")
    return models
