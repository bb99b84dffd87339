import json
from importlib.resources import files

import jsonschema
import pytest

from driftgate.fields.loader import read_tables

ORDER = {
    "$schema": "https://json-schema.org/draft/2020-12/schema",
    "title": "Order",
    "type": "object",
    "additionalProperties": False,
    "required": ["id", "note"],
    "allOf": [{"properties": {"placed": {"type": "string", "format": "date-time"}}, "required": ["placed"]}],
    "properties": {
        "id": {"type": "string", "pattern": "^o-[0-9]+$"},
        "sku": {"type": "string", "pattern": "^a|b$"},
        "email": {"type": "string", "format": "email", "maxLength": 60},
        "status": {"$ref": "#/$defs/Status"},
        "count": {"type": "integer", "exclusiveMinimum": 0, "maximum": 9},
        "price": {"type": "number", "exclusiveMinimum": 0},
        "note": {"anyOf": [{"type": "string"}, {"type": "null"}], "description": "Free text."},
        "tags": {"type": "array", "items": {"type": "string"}},
        "address": {"type": "object", "properties": {"zip": {"type": "string"}}, "required": ["zip"]},
        "customer": {"$ref": "customer.json"},
    },
    "$defs": {"Status": {"enum": ["open", "paid"]}},
}
ODCS = """
apiVersion: v3.1.0
kind: DataContract
id: shop
version: 1.0.0
status: active
schema:
  - name: Orders
    physicalName: orders
    properties:
      - {name: Id, physicalName: id, logicalType: integer, primaryKey: true}
      - name: customer_id
        logicalType: string
        required: true
        relationships: [{to: customers.id}]
      - {name: placed_at, logicalType: timestamp}
      - {name: paid_at, logicalType: timestamp, logicalTypeOptions: {format: "yyyy-MM-dd'T'HH:mm:ssXXX"}}
      - {name: due, logicalType: date, physicalType: DATE}
      - name: payer
        enum: [{value: c1}, {value: c2, label: Second}]
        relationships: [{to: schema/people/properties/person}]
      - {name: total, logicalType: number, logicalTypeOptions: {minimum: 0, multipleOf: 0.01}}
      - name: status
        logicalType: string
        quality:
          - {metric: invalidValues, arguments: {validValues: [open, paid]}, mustBe: 0}
          - {metric: nullValues, mustBeLessThan: 5, unit: percent}
    quality:
      - {metric: duplicateValues, arguments: {properties: [customer_id, placed_at]}, mustBe: 0}
      - {type: sql, name: no-refunds, query: SELECT 0, mustBe: 0}
  - name: customers
    id: people
    properties:
      - {name: id, id: person, logicalType: string, primaryKey: true}
      - {name: email, logicalType: string, unique: true, logicalTypeOptions: {pattern: '^.+@.+$'}}
"""


def test_a_json_schema_gives_its_rules_and_lists_the_rest(draft, write):
    tables, printed = draft(write("order.schema.json", json.dumps(ORDER)))

    fields = tables["Order"].pop("fields")
    assert tables == {"Order": {"closed": True}}
    assert {name: rules for name, rules in fields.items() if name != "sku"} == {
        "placed": {"type": "string", "time": "offset", "required": True},
        "id": {"type": "string", "pattern": "o-[0-9]+", "required": True},
        "email": {"type": "string"},
        "status": {"enum": ["open", "paid"]},
        "count": {"type": "integer", "minimum": 1, "maximum": 9},
        "price": {"type": "number"},
        "note": {"type": "string", "description": "Free text."},
        "tags": {"type": "array", "items": {"type": "string"}},
        "address": {"type": "object", "fields": {"zip": {"type": "string", "required": True}}},
        "customer": {},
    }
    for omitted in (
        "`format: email`",
        "`maxLength`",
        "`exclusiveMinimum`: Order.price",
        "`$ref`",
        "Order.note",
    ):
        assert omitted in printed


def test_a_drafted_rule_judges_a_value_as_the_schema_does(draft, write, tmp_path):
    draft(write("order.json", json.dumps(ORDER)))
    declared = read_tables(tmp_path / "gate/contracts/shop")["Order"].declared

    for name in ("id", "sku", "status", "count"):
        validator = jsonschema.Draft202012Validator({**ORDER["properties"][name], "$defs": ORDER["$defs"]})
        for value in ("o-1", "xo-1", "o-1x", "ax", "xb", "xa", "bx", "open", "Open", 0, 1, 9, 10, 1.5, True):
            assert (declared[name].broken_by(value) is None) == validator.is_valid(value), (name, value)


