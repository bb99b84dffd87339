- id: ledger.references-resolve
  level: must
  statement: >-
    A revision, a commit and a merge request each belong to a stored repository, and an account and a role profile to a
    stored user.
  reason: The repository is all that says where a change was made, and the user all that says whose it is.
  remedy: Declare the foreign keys. In stored data, restore the row that is missing.

- id: ledger.known-repository
  level: should
  statement: The repository that a sync cursor's key or a patch blob's source_id names is in scm.repos.
  reason: No sync reads such a cursor until a new repository takes the id and skips its history. No such blob can be fetched.
  remedy: Restore the repository, or remove what was left of it.

- id: ledger.stored-provenance
  level: should
  statement: A stored row has created_at, created_by and source, even when it is older than those columns.
  reason: New rows must have them. For an old row nobody may know any more, and a made-up value is worse than none.
  remedy: Fill them in from what you know. A migration never does.
