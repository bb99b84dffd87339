- id: driftgate.record-is-object
  level: must
  statement: Every record of a table is a JSON object.
  reason: A null, a number or a string among the records has no fields to check, and breaks most readers.
  remedy: Remove it, or restore the record that belonged there. A migration leaves it as it is.
