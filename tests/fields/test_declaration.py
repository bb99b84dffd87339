"""Reading tables.yaml, and the clauses that come from it."""

import pytest

from driftgate.errors import GateError
from tests.fields.shop import SHOP, one_table

CLAUSE = "- {id: %s, level: should, statement: Ours., reason: Because., remedy: Mend it.}\n"


def test_each_rule_gets_a_readable_clause(declare):
    assert {clause.id: clause.statement for clause in declare().clauses.values()} == {
        "shop.invoice-exists": "The store has the table Invoice.",
        "shop.invoice-key": "Each record of Invoice has InvoiceId, and no two have the same.",
        "shop.invoice-invoice-id-type": "Invoice.InvoiceId is a whole number.",
        "shop.invoice-customer-id-references": "Invoice.CustomerId is the key of a record of Customer.",
        "shop.invoice-invoice-date-time": "Invoice.InvoiceDate is a real time as YYYY-MM-DDTHH:mm:ssZ.",
        "shop.invoice-invoice-date-required": "Invoice.InvoiceDate is neither absent nor null.",
        "shop.invoice-billing-country-enum": "Invoice.BillingCountry is US or DE.",
        "shop.invoice-total-minimum": "Invoice.Total is a number of at least 0.",
        "shop.customer-exists": "The store has the table Customer.",
        "shop.customer-key": "Each record of Customer has CustomerId, and no two have the same.",
        "shop.customer-email-pattern": "Customer.Email is text that matches [^@]+@[^@]+.",
        "shop.customer-email-required": "Customer.Email is neither absent nor null.",
        "shop.customer-email-unique": "No two records of Customer have the same Email.",
        "shop.customer-fax-retired": "Customer.Fax is retired: it holds no value, and no code uses it.",
    }


def test_ids_outlast_other_rules_other_values_and_another_spelling(declare):
    before = set(declare().clauses)
    edited = SHOP.replace("BillingCountry", "billing_country").replace("[US, DE]", "[US, DE, FR]")
    after = declare(edited.replace("    fields:\n", "    fields:\n      Note: {type: string}\n")).clauses
    assert set(after) - before == {"shop.invoice-note-type", "shop.customer-note-type"}
    assert before < set(after)


def test_the_nearest_clause_wins_and_off_leaves_a_rule_out(declare, write):
    write("contracts/shop/clauses/ours.yaml", "".join(CLAUSE % f"shop.{name}" for name in "abc"))
    fields = (
        "x: {type: string, required: true}\ny: {type: string, clause: shop.b}\nz: {type: object, clause: off}"
    )
    contract = declare(one_table(fields, "optional: true\nclause: {type: shop.a}") + "clause: shop.c\n")
    table = contract.tables["things"]
    assert {(rule.path, rule.kind): rule.clause for rule in table.all_rules()} == {
        ("x", "type"): "shop.a",
        ("x", "required"): "shop.c",
        ("y", "type"): "shop.b",
    }
    assert table.json == ("z",)


def test_a_written_clause_replaces_the_derived_one_of_its_id(declare, write):
    write("contracts/shop/clauses/ours.yaml", CLAUSE % "shop.customer-fax-retired")
    assert declare().clauses["shop.customer-fax-retired"].severity == "warning"


def test_two_rules_that_come_to_one_id_share_its_clause(declare):
    tables = one_table("LineId: {type: integer}") + "  - {name: ThingsLine, fields: {Id: {type: string}}}\n"
    statement = declare(tables).clauses["shop.things-line-id-type"].statement
    assert statement == "things.LineId is a whole number. ThingsLine.Id is text."


