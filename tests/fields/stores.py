"""The shop's data in each kind of store, with the column types that such a database has."""

import json
import sqlite3
from contextlib import closing

import psycopg

SQLITE = """
CREATE TABLE Customer (CustomerId INTEGER PRIMARY KEY, Email NVARCHAR(60), Fax NVARCHAR(24), Company TEXT);
CREATE TABLE Invoice (
  InvoiceId INTEGER PRIMARY KEY, CustomerId INTEGER, InvoiceDate DATETIME, BillingCountry NVARCHAR(40),
  Total NUMERIC(10,2));
"""
POSTGRES = """
CREATE TYPE country AS ENUM ('US', 'DE', 'USA', 'Germany', 'Narnia');
CREATE TABLE customer (customer_id serial PRIMARY KEY, email varchar(60), fax varchar(24), company text);
CREATE TABLE invoice (
  invoice_id serial PRIMARY KEY, customer_id bigint, invoice_date text, billing_country country,
  total numeric(10,2));
"""
FIELDS = {
    "Customer": ("CustomerId", "Email", "Fax", "Company"),
    "Invoice": ("InvoiceId", "CustomerId", "InvoiceDate", "BillingCountry", "Total"),
}
ROWS = {
    "Customer": [
        (1, "ana@example.com", None, "Acme"),
        (2, "ana@example.com", "+49 30 1", None),
        (3, "nobody", None, None),
        (4, None, None, None),
    ],
    "Invoice": [
        (1, 1, "2026-01-10T14:00:00Z", "US", 1.98),
        (2, 2, "2026-01-10 15:00:00", "USA", 0),
        (3, 9, "2026-07-10T16:00:00.250+02:00", "Germany", 5),
        (4, None, "03/04/2026", "Narnia", -0.01),
        (5, 1, None, None, None),
    ],
}


class Database:
    def __init__(self, location):
        self.location, self.is_sqlite = str(location), "://" not in str(location)

    def _connect(self):
        if self.is_sqlite:
            connection = sqlite3.connect(self.location, isolation_level=None)
            connection.execute("PRAGMA synchronous = off")
            return closing(connection)
        return psycopg.connect(self.location, autocommit=True)

    def run(self, script):
        with self._connect() as connection:
            (connection.executescript if self.is_sqlite else connection.execute)(script)

    def insert(self, table, rows):
        marks = ", ".join(["?" if self.is_sqlite else "%s"] * len(rows[0]))
        with self._connect() as connection:
            connection.cursor().executemany(f"INSERT INTO {table} VALUES ({marks})", rows)

    def select(self, query):
        with self._connect() as connection:
            return connection.execute(query).fetchall()

    def fill(self):
        self.run(SQLITE if self.is_sqlite else POSTGRES)
        for table, rows in ROWS.items():
            self.insert(table, rows)
        return self

    def name(self, pascal, snake):
        return pascal if self.is_sqlite else snake


def export(spell=str):
    tables = {
        table: [dict(zip(map(spell, FIELDS[table]), row, strict=True)) for row in rows]
        for table, rows in ROWS.items()
    }
    return json.dumps(tables, indent=1)


def places(run):
    return sorted((each["clause"].partition(".")[2], each.get("record", "")) for each in run.findings)


def skipped(run):
    return {entry["what"]: entry["why"] for entry in run.json["summary"]["skipped"]}
