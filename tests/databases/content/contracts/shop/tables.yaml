version: 1
tables:
  - name: sales.order_lines
    aliases: [order_lines]
    key: [orderId, line]
    fields: [price, count, total, rating, memo, legacyTotal, state, placedAt, rawJson]
    spellings: {order_no: orderId}
    json: [extras]
    marks: [[price, count]]
  - name: settings
    key: [key]
    fields: [value]
  - name: sales.receipts
    fields: [orderId, total, isFree]
    json: [detail]
