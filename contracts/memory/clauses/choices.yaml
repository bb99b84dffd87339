- id: memory.error-codes
  level: should
  statement: >-
    A request with a bad value is refused with INVALID_ARGUMENT, and one for a memory that is missing or deleted with
    NOT_FOUND.
  reason: With these codes a client can tell its own mistake from a memory that is gone, and both from a crash.
  remedy: Give each refusal its code, or translate your own codes in the adapter.

- id: memory.refuses-bad-writes
  level: should
  statement: >-
    A write is refused, not corrected or ignored, when it has an unknown type, blank content, a confidence outside 0
    to 1, a value of the wrong kind or text that cannot be stored. So is an update with no field, or of a tombstone.
  reason: Clamping 80 to 1 would hide that a caller meant a percentage, and an ignored write looks like a saved one.
  remedy: Check each field on create and on update, before anything is written.

- id: memory.as-documented
  level: should
  statement: >-
    Replies and rows fit the contract's JSON Schemas, with times to the millisecond and content as it was written. A
    new memory may be marked as learned, any other is manual, and an update may move a memory to another project.
    JSON values may be nested 120 levels deep.
  reason: Clients that are written against one implementation then work with the next.
  remedy: Follow the schemas and the table of operations on the contract's page.

- id: memory.selection
  level: should
  statement: >-
    The list and the preview hold every global memory and the project's own, up to the limit, which is 20 for the
    preview and 10 for recall unless it is given. The preview keeps the project's own first, and then the more
    certain. Recall keeps the nearest. A tombstone takes no place, and a limit below 1 is refused.
  reason: The list then shows the user what a prompt can draw on, and a prompt gets as much as it has room for.
  remedy: Filter on deleted_at IS NULL AND (project_id IS NULL OR project_id = ?), and apply the limit afterwards.
