"""A contract that is nothing but its declaration."""

SHOP = """\
version: 2
tables:
  - name: Invoice
    key: [InvoiceId]
    types: [Invoice, InvoiceRow]
    fields:
      InvoiceId: {type: integer}
      CustomerId: {references: Customer}
      InvoiceDate: {time: utc, required: true}
      BillingCountry: {enum: [US, DE], map: {USA: US, Germany: DE}}
      Total: {minimum: 0}
  - name: Customer
    key: [CustomerId]
    fields:
      Email: {required: true, unique: true, pattern: '[^@]+@[^@]+'}
      FaxNumber: {}
      Fax: {retired: true, moved_to: FaxNumber}
"""


def one_table(fields, table=""):
    """The declaration of a table `things`. The first of `fields` is on line 5, if `table` is empty."""
    lines = [*table.splitlines(), "fields:", *(f"  {line}" for line in fields.splitlines())]
    return "version: 2\ntables:\n  - name: things\n" + "".join(f"    {line}\n" for line in lines)
