# A clause about behaviour, which the case in ../cases checks. The rules of fields are in ../tables.yaml.
- id: mycontract.normalize-keeps-the-name
  level: must
  statement: Normalizing a record moves its oldName to name.
  reason: Older clients still send oldName, and their records would otherwise lose their names.
  remedy: Copy oldName to name when name is missing, and then remove oldName.
