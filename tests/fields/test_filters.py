"""A filter may select too much, never too little: what a store finds with it, Python finds without it."""

import re
from collections import Counter

import jsonschema_rs
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from driftgate.audit.declared import DeclaredFields
from driftgate.audit.examine import examine
from driftgate.audit.schemas import sieve
from driftgate.catalog import Catalog
from driftgate.fields.patterns import portable
from driftgate.fields.times import TIME_FORMS
from driftgate.stores.base import StoreRequest
from driftgate.stores.opening import open_store
from tests.fields.shop import one_table

RULES = [
    *(f"type: {name}" for name in ("string", "integer", "number", "boolean", "object", "[string, integer]")),
    *(f"time: {form}" for form in TIME_FORMS),
    *(f"pattern: '{each}'" for each in ("[^@]+@[^@]+", r"\d+", r"(?i)us|\S\s?", ".{2}", r"(?!7)\w+$")),
    *("enum: [US, \"it's\", '7', 1, 'a\\b']", "enum: [true, 1.5]", "map: {usa: US, 7: 1, true: 1}"),
    *("minimum: 0", "minimum: 0.100000001", "maximum: 7", "required: true", "retired: true", "unique: true"),
    *("required: true, empty: unset", "empty: forbidden", "items: {type: string}", "references: things"),
]
TEXTS = [
    *(
        "",
        " ",
        "US",
        "us",
        "US ",
        "usa",
        "it's",
        "a\\b",
        "7",
        "07",
        "7.0",
        "1",
        "7.5",
        "True",
        "a@b",
        "a@b\n@",
        "é@",
    ),
    *(
        "7\n",
        "٧",
        "😀😀",
        "😀",
        "a\u3000",
        "null",
        "[]",
        '["a", 1]',
        "{}",
        "2026-01-10",
        "2026-02-30",
        "0000-01-01",
    ),
    *("2026-01-10 14:00:00", "2026-01-10 24:00:00", "2025-02-29 00:00:00", "2026-01-10 14:00:00\n"),
    *("2026-01-10T14:00:00Z", "2026-04-31T14:00:00Z", "2026-01-10T14:00:00.500Z", "2026-01-10T14:00:60Z"),
    *("2026-01-10T14:00:00+01:00", "2026-01-10T14:00:00", "2026-01-10t14:00:00z"),
    *("2026-01-10 14:00:00.123456", "2026-02-30 14:00:00.123456", "2026-01-10 14:00:00.-12345"),
    *("2026-01-10 14:00:00.123 +00:00", "2026-01-10 14:00:00.123456Z"),
]
NUMBERS = [0, 1, 7, -1, 8, 2**62]
FRACTIONS = [0.1, 1.0, 1.5, 7.0, 7.5, -0.0, float("inf"), float("nan")]
MOMENTS = ["2026-01-10 14:00:00", "2026-01-10 14:00:00.5", "infinity", "0044-03-15 BC", "12026-01-10"]
# For each column type, the values that are tried in it.
SQLITE = dict.fromkeys(
    ("TEXT", "TEXT COLLATE NOCASE", "INTEGER", "REAL", "NUMERIC", "DATETIME", "BOOLEAN", "JSON", ""),
    (*TEXTS, *NUMBERS, *FRACTIONS, b"US", b"7", "US\0x", "2026-01-10\0"),
)
POSTGRES = {
    **dict.fromkeys(("text", "char(30)"), TEXTS),
    **dict.fromkeys(("bigint", "numeric(20,0)"), NUMBERS),
    **dict.fromkeys(("real", "float8", "numeric"), (*NUMBERS, *FRACTIONS)),
    **dict.fromkeys(("timestamp", "timestamptz", "date"), MOMENTS),
    "boolean": (True, False),
    "uuid": ("0b9f0c1e-0000-4000-8000-000000000001", "0b9f0c1e-0000-4000-8000-000000000002"),
    "country": ("US", "usa", "7"),
    "jsonb": ("null", "7", '"US"', '["a", 1]', "{}"),
    "text[]": ("{}", "{a,NULL}"),
}


def problems(store, **options):
    found = Counter()
    examine(store, lambda table, key, at, problem: found.update([(table, key, repr(problem))]), **options)
    return found


