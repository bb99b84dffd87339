shared:
  - &create {call: memory.create, with: {type: style, content: Short sentences}, save: m}

cases:
  - id: fields/defaults
    clause: memory.record-shape
    description: a new memory is global and certain, with no evidence
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences}, expect: !has {type: style, content: Short sentences, projectId: !one-of [!absent , null], confidence: 1, evidence: [], metadata: {}, deletedAt: !one-of [!absent , null]}, save: m}

  - id: fields/three-types
    clause: memory.record-shape
    description: there are three types and no other
    steps:
      - {call: memory.create, with: {type: preference, content: x}, expect: !has {type: preference}}
      - {call: memory.create, with: {type: feedback, content: x}, expect: !has {type: feedback}}
      - {call: memory.create, with: {type: note, content: x}, error: INVALID_ARGUMENT}
      - *create
      - {call: memory.update, with: {id: !ref m.id, type: note}, error: INVALID_ARGUMENT}

  - id: fields/content-is-needed
    clause: memory.record-shape
    description: a memory without words is refused
    steps:
      - {call: memory.create, with: {type: style, content: ''}, error: INVALID_ARGUMENT}
      - *create
      - {call: memory.update, with: {id: !ref m.id, content: 7}, error: INVALID_ARGUMENT}

  - id: fields/list-by-type
    clause: memory.record-shape
    description: a list can be narrowed to one type
    steps:
      - *create
      - {call: memory.create, with: {type: feedback, content: x}}
      - {call: memory.list, with: {type: style}, expect: [!has {id: !ref m.id}]}

  - id: fields/confidence-at-the-bounds
    clause: memory.confidence-bounds
    description: 0 and 1 are both allowed
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, confidence: 0}, expect: !has {confidence: 0}, save: m}
      - {call: memory.update, with: {id: !ref m.id, confidence: 1}, expect: !has {confidence: 1}}
      - {call: memory.update, with: {id: !ref m.id, confidence: 0}, expect: !has {confidence: 0}}

  - id: fields/confidence-beyond-the-bounds
    clause: memory.confidence-bounds
    description: a new memory just outside the range is refused
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, confidence: -0.001}, error: INVALID_ARGUMENT}
      - {call: memory.create, with: {type: style, content: Short sentences, confidence: 1.001}, error: INVALID_ARGUMENT}
      - {call: memory.list, expect: []}

  - id: fields/confidence-on-update
    clause: memory.confidence-bounds
    description: an update is held to the same range, and to numbers
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, confidence: 0.5}, save: m}
      - {call: memory.update, with: {id: !ref m.id, confidence: -0.001}, error: INVALID_ARGUMENT}
      - {call: memory.update, with: {id: !ref m.id, confidence: 1.001}, error: INVALID_ARGUMENT}
      - {call: memory.update, with: {id: !ref m.id, confidence: true}, error: INVALID_ARGUMENT}
      - {call: memory.update, with: {id: !ref m.id, confidence: '0.7'}, error: INVALID_ARGUMENT}
      - {call: memory.get, with: {id: !ref m.id}, expect: !has {confidence: 0.5, revision: 1}}

  - id: fields/times
    clause: memory.iso-time
    description: an update moves updatedAt alone
    steps:
      - *create
      - {call: clock.set, with: {now: '2026-01-10T00:00:01.234Z'}}
      - {call: memory.update, with: {id: !ref m.id, content: x}, expect: !has {createdAt: !instant 2026-01-10T00:00:00Z, updatedAt: !instant 2026-01-10T00:00:01.234Z}}

  - id: fields/origin-by-prefix
    clause: memory.origin-from-id
    description: only the exact prefix means learned
    steps:
      - {call: memory.origin, with: {id: 'learned:m2'}, expect: learned}
      - {call: memory.origin, with: {id: 'm1'}, expect: manual}
      - {call: memory.origin, with: {id: 'learned-m2'}, expect: manual}
      - {call: memory.origin, with: {id: 'unlearned:m2'}, expect: manual}

  - id: fields/origin-is-not-stored
    clause: memory.origin-from-id
    description: a learned memory has the prefix, and its row has no origin
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, origin: learned}, expect: !has {id: !matching 'learned:.+', origin: learned}, save: m}
      - {call: memory.stored, with: {id: !ref m.id}, expect: !has {origin: !absent }}
      - {call: memory.update, with: {id: !ref m.id, content: x}, expect: !has {origin: learned}}
      - {call: memory.create, with: {type: style, content: Short sentences}, expect: !has {origin: manual}, save: m}

  - id: fields/update-keeps-the-rest
    clause: memory.partial-update
    description: rewording keeps the other fields
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p1, confidence: 0.5, evidence: [r1], metadata: {a: 1}}, save: m}
      - {call: memory.update, with: {id: !ref m.id, content: x}, expect: !has {content: x, type: style, projectId: p1, confidence: 0.5, evidence: [r1], metadata: {a: 1}}}

  - id: fields/update-can-empty
    clause: memory.partial-update
    description: empty values are values, and a null project makes a memory global
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p1, evidence: [r1], metadata: {a: 1}}, save: m}
      - {call: memory.update, with: {id: !ref m.id, projectId: null, evidence: [], metadata: {}}, expect: !has {projectId: !one-of [!absent , null], evidence: [], metadata: {}}}

  - id: fields/scope
    clause: memory.scope
    description: a project sees its own memories and the global ones
    steps:
      - *create
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p1}, save: own}
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p2}, save: other}
      - {call: memory.list, with: {projectId: p1}, expect: &both !unordered [!has {id: !ref m.id}, !has {id: !ref own.id}]}
      - {call: memory.preview, with: {projectId: p1}, expect: *both}
      - {call: memory.list, expect: [!has {id: !ref m.id}]}

  - id: fields/scope-of-recall
    clause: memory.scope
    description: recall does not reach into another project
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p1}, save: m}
      - {call: memory.create, with: {type: style, content: Short sentences, projectId: p2}, save: other}
      - {call: memory.recall, with: {query: Short sentences, projectId: p1}, expect: [!has {id: !ref m.id}]}
      - {call: memory.recall, with: {query: Short sentences}, expect: []}

  - id: fields/origin-may-be-named
    clause: memory.origin-from-id
    description: a memory that is created as manual is manual
    call: memory.create
    with: {type: style, content: x, origin: manual}
    expect: !has {origin: manual}

  - id: fields/project-is-an-id
    clause: memory.record-shape
    description: a number names no project
    call: memory.create
    with: {type: style, content: x, projectId: 7}
    error: INVALID_ARGUMENT

  - id: fields/update-needs-a-field
    clause: memory.partial-update
    description: an update that gives no field is refused, and is no revision
    steps:
      - *create
      - {call: memory.update, with: {id: !ref m.id}, error: INVALID_ARGUMENT}
      - {call: memory.get, with: {id: !ref m.id}, expect: !has {revision: 1}}

  - id: fields/recall-keeps-the-nearest
    clause: memory.scope
    description: with room for one, recall gives the memory that has the query's very words
    steps:
      - {call: memory.create, with: {type: style, content: Short chapters in the past tense}}
      - *create
      - {call: memory.create, with: {type: style, content: Long sentences with many commas}}
      - {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
      - {call: memory.create, with: {type: style, content: Short titles without puns}}
      - {call: memory.recall, with: {query: Short sentences, limit: 1}, expect: [!has {id: !ref m.id}]}
