"""Alembic runs this for each command. `Revisions` has put all that it needs into the configuration."""

from alembic import context

context.configure(**context.config.attributes["settings"])
context.run_migrations()