def test_every_rule_in_every_column_type(declare, database, tmp_path):
    """Each rule has a table of its own, so that no other rule can select a row in its place."""
    kinds = SQLITE if database.is_sqlite else POSTGRES
    tables = "".join(
        f"  - {{name: t{at}, key: id, fields: {{x: {{{rule}}}}}}}\n" for at, rule in enumerate(RULES)
    )
    declare(one_table("x: {}", "key: x") + tables)
    request = StoreRequest(database.location, Catalog([tmp_path]), "shop")
    database.run("" if database.is_sqlite else "CREATE TYPE country AS ENUM ('US', 'usa', '7')")
    names = ["things", *(f"t{at}" for at in range(len(RULES)))]
    for kind, values in kinds.items():
        database.run(
            "".join(f"DROP TABLE IF EXISTS {it}; CREATE TABLE {it} (id int, x {kind});" for it in names)
        )
        database.insert("t0", list(enumerate([*values, None, *values[:2]])))
        copies = "".join(f"INSERT INTO {name} SELECT * FROM t0;" for name in names[2:])
        database.run(f"{copies} INSERT INTO things SELECT * FROM t0 WHERE id / 2 * 2 = id")
        with open_store(request) as store:
            whole = problems(store, digests=Counter())
            assert problems(store) == whole, kind
            assert len(whole) > len(values)


KEYS = st.lists(st.sampled_from(["7", "07", "7.0", "a", "A", "", 7, 7.0, 7.5, "7.5", 8, None]), max_size=5)
AFFINITIES = st.sampled_from(["TEXT", "TEXT COLLATE NOCASE", "INTEGER", "REAL", "NUMERIC", ""])


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
@given(AFFINITIES, AFFINITIES, KEYS, KEYS)
def test_ids_across_columns_that_convert_them_differently(
    declare, database, tmp_path, own, other, keys, pointers
):
    declare(
        one_table("x: {}", "key: x")
        + "  - {name: uses, unique: [[x, y]], fields: {x: {references: things}, y: {}}}"
    )
    tables = {"things": f"x {other}", "uses": f"x {own}, y DEFAULT 1"}
    database.run(
        "".join(f"DROP TABLE IF EXISTS {name}; CREATE TABLE {name} ({it});" for name, it in tables.items())
    )
    database.insert("things", [(key,) for key in ["k", *keys]])
    database.insert("uses (x)", [(key,) for key in ["k", *pointers]])
    with open_store(StoreRequest(database.location, Catalog([tmp_path]), "shop")) as store:
        assert problems(store) == problems(store, digests=Counter())


def test_the_database_selects_only_the_suspects(declare, database, tmp_path):
    declare()
    with open_store(StoreRequest(database.fill().location, Catalog([tmp_path]))) as store:
        filters = store.filters()
        selected = {
            "InvoiceId": [filters.invalid("Invoice"), filters.dangling("Invoice", "CustomerId", "Customer")],
            "CustomerId": [filters.invalid("Customer"), filters.repeated("Customer", ["Email"])],
        }
        keys = [
            [it[key] for batch in each for it in batch] for key, some in selected.items() for each in some
        ]
    assert keys == [[2, 3, 4, 5], [3], [2, 3, 4], [1, 2]]


@pytest.mark.parametrize("rule", RULES)
def test_the_sieve_of_an_export_passes_over_nothing_unlawful(declare, rule):
    contract = declare(one_table(f"x: {{{rule}}}", "key: id"))
    values = [*TEXTS, *NUMBERS, *FRACTIONS, None, True, [], ["a"], [None], {}, "\ud83d"]
    records = [{"id": 1}, *({"id": 1, "x": value} for value in values)]
    judge, rejected = DeclaredFields(contract.tables["things"]).function, sieve(contract, "table:things")
    assert {at for at, record in enumerate(records) if judge(record)} <= set(rejected(records))


ATOMS = st.sampled_from(
    [
        *("", "a", "é", ".", "^", "$", r"\b", r"\n", r"\d", r"\D", r"\w", r"\W", r"\s", r"\S"),
        *("[^a]", r"[^\s@]", r"[^\W_]", "[a-zé]", "[^α-ω]", r"[\s\S]"),
    ]
)
PATTERNS = st.recursive(
    ATOMS,
    lambda inner: st.builds(
        str.format, st.sampled_from(["{}{}", "(?:{}|{})", "({})*{}", "({}){{1,2}}{}"]), inner, inner
    ),
    max_leaves=4,
)


@settings(max_examples=150)
@given(st.sampled_from(["", "(?i)", "(?s)", "(?a)"]), PATTERNS)
def test_a_portable_pattern_matches_no_more_than_its_original(flags, pattern):
    letters = ["", *"aAéÉ7٧_ \n\x1c\u3000@β😀\0"]
    if translated := portable(flags + pattern):
        accepts = jsonschema_rs.validator_for({"pattern": translated}).is_valid
        texts = filter(accepts, (first + second for first in letters for second in letters))
        assert all(re.fullmatch(flags + pattern, text) for text in texts)
