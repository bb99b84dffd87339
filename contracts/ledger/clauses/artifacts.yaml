- id: ledger.materialize-stores-key
  level: must
  statement: >-
    Materializing fetches the patch of each blob that has no uri, up to batch_size, writes it to the artifact store, and
    records its size and its artifact key, with no scheme. A blob whose uri resolves is skipped.
  reason: A key survives a change of back end.
  remedy: Write the content first, and then update the row.

- id: ledger.materialize-checksum-guard
  level: must
  statement: A blob's row is updated only when the fetched content has the SHA-256 that the row records.
  reason: The row is cited as evidence of one exact content, and the source may have changed since.
  remedy: Compare first, and update with the expected hash in the WHERE clause.

- id: ledger.materialize-errors
  level: must
  statement: >-
    Materializing a blob fails with CHECKSUM_MISMATCH when the content differs, and with FETCH_ERROR when it cannot be
    fetched. In a batch such a blob is counted as failed, and the others go on.
  reason: The caller decides what to do about a changed source, and needs to know that it is one.
  remedy: Catch the failure for each blob, and report its code.

- id: ledger.materialize-size-limit
  level: must
  statement: A patch of more than 10 MB is refused with PAYLOAD_TOO_LARGE.
  reason: A vendored tree or a data dump is not a change that anyone reviews.
  remedy: Measure the patch in bytes before writing it.

- id: ledger.materialize-retry
  level: must
  statement: With retry_failed every blob is considered, so one that failed before, or whose content is gone, is fetched.
  reason: Most failures are outages, which pass.
  remedy: Drop the filter on an empty uri when the flag is set.

- id: ledger.artifact-backends
  level: must
  statement: >-
    The local, file and object back ends behave alike. What was written is read back byte for byte, by its key or its
    URI, until it is deleted. Reading or deleting what is not there is NOT_FOUND, unless the delete is forced.
  reason: Rows hold keys, so that a team can change the back end and nothing else. S3 itself deletes a missing key happily.
  remedy: Put the back ends behind one interface, and check for the object before deleting it.

- id: ledger.no-path-traversal
  level: must
  statement: No path leads out of the store's root, whether by `..`, by being absolute, by a backslash or by a symbolic link.
  reason: Paths come from agents and from rows, and the tools run with the rights of a CI job.
  remedy: Refuse with PATH_TRAVERSAL before touching the store, and compare real paths.

- id: ledger.artifact-limits
  level: must
  statement: >-
    A write outside allowed_prefixes is PREFIX_NOT_ALLOWED, and one above the store's size limit is QUOTA_EXCEEDED.
    Neither leaves anything behind.
  reason: They keep an agent to its part of a shared store.
  remedy: Check the normalized key before writing, and count bytes while reading.

- id: ledger.artifact-create-only
  level: must
  statement: Writing to a key that is taken is FILE_EXISTS, and keeps the old content, unless overwrite is set.
  reason: Rows cite an artifact by its hash. Looking first and writing afterwards lets two writers both succeed.
  remedy: Link a finished temporary file into place, or send If-None-Match to S3.

- id: ledger.artifact-checksum
  level: must
  statement: >-
    Writes and reads report the SHA-256 of the bytes. Where a hash is expected and differs, the result is
    CHECKSUM_MISMATCH, and a write stores nothing.
  reason: An ETag is no content hash, and damaged content must not take the place of good.
  remedy: Hash the stream, and compare before publishing it.

- id: ledger.file-flags
  level: must
  statement: >-
    A write takes its content from `file`, a read puts it in `output`, and the views go to `out_dir`. The same rules and
    codes hold as without those.
  reason: Agents hand over large content as files, and a second way in is where a check is forgotten.
  remedy: Turn the file into a stream at the entry point, and share the rest.

- id: ledger.artifact-verify
  level: must
  statement: Verification calls each artifact valid, missing or corrupted, by hashing it, and counts each kind.
  reason: Storage rots quietly, and the ledger holds the hash that shows it.
  remedy: Compare the bytes with the hash of the row that refers to them.

- id: ledger.gc-finds-garbage
  level: must
  statement: >-
    Garbage collection counts unreferenced artifacts older than orphan_days (90), and temporary files older than
    tmp_days (7): those under a tmp/ folder or with .tmp. in their name. It deletes them only when told to.
  reason: A young file may be one whose row is about to be written.
  remedy: Make the dry run the default, and compare each file's age with the limit for its kind.

- id: ledger.gc-keeps-referenced
  level: must
  statement: >-
    Garbage collection never deletes what a patch blob or an attachment refers to, in whatever form of URI, and deletes
    no orphan when it cannot read the database.
  reason: The store may hold the only copy, and a database that cannot be read looks just like one with no references.
  remedy: Turn every URI into a key of the store before comparing.

- id: ledger.migrate-to-keys
  level: must
  statement: >-
    Migration copies artifacts to another back end under the same keys, and is a dry run by default. With update_db, rows
    that point at the source by a physical URI get the artifact key.
  reason: A physical URI would go on pointing at the store that is being retired.
  remedy: Rewrite each row after its artifact is copied.

- id: ledger.migrate-loses-nothing
  level: must
  statement: >-
    Migration deletes a source only when told to, and only once the target has its content. By default it verifies each
    copy, and a row is not pointed at one that fails.
  reason: Until then the source is the only copy that the ledger is known to reach.
  remedy: Copy, read back, commit, and delete last.
