"""Runs a contract's Alembic revisions inside the migration's own transaction."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from traceback import extract_tb
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from driftgate.errors import GateError
from driftgate.migrate.sql.editor import Editor
from driftgate.migrate.sql.schema_editor import SchemaEditor
from driftgate.stores.sql.database import OWN_PREFIX, quoted

_READS = re.compile(r"\s*(SELECT|PRAGMA|SHOW)\b", re.IGNORECASE)
_ADDS = re.compile(
    r'\s*(CREATE (TABLE|INDEX) (?!.*\bAS\b)|ALTER TABLE [\w."]+ ADD COLUMN (?!.*,))[^;]*', re.S
)


@contextmanager
def transaction(editor: Editor) -> Iterator[sa.Connection]:
    """Begins the editor's transaction, and gives its connection as Alembic needs it."""
    engine = sa.create_engine(
        editor.dialect, creator=lambda: editor.database.connection, poolclass=sa.StaticPool
    )
    # SQLAlchemy rolls back when it connects, and Alembic leaves alone a transaction that it finds open.
    with engine.connect() as connection:
        connection.begin()
        editor.begin()
        yield connection


class Revisions:
    """Those in `migrations/<contract>/versions`, of which there may be none."""

    def __init__(self, schema: SchemaEditor, connection: sa.Connection) -> None:
        self._schema_editor, self._connection, self._contract = schema, connection, schema.store.contract
        self._folder = self._contract.root.folder / "migrations" / self._contract.name / "versions"
        self._table = f"{OWN_PREFIX}version_{self._contract.name}"
        # Beside the main table, so that each schema with a copy of the tables has its own version.
        self._schema = None if "." in next(iter(schema.store.declared)) else schema.store.home
        self._table_sql = quoted(self._schema, self._table)
        self.config = Config()
        options = {"script_location": Path(__file__).parent, "version_locations": self._folder}
        for option, value in {
            **options,
            "path_separator": "newline",
            "version_path_separator": "newline",
        }.items():
            self.config.set_main_option(option, str(value).replace("%", "%%"))
        settings: dict[str, Any] = {
            "connection": connection,
            "version_table": self._table,
            "schema_editor": schema,
        }
        settings["version_table_schema"] = self._schema
        self.config.attributes["settings"] = settings
        with self._blaming():
            scripts = ScriptDirectory.from_config(self.config)
            self._scripts = list(scripts.walk_revisions())
            self.head = scripts.get_current_head()
        self.current = self._current()

    def _current(self) -> str | None:
        editor = self._schema_editor.editor
        exists = editor.definition(self._schema, self._table)
        for (version,) in editor.database.run(f"SELECT version_num FROM {self._table_sql}") if exists else ():
            if version not in {script.revision for script in self._scripts}:
                cause = f"{self._schema_editor.store.name} is at the unknown revision {version}"
                raise GateError(cause, "upgrade driftgate, or the content that holds this contract")
            return str(version)
        return None

    def retired(self) -> dict[str, set[str]]:
        """By table, the fields whose columns may go once empty: as the revisions say, or as declared."""
        fields = defaultdict(set)
        for script in self._scripts:
            for table, names in getattr(script.module, "retired", {}).items():
                fields[table].update(names)
        tables = self._schema_editor.store.declared.values()
        return {
            it.name: {field.name for field in it.declared.values() if field.retired} for it in tables
        } | fields

    def upgrade(self, before_risk: Callable[[], object]) -> bool:
        """False when the database lacked nothing, so that only the version was written.

        `before_risk` is called before each statement that might change a stored value.
        """
        writes = []

        def note(connection: Any, cursor: Any, statement: str, *rest: Any) -> None:
            if not _READS.match(statement) and self._table not in statement:
                writes.append(statement)
                if not _ADDS.fullmatch(statement):
                    before_risk()

        sa.event.listen(self._connection, "before_cursor_execute", note)
        self._move(command.upgrade, "head")
        return bool(writes)

    def downgrade(self, version: str | None) -> None:
        if version != self.current:
            self._move(command.downgrade, version or "base")
            if version is None:
                self._schema_editor.editor.database.run(f"DROP TABLE {self._table_sql}")

    def _move(self, alembic_command: Callable[[Config, str], None], version: str) -> None:
        with self._blaming():
            alembic_command(self.config, version)
        self._schema_editor.refresh()

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise error.orig or error from None
        except (GateError, OSError, self._schema_editor.editor.database.connection.Error):
            raise
        except Exception as error:
            frames = [
                frame
                for frame in extract_tb(error.__traceback__)
                if self._folder in Path(frame.filename).parents
            ]
            origin = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else self._folder
            cause = f"{origin}: {type(error).__name__}: {error}"
            raise GateError(cause, "mend that revision; the store is unchanged") from error
