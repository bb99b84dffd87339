"""For generated column types, constraints and dependants: the app goes on working, and undo is exact."""

from typing import NamedTuple

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.databases.stores import DROP, STAMP
from tests.effort import affordable

ISO = ["'2025-11-05T16:30:00Z'", "'2025-11-05T01:00:00Z'", f"'{STAMP}'"]
EPOCH = ["1762360200000", "1762304400000"]
TIMES = {
    "sqlite": {"TEXT": ISO, "INTEGER": EPOCH, "DATETIME": [*ISO, *EPOCH], "REAL": EPOCH},
    "postgres": {"text": ISO, "bigint": EPOCH, "timestamptz": ISO, "timestamp(3)": ISO, "varchar(24)": ISO},
}
FLAGS = {"boolean": ["true", "false"], "integer": ["1", "0"], "text": ["'true'", "'false'"]}
LISTS = ["'[]'", """'[" a"]'""", """'["a"]'"""]
ARRAYS = ["'{}'", "'{home}'", """'{" work",home}'"""]
# By column, its possible types, each with values that the app writes.
COMMON = {
    "title": {"text": ["'Walk'", "'[x'"], "json": ["""'"Walk"'""", """'{"simpleTitle": "Walk"}'"""]},
    "location": {"text": ["'Park'", "'Room 4'"]},
    "description": {"text": ["''", "'words'"]},
    "source": {"text": ["'local'", "'outlook'", "'local:plan'"], "varchar(7)": ["'local'", "'outlook'"]},
    "tags": {"text": LISTS, "json": LISTS},
    **dict.fromkeys(("is_task", "is_plan", "is_important"), FLAGS),
    "own": {"text": ["'2025-11-05T16:30:00Z'", "''"], "numeric": ["1.50"], "json": ["'[ ]'"]},
}
POSTGRES_ONLY = {
    "source": {"origin": ["'local'", "'outlook'"]},
    "tags": {"text[]": ARRAYS, "label[]": ARRAYS, "labels": ARRAYS, "jsonb": LISTS, "xml": ["'<a/>'"]},
    "location": {"point": ["'(1,2)'"]},
    "own": {"int4range": ["'[1,5)'"], "uuid[]": ["'{}'"], "bytea": [r"'\x00ff'"]},
}
POSTGRES_TYPES = """DROP SCHEMA public CASCADE; CREATE SCHEMA public; CREATE DOMAIN labels AS text[];
    CREATE TYPE origin AS ENUM ('local', 'outlook'); CREATE TYPE label AS ENUM (' work', 'work', 'home');"""
# Each takes a column. `derived` is then a value that the app sees.
DEPENDANTS = [
    "CREATE VIEW v{n} AS SELECT id, substr(CAST({column} AS text), 1, 10) AS derived FROM events",
    "CREATE VIEW v{n} AS SELECT count(*) AS derived FROM events WHERE length(CAST({column} AS text)) > 4",
    "CREATE VIEW v{n} AS SELECT {column}, id AS derived FROM events",
    "CREATE INDEX i{n} ON events (id) WHERE {column} IS NOT NULL",
    "CREATE INDEX i{n} ON events (({column} IS NULL), id)",
    "ALTER TABLE events ADD g{n} boolean GENERATED ALWAYS AS ({column} IS NULL) {storage}",
]


class App(NamedTuple):
    schema: list[str]
    inserts: list[str]
    # Queries whose results a migration must not change.
    queries: list[str]


@st.composite
def apps(draw, kind):
    types = {**COMMON, **dict.fromkeys(("start_time", "created_at", "updated_at"), TIMES[kind])}
    if kind == "postgres":
        types |= {name: COMMON[name] | more for name, more in POSTGRES_ONLY.items()}
    optional = sorted(types.keys() - {"created_at", "updated_at", "own"})
    names = [
        *draw(st.lists(st.sampled_from(optional), unique=True, min_size=3)),
        "own",
        "created_at",
        "updated_at",
    ]
    parts, values = ["id text" + draw(st.sampled_from([" PRIMARY KEY", " UNIQUE", ""]))], []
    for name in names:
        declared = draw(st.sampled_from(sorted(types[name])))
        cells = types[name][declared]
        allowed = f"CHECK (CAST({name} AS text) <> 'local:plan' OR id > '')"
        rule = draw(st.sampled_from(["", "", "NOT NULL", f"NOT NULL DEFAULT {cells[-1]}", allowed]))
        parts.append(f"{name} {declared} {rule}")
        values.append(
            st.sampled_from(cells if "NOT NULL" in rule or name.endswith("_at") else [*cells, "NULL"])
        )
    schema, queries = (
        [f"CREATE TABLE events ({', '.join(parts)})"],
        ["SELECT id, CAST(own AS text) FROM events"],
    )
    storage = "STORED" if kind == "postgres" else "VIRTUAL"
    for n, template in enumerate(draw(st.lists(st.sampled_from(DEPENDANTS), max_size=3))):
        schema.append(template.format(n=n, column=draw(st.sampled_from(names)), storage=storage))
        queries += [f"SELECT derived FROM v{n}"] * ("VIEW" in template)
        queries += [f"SELECT id, g{n} FROM events"] * ("GENERATED" in template)
    rows = draw(st.lists(st.tuples(*values), min_size=3, max_size=4))
    head = f"INSERT INTO events (id, {', '.join(names)}) VALUES"
    return App(schema, [f"{head} ('e{n}', {', '.join(row)})" for n, row in enumerate(rows)], queries)


def test_the_app_goes_on_working_and_undo_gives_the_old_dump(db):
    examples = affordable(20 if db.kind == "sqlite" else 6)

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
    @given(apps(db.kind), st.booleans())
    def holds(app, drops):
        def results():
            return [sorted(map(repr, db.query(query))) for query in app.queries]

        if db.kind == "postgres":
            db.run(POSTGRES_TYPES)
        else:
            db.path.unlink(missing_ok=True)
        *seeds, later = app.inserts
        db.run(";".join([*app.schema, *seeds]))
        original, expected = db.state(), results()
        columns, rows = db.columns("events"), db.rows("events")

        run = db.rehearse("--apply")
        assert run.status < 2, run.err
        assert results() == expected
        db.run(f"{later}; DELETE FROM events WHERE id = 'e{len(seeds)}'")
        again = db.migrate(*[DROP] * drops, status=run.status).json["summary"]
        assert (again["changed"], results()) == (0, expected)
        if again["schema_changes"]:
            db.undo()
        db.undo()
        if db.kind == "postgres" and drops and "GENERATED" in str(app.schema):
            # A restored column cannot be put before a generated one.
            assert (sorted(db.columns("events")), db.rows("events")) == (sorted(columns), rows)
        else:
            assert db.state() == original

    holds()
