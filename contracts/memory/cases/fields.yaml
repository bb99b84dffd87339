shared:
  - &style {type: style, content: Short sentences}
  - &create {call: memory.create, with: *style, save: m}
  - &m {id: !ref m.id}
  - &unset !one-of [!absent , null]
  - &refused {error: INVALID_ARGUMENT, clause: memory.refuses-bad-writes}

cases:
  - id: fields/defaults
    clause: memory.record-shape
    description: a new memory is global and certain, with no evidence
    call: memory.create
    with: *style
    expect: !has {<<: *style, projectId: *unset, confidence: 1, evidence: [], metadata: {}, deletedAt: *unset}

  - id: fields/three-types
    clause: memory.record-shape
    description: there are three types and no other
    steps:
      - {call: memory.create, with: {type: preference, content: x}, expect: !has {type: preference}}
      - {call: memory.create, with: {type: feedback, content: x}, expect: !has {type: feedback}}
      - {call: memory.create, with: {type: note, content: x}, attempt: true, expect: &typed !has {type: !one-of [preference, feedback, style]}}
      - {call: memory.create, with: {type: Style, content: x}, attempt: true, expect: *typed}
      - {call: memory.create, with: {type: note, content: x}, <<: *refused}

  - id: fields/three-types-on-update
    clause: memory.record-shape
    description: an update cannot give another type either
    steps:
      - *create
      - {call: memory.update, with: {<<: *m, type: note}, attempt: true, expect: *typed}
      - {call: memory.update, with: {<<: *m, type: note}, <<: *refused}

  - id: fields/content-is-needed
    clause: memory.refuses-bad-writes
    description: a memory without words is refused
    steps:
      - {call: memory.create, with: {type: style, content: ''}, error: INVALID_ARGUMENT}
      - *create
      - {call: memory.update, with: {<<: *m, content: 7}, error: INVALID_ARGUMENT}

  - id: fields/project-is-an-id
    clause: memory.refuses-bad-writes
    description: a number names no project
    call: memory.create
    with: {<<: *style, projectId: 7}
    error: INVALID_ARGUMENT

  - id: fields/content-is-verbatim
    clause: memory.as-documented
    description: the white space around the words is kept
    call: memory.create
    with: {type: style, content: " No 😀 \n"}
    expect: !has {content: " No 😀 \n"}

  - id: fields/confidence-at-the-bounds
    clause: memory.confidence-bounds
    description: 0 and 1 are both allowed
    steps:
      - {call: memory.create, with: {<<: *style, confidence: 0}, expect: !has {confidence: 0}, save: m}
      - {call: memory.update, with: {<<: *m, confidence: 1}, expect: !has {confidence: 1}}
      - {call: memory.update, with: {<<: *m, confidence: 0}, expect: !has {confidence: 0}}

  - id: fields/times
    clause: memory.iso-time
    description: an update moves updatedAt alone
    steps:
      - *create
      - {call: clock.set, with: {now: '2026-01-10T00:00:01Z'}}
      - {call: memory.update, with: {<<: *m, content: x}, expect: !has {createdAt: !instant 2026-01-10T00:00:00Z, updatedAt: !instant 2026-01-10T00:00:01Z}}
      - {call: clock.set, with: {now: '2039-01-10T00:00:01.234Z'}}
      - {call: memory.update, with: {<<: *m, content: y}, should: {memory.as-documented: !has {updatedAt: !instant 2039-01-10T00:00:01.234Z}}}

  - id: fields/origin-by-prefix
    clause: memory.origin-from-id
    description: only the exact prefix means learned
    steps:
      - {call: memory.origin, with: {id: 'learned:m2'}, expect: learned}
      - {call: memory.origin, with: {id: 'learned:p1:3f2b8c1e-5d4a-4c6b-9e7f-0a1b2c3d4e5f'}, expect: learned}
      - {call: memory.origin, with: {id: 'm1'}, expect: &other !none-of [learned], should: {memory.as-documented: manual}}
      - {call: memory.origin, with: {id: 'learned-m2'}, expect: *other}
      - {call: memory.origin, with: {id: 'unlearned:m2'}, expect: *other}

  - id: fields/origin-is-not-stored
    clause: memory.origin-from-id
    description: the row of a learned memory has no origin
    steps:
      - {call: memory.create, with: {<<: *style, origin: learned}, save: m}
      - {call: memory.stored, with: *m, expect: !has {origin: !absent }}

  - id: fields/origin-may-be-named
    clause: memory.as-documented
    description: a new memory is manual unless it is marked as learned
    steps:
      - {call: memory.create, with: *style, expect: !has {origin: manual}}
      - {call: memory.create, with: {<<: *style, origin: manual}, expect: !has {origin: manual}}
      - {call: memory.create, with: {<<: *style, origin: learned}, expect: !has {id: !matching 'learned:.+', origin: learned}}

  - id: fields/update-keeps-the-rest
    clause: memory.partial-update
    description: rewording keeps the other fields
    steps:
      - &full {call: memory.create, with: &all {<<: *style, projectId: p1, confidence: 0.5, evidence: [{runId: r1}], metadata: {a: 1}}, save: m}
      - {call: memory.update, with: {<<: *m, content: x}, expect: !has {<<: *all, content: x}}

  - id: fields/update-can-empty
    clause: memory.partial-update
    description: empty values are values
    steps:
      - *full
      - {call: memory.update, with: {<<: *m, evidence: [], metadata: {}}, expect: !has {<<: *all, evidence: [], metadata: {}}}

  - id: fields/update-can-move
    clause: memory.as-documented
    description: an update moves a memory to another project, and a null project makes it global
    steps:
      - *full
      - {call: memory.update, with: {<<: *m, projectId: p2}, expect: !has {projectId: p2}}
      - {call: memory.update, with: {<<: *m, projectId: null}, expect: !has {projectId: *unset}}

  - id: fields/update-needs-a-field
    clause: memory.refuses-bad-writes
    description: an update that gives no field is refused, and is no revision
    steps:
      - *create
      - {call: memory.update, with: *m, error: INVALID_ARGUMENT}
      - {call: memory.update, with: {<<: *m, content: x}, expect: !has {revision: 2}}
