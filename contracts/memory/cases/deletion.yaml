shared:
  - &create {call: memory.create, with: {type: style, content: Short sentences}, save: m}
  - &delete {call: memory.delete, with: {id: !ref m.id}, expect: !has {deleted: true}}
  - &recall {call: memory.recall, with: {query: Short sentences}, expect: [!has {id: !ref m.id}]}

cases:
  - id: deletion/leaves-a-tombstone
    clause: memory.soft-delete
    description: the row stays, with the time of its deletion
    steps:
      - *create
      - {call: clock.set, with: {now: '2026-01-10T00:00:05Z'}}
      - *delete
      - {call: memory.stored, with: {id: !ref m.id}, expect: !has {content: Short sentences, deleted_at: &then !instant 2026-01-10T00:00:05Z, updated_at: *then, created_at: !instant 2026-01-10T00:00:00Z}}

  - id: deletion/tombstone-is-final
    clause: memory.soft-delete
    description: a second deletion and an update are not found, and change nothing
    steps:
      - *create
      - *delete
      - {call: memory.stored, with: {id: !ref m.id}, save: row}
      - {call: clock.set, with: {now: '2026-01-10T00:00:05Z'}}
      - {call: memory.delete, with: {id: !ref m.id}, error: NOT_FOUND}
      - {call: memory.update, with: {id: !ref m.id, content: x}, error: NOT_FOUND}
      - {call: memory.stored, with: {id: !ref m.id}, expect: !ref row}

  - id: deletion/unknown-memory
    clause: memory.soft-delete
    description: a memory that never was is not found
    steps:
      - {call: memory.delete, with: {id: missing}, error: NOT_FOUND}

  - id: deletion/hidden-from-the-list
    clause: memory.tombstones-hidden
    description: the list and a read by id leave a tombstone out
    steps:
      - *create
      - {call: memory.create, with: {type: style, content: Short sentences}, save: kept}
      - *delete
      - {call: memory.list, expect: &kept [!has {id: !ref kept.id}]}
      - {call: memory.list, with: {type: style}, expect: *kept}
      - {call: memory.get, with: {id: !ref m.id}, error: NOT_FOUND}

  - id: deletion/hidden-from-the-preview
    clause: memory.tombstones-hidden
    description: a tombstone is not injected, and takes no place within the limit
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, confidence: 0.5}, save: kept}
      - {call: clock.set, with: {now: '2026-01-10T00:00:05Z'}}
      - *create
      - *delete
      - {call: memory.preview, with: {limit: 1}, expect: *kept}

  - id: deletion/not-recalled
    clause: memory.recall-skips-tombstones
    description: a memory is recalled until it is deleted
    steps:
      - *create
      - *recall
      - *delete
      - {call: memory.recall, with: {query: Short sentences}, expect: []}

  - id: deletion/vector-remains
    clause: memory.recall-skips-tombstones
    description: a vector that was left behind does not bring it back
    steps:
      - *create
      - {call: memory.create, with: {type: style, content: Short sentences please}, save: kept}
      - *delete
      - {call: memory.plant_vector, with: {id: !ref m.id}}
      - {call: memory.recall, with: {query: Short sentences}, expect: *kept}

  - id: deletion/vector-is-removed
    clause: memory.vector-removed
    description: the vector row goes with the deletion
    steps:
      - *create
      - *recall
      - {call: memory.has_vector, with: {id: !ref m.id}, expect: true}
      - *delete
      - {call: memory.has_vector, with: {id: !ref m.id}, expect: false}
