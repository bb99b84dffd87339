version: 2
tables:
  - name: Invoice
    key: [InvoiceId]
    types: [Invoice, InvoiceRow, Bill]
    fields:
      InvoiceId: {type: integer}
      CustomerId: {references: Customer}
      InvoiceDate: {time: utc, required: true}
      DueDay: {time: date}
      PostedAt: {time: sql}
      MailedAt: {time: sql-offset}
      VoidedAt: {time: epoch-s}
      PaidAt: {time: epoch-ms}
      BillingCountry: {enum: [US, DE], map: {USA: US, Germany: DE}}
      Status: {enum: [open, paid]}
      Total: {type: number, minimum: 0, maximum: 10000}
  - name: Customer
    key: [CustomerId]
    fields:
      Email: {required: true, unique: true, pattern: '[^@]+@[^@]+'}
      FaxNumber: {}
      Fax: {retired: true, moved_to: FaxNumber}
      Status: {enum: [active, gone]}
