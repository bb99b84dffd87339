- id: memory.record-shape
  level: must
  statement: >-
    A memory has an id, a type (preference, feedback or style), content, and a project unless it is
    global. Unless others are given, its confidence is 1, its evidence is [] and its metadata is {}.
  reason: Without confidence and evidence, nobody can tell why a memory was injected or how far to trust it.
  remedy: Fill in the defaults when a memory is created, and check replies against the contract's JSON Schemas.

- id: memory.store-schema
  level: must
  statement: >-
    user_memory has the columns confidence, evidence_json, metadata_json, revision and deleted_at, which came with
    schema version 10, and each memory has a value in the first four. schema_version in settings is no longer 9.
  reason: Revisions and tombstones have nowhere to live in an older store, and every read filters on deleted_at.
  remedy: >-
    For version 9, run driftgate migrate, which adds what is missing and moves schema_version in settings to 10.
    A table of another design needs a conversion of your own.

- id: memory.iso-time
  level: must
  statement: >-
    created_at, updated_at and deleted_at are ISO 8601 times. created_at never changes, and updated_at is the time of
    the latest update or of the deletion.
  reason: Lists are ordered by updated_at, and an audit reads the history from these three times.
  remedy: Write toISOString() of one reading of the clock.

- id: memory.confidence-bounds
  level: must
  statement: confidence is a number from 0 to 1, both included. No write stores another value.
  reason: Memories are weighed against each other, so one with a confidence of 80 would outweigh all the rest.
  remedy: Check the range on create and on update, and do not take 0 for a missing value.

- id: memory.stable-json
  level: must
  statement: >-
    evidence_json is a JSON array and metadata_json a JSON object, both in the canonical form of RFC 8785: keys sorted
    by UTF-16 units, arrays in their order, no white space, and numbers as JavaScript prints them.
  reason: Audits hash and compare this text, so equal values must give equal bytes in every language.
  remedy: Serialize with an RFC 8785 library. JSON.stringify and json.dumps keep the order in which keys were added.

- id: memory.origin-from-id
  level: must
  statement: A memory's origin is learned when its id begins with "learned:", and only then. It is never stored.
  reason: A column would be a second source for the same fact, and the two could disagree.
  remedy: Derive origin from the id when a row is read.

- id: memory.partial-update
  level: must
  statement: An update replaces the fields that it gives, empty values included, and keeps all the others.
  reason: Rewording a memory must not erase its evidence, and clearing the evidence must be possible.
  remedy: Test whether a field was given, not whether it is truthy.

- id: memory.revision
  level: must
  statement: revision is a whole number that starts at 1, and grows by one with the deletion and with each update, even one that changes nothing.
  reason: It is the anchor for detecting concurrent edits and for rolling back.
  remedy: Set revision = revision + 1 in the statement that changes the row.

- id: memory.stale-revision
  level: must
  statement: An update or deletion that names a revision other than the current one is refused with CONFLICT, and changes nothing.
  reason: Its author has not seen the latest change, and would overwrite it.
  remedy: Compare the revision in the transaction that writes.

- id: memory.soft-delete
  level: must
  statement: >-
    Deleting a memory keeps its row as a tombstone, with deleted_at and updated_at set to that moment and the next
    revision. No row of user_memory is ever removed. Deleting a tombstone is NOT_FOUND and changes
    nothing, and an update does not bring it back.
  reason: A removed row cannot be traced or recovered, and a repeated request must not move the time of the deletion.
  remedy: Use UPDATE ... SET deleted_at, updated_at, revision WHERE id = ? AND deleted_at IS NULL, never DELETE.

- id: memory.tombstones-hidden
  level: must
  statement: Neither the list, a read by id nor the injection preview shows a deleted memory.
  reason: The user deleted it so that it would stop shaping the assistant's answers.
  remedy: Add deleted_at IS NULL to every read.

- id: memory.scope
  level: must
  statement: >-
    The injection preview and recall draw on the global memories and, for a project, on its own. A project's list has
    its own memories and none of another project's. A list that is narrowed to a type has no other type.
  reason: The style of one book must not leak into another.
  remedy: Filter on project_id IS NULL OR project_id = ?.

- id: memory.recall-skips-tombstones
  level: must
  statement: Recall never returns a deleted memory, even when its vector row remains.
  reason: The vector index is written apart from the row, and can fall behind it.
  remedy: Join each hit to user_memory, and drop those whose deleted_at is set.

- id: memory.vector-removed
  level: should
  statement: Deleting a memory removes its row from user_memory_vec.
  reason: A tombstone's vector takes the place of a live memory among the nearest hits.
  remedy: Delete the vector row along with the soft deletion.