@pytest.mark.parametrize(
    ("old", "new", "line", "hint"),
    [
        ("required: true}", "requierd: true}", 9, "did you mean required?"),
        ("type: integer", "type: int", 7, "did you mean integer?"),
        ("time: utc", "time: UTC", 9, "did you mean utc?"),
        ("minimum: 0", "min: 0", 11, "did you mean minimum?"),
        ("minimum: 0", "minimum: none", 11, "correct its value"),
        ("minimum: 0", "minimum: 5, maximum: 0", 11, "swap them"),
        ("references: Customer", "references: Customers", 8, "did you mean Customer?"),
        ("moved_to: FaxNumber", "moved_to: FaxNumbr", 17, "did you mean FaxNumber?"),
        ("retired: true, ", "", 17, "add retired"),
        ("retired: true", "retired: true, required: true", 17, "remove one"),
        ("USA: US", "USA: USS", 10, "did you mean US?"),
        ("USA: US", "DE: US", 10, "straight to its final one"),
        ("[US, DE]", "[US, DE, null]", 10, "leave null out"),
        ("type: integer", "type: float", 7, "did you mean number?"),
        ("time: utc", "type: datetime", 9, "`time`"),
        ("time: utc", "time: true", 9, "choose from local, utc"),
        ("time: utc", "time: utc, minimum: 0", 9, "remove minimum"),
        ("type: integer", "type: integer, items: {type: string}", 7, "remove items"),
        ("type: integer", "primary_key: true", 7, "beside `name`"),
        ("type: integer", "nullable: false", 7, "`required: true`"),
        ("'[^@]+@[^@]+'", r'"\d+"', 15, "single quotes"),
        ("enum: [US, DE]", "type: integer, enum: [US, DE]", 10, "correct one of the two"),
        ("time: utc", "time: epoch-ms, type: string", 9, "remove the type"),
        ("'[^@]+@[^@]+'", "'[^@+'", 15, "correct it"),
        ("key: [InvoiceId]", "key: [InvoceId]", 4, "did you mean InvoiceId?"),
        ("    key: [CustomerId]\n", "", 8, "give Customer such a `key`"),
        ("types:", "typs:", 5, "did you mean types?"),
        ("types: [Invoice, InvoiceRow]", "unique: [[Totl]]", 5, "did you mean Total?"),
        ("FaxNumber: {}", "FaxNumber: string", 16, "{type: string}"),
        ("FaxNumber: {}", "FaxNumber: {}\n      fax_number: {}", 17, "keep one"),
        ("FaxNumber: {}", "FaxNumber: {fields: {a: {unique: true}}}", 16, "Python"),
        ("name: Customer", "name: invoice", 12, "merge the two"),
        ("minimum: 0", "minimum: 0, clause: shop.invoice-kye", 11, "did you mean shop.invoice-key?"),
        ("version: 2", "version: 3", 1, "upgrade driftgate"),
        ("version: 2", "version: 1", 6, "version: 2"),
    ],
)
def test_a_mistake_is_refused_with_its_line_and_a_next_step(declare, old, new, line, hint):
    with pytest.raises(GateError) as refusal:
        _ = declare(SHOP.replace(old, new, 1)).clauses
    assert f"tables.yaml:{line}: " in refusal.value.cause
    assert hint in refusal.value.hint


@pytest.mark.parametrize("text", ["", "[]", "version: 2", "version: 2\ntables: 3", "version: 2\ntables: [a]"])
def test_a_file_of_another_shape_is_refused(declare, text):
    with pytest.raises(GateError, match=r"tables\.yaml:\d"):
        _ = declare(text).tables


def test_a_key_needs_no_entry_among_the_fields(declare):
    table = declare(one_table("Country: {}\nline1: {}", "key: [CountryId, line1, line2]")).tables["things"]
    assert set(table.fields) == {"Country", "CountryId", "line1", "line2"}


def test_version_1_loads_and_states_no_rule(declare):
    contract = declare("version: 1\ntables:\n  - {name: notes, fields: [id, labels], json: [labels]}\n")
    table = contract.tables["notes"]
    assert (table.key, table.fields, table.json) == (("id",), ("id", "labels"), ("labels",))
    assert contract.clauses == {}


def test_extra_fields_must_name_a_table(gate, declare):
    declare(settings='[extra_fields]\nInvoices = ["archived"]')
    run = gate("clauses")
    assert run.status == 2
    assert "did you mean Invoice?" in run.err
