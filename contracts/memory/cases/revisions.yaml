shared:
  - &create {call: memory.create, with: {type: style, content: Short sentences}, save: m}

cases:
  - id: revisions/counts-from-one
    clause: memory.revision
    description: each update adds one
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences}, expect: !has {revision: 1}, save: m}
      - {call: memory.update, with: {id: !ref m.id, content: x}, expect: !has {revision: 2}}
      - {call: memory.update, with: {id: !ref m.id, confidence: 0.5, revision: 2}, expect: !has {revision: 3}}

  - id: revisions/every-update-counts
    clause: memory.revision
    description: an update of any one field adds one, and so does one that changes nothing
    steps:
      - *create
      - {call: memory.update, with: {id: !ref m.id, metadata: {a: 1}}, expect: !has {revision: 2}}
      - {call: memory.update, with: {id: !ref m.id, evidence: [{runId: r1}]}, expect: !has {revision: 3}}
      - {call: memory.update, with: {id: !ref m.id, type: feedback}, expect: !has {revision: 4}}
      - {call: memory.update, with: {id: !ref m.id, content: Short sentences}, expect: !has {revision: 5}}

  - id: revisions/deletion-counts
    clause: memory.revision
    description: the deletion adds one
    steps:
      - *create
      - {call: memory.delete, with: {id: !ref m.id}}
      - {call: memory.stored, with: {id: !ref m.id}, expect: !has {revision: 2}}

  - id: revisions/stale-update
    clause: memory.stale-revision
    description: an older, a newer and a zero revision all conflict, even when the write would change nothing
    steps:
      - *create
      - {call: memory.update, with: {id: !ref m.id, content: x, revision: 1}}
      - {call: memory.update, with: {id: !ref m.id, content: y, revision: 1}, error: CONFLICT}
      - {call: memory.update, with: {id: !ref m.id, content: y, revision: 3}, error: CONFLICT}
      - {call: memory.update, with: {id: !ref m.id, content: y, revision: 0}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: memory.update, with: {id: !ref m.id, content: x, revision: 1}, error: CONFLICT}
      - {call: memory.update, with: {id: !ref m.id, confidence: 0.5}, expect: !has {content: x, revision: 3}}

  - id: revisions/stale-deletion
    clause: memory.stale-revision
    description: a deletion needs the current revision, if it names one
    steps:
      - *create
      - {call: memory.update, with: {id: !ref m.id, content: x}}
      - {call: memory.delete, with: {id: !ref m.id, revision: 1}, error: CONFLICT}
      - {call: memory.delete, with: {id: !ref m.id, revision: 3}, error: CONFLICT}
      - {call: memory.delete, with: {id: !ref m.id, revision: 2}, expect: !any }
