- id: mycontract.no-old-name
  level: must
  statement: A record has name, never oldName.
  reason: Two fields that hold the same fact come to disagree.
  remedy: Use name. `driftgate migrate` moves stored values.
