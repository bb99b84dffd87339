version: 1
tables:
  - name: mycontract
    fields: [id, name, oldName]
    # A store that has a table of this name, or records with these fields, is of this contract.
    marks: [[id, oldName]]
