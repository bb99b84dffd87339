"""The strategies, and the schemas that have to agree with a declaration."""

import json
import re

import jsonschema
import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from driftgate.audit.declared import DeclaredFields
from driftgate.catalog import Catalog
from driftgate.fields.strategies import invalid_records, valid_records
from driftgate.fields.syntax import json_schema
from driftgate.yamlfiles import read_yaml
from tests.fields.shop import SHOP

CATALOG = Catalog()
TABLES = [
    CATALOG.contract(contract).tables[table]
    for contract, table in [("events", "events"), ("memory", "user_memory"), ("reminders", "payloads")]
]
QUICK = settings(max_examples=15, suppress_health_check=list(HealthCheck))


@QUICK
@given(st.data())
def test_the_shops_records_are_what_its_rules_say(declare, data):
    tables = declare().tables
    invoice, customer = (data.draw(valid_records(table)) for table in tables.values())
    assert invoice.get("BillingCountry", "US") in ("US", "DE") and invoice.get("Total", 0) >= 0
    assert re.fullmatch(r"[-\d]{10}T[:.\d]+Z", invoice["InvoiceDate"])
    assert customer["Email"].count("@") == 1 and "Fax" not in customer


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_an_invalid_record_breaks_its_clause_alone(table):
    judge = DeclaredFields(table).function

    @QUICK
    @given(invalid_records(table))
    def check(invalid):
        (problem,) = judge(invalid.record)
        assert (problem.clause, problem.field.partition(".")[0]) == (invalid.clause, invalid.field)

    check()


def test_the_published_schema_accepts_our_files_and_refuses_a_typo():
    validator = jsonschema.Draft202012Validator(json_schema())
    validator.validate(yaml.safe_load(SHOP))
    for contract in CATALOG.contracts.values():
        validator.validate(json.loads(json.dumps(read_yaml(contract.folder / "tables.yaml"))))
    for old, new in [("required", "requierd"), ("utc", "UTC"), ("minimum: 0", "minimum: zero")]:
        assert not validator.is_valid(yaml.safe_load(SHOP.replace(old, new)))


def published(contract, name):
    """A record's schema, with the references of its properties followed."""
    folder = CATALOG.contract(contract).folder
    if name.endswith(".json"):
        return json.loads((folder / "schemas" / name).read_bytes())
    schemas = read_yaml(folder / "openapi.yaml")["components"]["schemas"]
    properties = schemas[name]["properties"].items()
    followed = {key: schemas.get(each.get("$ref", "").rpartition("/")[2], each) for key, each in properties}
    return schemas[name] | {"properties": followed}


@pytest.mark.parametrize(
    ("contract", "name", "table", "only_in_replies"),
    [
        ("documents", "document.json", "documents", {"markdownError"}),
        ("documents", "version.json", "document_versions", set()),
        ("documents", "Summary", "documents", set()),
        ("documents", "VersionSummary", "document_versions", set()),
        ("events", "Event", "events", set()),
        ("events", "EventFields", "events", set()),
        ("events", "Signal", "signals", set()),
        ("memory", "memory.json", "user_memory", set()),
        ("memory", "row.json", "user_memory", set()),
        ("reminders", "outbox-entry.json", "outbox", set()),
        ("reminders", "payload.json", "payloads", set()),
    ],
)
def test_a_record_schema_agrees_with_the_declaration(contract, name, table, only_in_replies):
    schema, table = published(contract, name), CATALOG.contract(contract).tables[table]
    fields = {key: table.declared.get(table.field_for(key)) for key in schema["properties"]}
    assert {key for key, field in fields.items() if not field or field.retired} == only_in_replies
    for key in fields.keys() - only_in_replies:
        field, stated = fields[key], schema["properties"][key]
        allowed = [stated["const"]] if "const" in stated else stated.get("enum")
        assert not (field.enum and allowed) or set(field.enum) == set(allowed) - {None}, key
        assert all(re.search(stated.get("pattern", ""), str(value)) for value in field.enum), key
        for limit in ("minimum", "maximum"):
            assert getattr(field, limit) in (None, stated.get(limit)), key
        assert not field.required or key in schema.get("required", [key]), key
    forbidden = schema.get("propertyNames", {}).get("not", {}).get("enum", [])
    assert all(table.declared[name].retired for name in forbidden)
