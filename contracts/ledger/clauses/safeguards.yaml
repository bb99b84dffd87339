# What the reference adds for safety. A ledger that does otherwise is warned, and fails only with --strict.
- id: ledger.other-error-codes
  level: should
  statement: >-
    Where the contract names no code, a refusal is VALIDATION_ERROR (status 6) for bad input, NOT_FOUND (11) for what is
    not there, PATH_TRAVERSAL (2), FETCH_ERROR or STORAGE_ERROR (12), or DATABASE_ERROR (3).
  reason: A caller that can tell its own mistake from an outage knows whether to try again.
  remedy: Give each kind of failure its code, in every tool.

- id: ledger.input-validation
  level: should
  statement: >-
    A tool refuses an empty required text, a number out of range, a malformed hash, path or URI, options that
    contradict each other, and a name that two users claim.
  reason: What is accepted is stored for good, and an option that is silently ignored does something else than was asked.
  remedy: Check the arguments before the first write.

- id: ledger.row-columns
  level: should
  statement: >-
    Rows have the reference's columns for what the contract leaves unnamed, such as author_raw, ts, message and
    display_name. An author who is a known account is recorded as that account's user.
  reason: Queries and reports can then be shared between ledgers.
  remedy: Rename the columns, or map them in the adapter's `rows`.

- id: ledger.exact-replies
  level: should
  statement: >-
    A reply says no more and no less than what happened. A row that did not change is not counted as updated, an error
    names its record, and what could not be checked is neither valid nor missing.
  reason: Scheduled jobs are judged by their counts, and nobody looks further while those seem right.
  remedy: Count from what was written, not from what was tried.

- id: ledger.lenient-addresses
  level: should
  statement: >-
    Every tool finds content that a row names untidily or indirectly: by another spelling of its key or file URI, by a
    web address that ends in its key, by an evidence URI, or by a patch's current or legacy path.
  reason: Other programs write rows too, and a tool that misreads one reports a loss or causes one.
  remedy: Resolve addresses in one function that reading, verifying, migrating and collecting garbage all use.

- id: ledger.patch-format
  level: should
  statement: >-
    A commit's patch is a unified diff with git's headers, and a diffstat gives each file's counts. A blob whose diff
    GitLab cut short says so in meta_json, and the reply counts it.
  reason: >-
    GitLab sends bare hunks. It also leaves out large files and stops at a limit of files, often with no sign but the
    commit's own line counts.
  remedy: Add the headers, and compare the lines of the diff with the commit's stats.

- id: ledger.sync-safeguards
  level: should
  statement: >-
    A sync leaves no gap behind it. A narrowed run does not hide what it left out from later runs, a failure holds up
    nothing else, and an unusable cursor or an unknown ref stops the sync. Another program's cursor keeps its shape, and
    its rows their metadata.
  reason: A sync that reports success is believed, and nothing else would bring the missing records back.
  remedy: Move a watermark only past what was seen, and check that a ref exists when GitLab lists nothing for it.

- id: ledger.gc-own-database
  level: should
  statement: Garbage collection deletes no orphan when the database names none of the store's files.
  reason: That database is probably new or another ledger's, and by its word every artifact is an orphan.
  remedy: Delete only the old temporary files then, and say why.

- id: ledger.migrate-safeguards
  level: should
  statement: >-
    Migration replaces no different content in the target, copies no artifact whose hash is not its row's, and always
    verifies before it deletes. It keeps a source that a row still points at, and goes on after a failure.
  reason: Until the move is complete, either side may hold the only good copy.
  remedy: Compare hashes before copying and before deleting, and report each artifact that was left.
