- id: memory.unique-id
  level: must
  statement: No two memories share an id, tombstones included.
  reason: An update, a deletion and a vector all find a memory by its id, and would find either of the two.
  remedy: Give one of them a new id, or remove the copy. Only someone who knows the data can say which.

- id: memory.active-indexes
  level: should
  statement: user_memory has the indexes idx_user_memory_scope_active_updated and idx_user_memory_type_active_updated.
  reason: Every list filters on deleted_at and orders by updated_at. Without them it is right, but reads every row.
  remedy: Run `driftgate migrate`, which creates them along with the columns of version 10.
