shared:
  - &style {type: style, content: Short sentences}
  - &three
    - {call: memory.create, with: {type: style, content: Short sentences everywhere}, save: global}
    - {call: memory.create, with: {<<: *style, projectId: novel}, save: own}
    - {call: memory.create, with: {<<: *style, projectId: Novel}}
    - {call: memory.create, with: {<<: *style, projectId: novel-2}}
  - &global !has {id: !ref global.id}
  - &own !has {id: !ref own.id}
  - &both !unordered [*global, *own]

cases:
  - id: fields/scope
    clause: memory.scope
    description: a project lists its own memories, and none of a project with a like name
    steps:
      - *three
      - {call: memory.list, with: {projectId: novel}, expect: &listed !one-of [[*own], *both], should: {memory.selection: *both}}
      - {call: memory.list, with: {projectId: novel, type: style}, expect: *listed}
      - {call: memory.list, expect: !includes [*global], should: {memory.selection: [*global]}}

  - id: fields/scope-of-the-preview
    clause: memory.scope
    description: a prompt gets the global memories and its own project's
    steps:
      - *three
      - {call: memory.preview, with: {projectId: novel}, expect: *both}
      - {call: memory.preview, with: {projectId: novel, limit: 5}, expect: *both}
      - {call: memory.preview, expect: [*global]}

  - id: fields/scope-of-recall
    clause: memory.scope
    description: recall reaches the global memories, and no other project's
    steps:
      - *three
      - {call: memory.recall, with: {query: Short sentences, projectId: novel}, expect: *listed}
      - {call: memory.recall, with: {query: Short sentences everywhere, projectId: essay}, expect: [*global]}
      - {call: memory.recall, with: {query: Short sentences everywhere}, expect: [*global]}

  - id: fields/list-by-type
    clause: memory.scope
    description: a list can be narrowed to one type, in a project too
    steps:
      - {call: memory.create, with: *style, save: global}
      - {call: memory.create, with: {type: feedback, content: x}}
      - {call: memory.list, with: {type: style}, expect: [*global]}
      - {call: memory.create, with: {type: preference, content: y, projectId: novel}, save: own}
      - {call: memory.create, with: {type: feedback, content: z, projectId: novel}}
      - {call: memory.list, with: {type: preference, projectId: novel}, expect: [*own]}

  - id: fields/recall-keeps-the-nearest
    clause: memory.selection
    description: with room for one, recall gives the memory that has the query's very words
    steps:
      - {call: memory.create, with: {type: style, content: Short chapters in the past tense}}
      - {call: memory.create, with: *style, save: own}
      - {call: memory.create, with: {type: style, content: Long sentences with many commas}}
      - {call: clock.set, with: {now: 2026-01-10T01:00:00Z}, optional: true}
      - {call: memory.create, with: {type: style, content: Short titles without puns}}
      - {call: memory.recall, with: {query: Short sentences, limit: 1}, expect: [*own]}

  - id: fields/recall-reads-vowel-signs
    clause: memory.selection
    description: two Hindi words that differ only in where their vowel signs stand are told apart
    steps:
      - {call: memory.create, with: {type: style, content: किताब}, save: own}
      - {call: memory.create, with: {type: style, content: कातिब}, save: other}
      - {call: memory.recall, with: {query: किताब, limit: 1}, expect: [*own]}
      - {call: memory.recall, with: {query: कातिब, limit: 1}, expect: [!has {id: !ref other.id}]}

  - id: fields/preview-keeps-the-most-fitting
    clause: memory.selection
    description: with little room, the project's own come before the global ones, and then the more certain
    steps:
      - {call: memory.create, with: *style}
      - {call: memory.create, with: {<<: *style, projectId: novel, confidence: 0.5}}
      - {call: memory.create, with: {<<: *style, projectId: novel, confidence: 0.8}, save: own}
      - {call: memory.preview, with: {projectId: novel, limit: 1}, expect: [*own]}

  - id: fields/limit-is-positive
    clause: memory.selection
    description: a limit of 0 is refused, not taken for no limit
    call: memory.preview
    with: {limit: 0}
    error: INVALID_ARGUMENT