def test_a_keyword_demands_nothing_of_a_value_of_another_type(draft, write, tmp_path):
    properties = {
        "code": {"pattern": "^[a-z]+$"},
        "size": {"minimum": 1, "maximum": 5},
        "day": {"format": "date"},
        "either": {"type": ["string", "integer"], "pattern": "^a", "minimum": 1},
        "level": {"type": "string", "enum": ["a", 1]},
    }
    pair = {"type": "array", "prefixItems": [{"type": "string"}], "items": {"type": "integer"}}

    tables, printed = draft(write("thing.json", json.dumps({"properties": properties | {"pair": pair}})))

    declared = read_tables(tmp_path / "gate/contracts/shop")["thing"].declared
    for name, schema in properties.items():
        for value in filter(jsonschema.Draft202012Validator(schema).is_valid, ("a", 3, True, [], {})):
            assert declared[name].broken_by(value) is None, (name, value)
    assert tables["thing"]["fields"]["pair"] == {"type": "array"}
    assert "`pattern`, since the field may have another type: thing.code, thing.either" in printed


RECORD = {"type": "object", "properties": {"id": {"type": "integer"}}}
LIST = {"type": "array", "items": RECORD}


@pytest.mark.parametrize(
    ("schema", "names"),
    [
        (LIST, ["things"]),
        (
            {"properties": {"version": {"type": "integer"}, "orders": LIST, "notes": LIST}},
            ["orders", "notes"],
        ),
        ({"properties": {"id": {"type": "integer"}, "lines": LIST}}, ["things"]),
        ({"definitions": {"Order": RECORD, "Status": {"enum": ["a"]}}}, ["Order"]),
        ({"openapi": "3.0.3", "tags": [{"name": "a"}], "components": {"schemas": {"Pet": RECORD}}}, ["Pet"]),
        ({"orders": [{"id": 1}], "properties": {"owner": "an export, and no schema"}}, ["orders"]),
        ({"properties": {"parent": {"$ref": "#"}}}, ["things"]),
    ],
)
def test_the_tables_of_a_json_schema(draft, write, schema, names):
    assert list(draft(write("things.json", json.dumps(schema)))[0]) == names


@pytest.mark.parametrize("name", ["dependabot", "github-actions", "readthedocs", "taskfile"])
def test_a_published_schema_gives_a_contract_that_loads(draft, gate, name):
    draft(files("check_jsonschema") / "builtin_schemas" / "vendor" / f"{name}.json")

    assert gate("clauses", "shop", "--format", "json").json["clauses"]


def test_an_odcs_contract_gives_its_rules_and_lists_the_rest(draft, write):
    tables, printed = draft(write("shop.odcs.yaml", ODCS))

    assert tables == {
        "orders": {
            "key": ["id"],
            "unique": [["customer_id", "placed_at"]],
            "fields": {
                "id": {"type": "integer"},
                "customer_id": {"type": "string", "required": True, "references": "customers"},
                "placed_at": {},
                "paid_at": {"time": "offset"},
                "due": {"time": "date"},
                "payer": {"enum": ["c1", "c2"], "references": "customers"},
                "total": {"type": "number", "minimum": 0},
                "status": {"type": "string", "enum": ["open", "paid"]},
            },
        },
        "customers": {
            "key": ["id"],
            "fields": {
                "id": {"type": "string"},
                "email": {"type": "string", "pattern": ".+@.+", "unique": True},
            },
        },
    }
    for omitted in ("orders.placed_at", "`multipleOf`", "nullValues", "no-refunds"):
        assert omitted in printed


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("a.json", '{"properties": {"id": {"type": "int"}}}', "/properties/id/type"),
        (
            "a.json",
            '{"properties": {"n": {"type": "number", "minimum": 2, "maximum": 1}}}',
            "contradicts itself",
        ),
        (
            "a.json",
            '{"$defs": {"A": {"properties": {"id": {"type": "int"}}}}}',
            "/$defs/A/properties/id/type",
        ),
        ("a.yaml", ODCS.replace("v3.1.0", "v2.2.2"), "version 3"),
        ("a.yaml", ODCS.replace("required: true", "required: [1]"), "required"),
    ],
)
def test_a_faulty_schema_is_refused(gate, write, name, text, complaint):
    run = gate("new", "shop", "--from", write(name, text))

    assert (run.status, complaint in run.err) == (2, True), run.err


def test_a_list_may_hold_null_and_yaml_may_capitalise_a_boolean(draft, write):
    schema = """
    title: Post
    additionalProperties: False
    properties:
      tags: {type: array, items: {type: [string, "null"]}}
    """

    tables, printed = draft(write("post.yaml", schema))

    assert tables["Post"] == {"closed": True, "fields": {"tags": {"type": "array"}}}
    assert "an item may be null: Post.tags" in printed


def test_a_schema_in_a_code_page(gate, tmp_path):
    (tmp_path / "town.json").write_text('{"properties": {"name": {"enum": ["Köln"]}}}', "cp1252")

    assert gate("new", "shop", "--from", "town.json", "--encoding", "cp1252").status == 0
    assert read_tables(tmp_path / "gate/contracts/shop")["town"].declared["name"].enum == ("Köln",)
