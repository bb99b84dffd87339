shared:
  - &style {type: style, content: Short sentences}
  - &create {call: memory.create, with: *style, save: m}
  - &create-another {call: memory.create, with: *style, save: kept}
  - &in-project
    - {call: memory.create, with: {<<: *style, projectId: p1}, save: kept}
    - {call: memory.create, with: {<<: *style, projectId: p1, origin: learned}, save: m}
  - &delete {call: memory.delete, with: {id: !ref m.id}}
  - &later {call: clock.set, with: {now: '2026-01-10T00:00:05Z'}}
  - &row {call: memory.stored, with: {id: !ref m.id}}
  - &query {query: Short sentences}
  - &recall {call: memory.recall, with: *query, expect: [!has {id: !ref m.id}]}
  - &kept [!has {id: !ref kept.id}]

cases:
  - id: deletion/leaves-a-tombstone
    clause: memory.soft-delete
    description: the row stays whole, with the time of its deletion
    steps:
      - {call: memory.create, with: {<<: *style, projectId: p1, confidence: 0.5, evidence: [{runId: r1}], metadata: {a: 1}}, save: m}
      - *later
      - {<<: *delete, should: {memory.as-documented: !has {deleted: true}}}
      - <<: *row
        expect: !has
          <<: *style
          project_id: p1
          confidence: 0.5
          evidence_json: !json-text [{runId: r1}]
          metadata_json: !json-text {a: 1}
          deleted_at: &then !instant 2026-01-10T00:00:05Z
          updated_at: *then
          created_at: !instant 2026-01-10T00:00:00Z

  - id: deletion/twice-is-not-found
    clause: memory.soft-delete
    description: a second deletion is not found, whichever revision it names
    steps:
      - *create
      - *delete
      - {<<: *delete, error: NOT_FOUND}
      - {call: memory.delete, with: {id: !ref m.id, revision: 2}, error: NOT_FOUND}

  - id: deletion/tombstone-is-final
    clause: memory.soft-delete
    description: neither a second deletion nor the same words again change a tombstone
    steps:
      - *create
      - *delete
      - {<<: *row, save: row}
      - *later
      - {<<: *delete, attempt: true}
      - *create-another
      - {<<: *row, expect: !ref row}

  - id: deletion/update-does-not-restore
    clause: memory.soft-delete
    description: an update does not bring a deleted memory back
    steps:
      - *create
      - *delete
      - &reword {call: memory.update, with: {id: !ref m.id, content: x}, attempt: true}
      - {call: memory.list, expect: []}
      - {<<: *reword, attempt: false, error: NOT_FOUND, clause: memory.refuses-bad-writes}

  - id: deletion/unknown-memory
    clause: memory.soft-delete
    description: a memory that never was is not deleted
    steps:
      - {call: memory.delete, with: &missing {id: 3f2b8c1e-5d4a-4c6b-9e7f-0a1b2c3d4e5f}, attempt: true, expect: !none-of [!has {deleted: true}]}
      - {call: memory.delete, with: *missing, error: NOT_FOUND, clause: memory.error-codes}

  - id: deletion/hidden-from-the-list
    clause: memory.tombstones-hidden
    description: the list leaves a tombstone out, also when it is narrowed to a type
    steps:
      - *create
      - *create-another
      - *delete
      - {call: memory.list, expect: *kept}
      - {call: memory.list, with: {type: style}, expect: *kept}

  - id: deletion/hidden-from-a-projects-list
    clause: memory.tombstones-hidden
    description: a project's list has neither its own tombstones nor the global ones
    steps:
      - &two-tombstones [*create, *delete, *in-project, *delete]
      - {call: memory.list, with: {projectId: p1}, expect: *kept}
      - {call: memory.list, with: {projectId: p1, type: style}, expect: *kept}

  - id: deletion/hidden-from-a-read
    clause: memory.tombstones-hidden
    description: a read by id does not give a tombstone
    only_with: [memory.get]
    steps:
      - *create
      - {call: memory.get, with: {id: !ref m.id}, expect: !has {id: !ref m.id}}
      - *delete
      - {call: memory.get, with: {id: !ref m.id}, attempt: true, expect: null}
      - {call: memory.get, with: {id: !ref m.id}, error: NOT_FOUND, clause: memory.error-codes}

  - id: deletion/hidden-from-the-preview
    clause: memory.tombstones-hidden
    description: a memory that was injected before its deletion is not injected afterwards
    steps:
      - *create-another
      - {call: memory.create, with: {type: style, content: No adverbs}, save: m}
      - {call: memory.preview, expect: !includes [!has {id: !ref m.id}]}
      - *delete
      - {call: memory.preview, expect: *kept}

  - id: deletion/hidden-from-a-projects-preview
    clause: memory.tombstones-hidden
    description: a project's preview has no tombstone, with or without a limit
    steps:
      - *two-tombstones
      - {call: memory.preview, with: {projectId: p1}, expect: *kept}
      - {call: memory.preview, with: {projectId: p1, limit: 1}, expect: !each [!has {id: !ref kept.id}], should: {memory.selection: *kept}}

  - id: deletion/takes-no-place
    clause: memory.selection
    description: a tombstone that would come first takes no place within the limit
    steps:
      - {call: memory.create, with: {<<: *style, confidence: 0.5}, save: kept}
      - *later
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
      - {<<: *recall, expect: []}

  - id: deletion/vector-remains
    clause: memory.recall-skips-tombstones
    description: a vector that was left behind does not bring it back
    steps:
      - *create
      - *create-another
      - *delete
      - &plant {call: memory.plant_vector, with: {id: !ref m.id}}
      - {<<: *recall, expect: *kept}
      - {call: memory.preview, optional: true, expect: *kept}

  - id: deletion/vector-remains-in-a-project
    clause: memory.recall-skips-tombstones
    description: nor does it in a project, or under a limit
    steps:
      - [*create, *delete, *plant, *in-project, *delete, *plant]
      - {call: memory.recall, with: {<<: *query, projectId: p1}, expect: *kept}
      - {call: memory.recall, with: {<<: *query, projectId: p1, limit: 1}, expect: !each [!has {id: !ref kept.id}], should: {memory.selection: *kept}}

  - id: deletion/vector-is-removed
    clause: memory.vector-removed
    description: the vector row goes with the deletion, and no other does
    steps:
      - *create
      - *create-another
      - {call: memory.recall, with: *query}
      - {call: memory.has_vector, with: {id: !ref m.id}, expect: true}
      - *delete
      - {call: memory.has_vector, with: {id: !ref m.id}, expect: false}
      - {call: memory.has_vector, with: {id: !ref kept.id}, expect: true}
