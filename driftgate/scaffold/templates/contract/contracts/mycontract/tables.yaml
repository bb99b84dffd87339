# Each rule here is a clause, which lint, audit and migrate enforce. `driftgate clauses mycontract` lists them.
version: 2
tables:
  - name: mycontract
    key: [id]
    # What your code calls such a record.
    types: [MycontractRecord]
    fields:
      id: {type: string}
      name: {type: string, required: true}
      status: {enum: [open, closed], map: {done: closed}}
      createdAt: {time: utc}
      oldName: {retired: true, moved_to: name}
