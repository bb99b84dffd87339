- id: ledger.provenance
  level: must
  statement: >-
    Every row has created_at (ISO 8601), created_by and source. created_by is the acting user where one is named, and
    source is `tool` unless the caller names another.
  reason: A fact is worth little when nobody can tell who recorded it, when, and through what.
  remedy: Set the three columns in the one place that inserts rows. In stored data, fill them in from what you know.

- id: ledger.idempotency-keys
  level: must
  statement: >-
    No two rows share an idempotency key. The keys are (repo_type, url) for repositories, (repo_id, rev_num or else
    rev_id) for revisions, (repo_id, commit_sha or else commit_id) for commits, mr_id for merge requests, (mr_id,
    source_event_id) for review events, (source_type, source_id, sha256) for patch blobs, (namespace, key) for kv,
    user_id for users and (account_type, account_name) for accounts.
  reason: Agents and schedulers repeat calls freely, and a repeat must not become a second fact.
  remedy: Put a unique index on each key, and update the row that is found. In stored data, merge the copies.

- id: ledger.error-codes
  level: must
  statement: >-
    A tool that succeeds exits with 0. One that fails names an upper-case code, and exits with 2 for PATH_TRAVERSAL and
    PREFIX_NOT_ALLOWED, 6 for VALIDATION_ERROR, 11 for NOT_FOUND, 13 for PERMISSION_DENIED, and 12 for FILE_EXISTS,
    QUOTA_EXCEEDED, CHECKSUM_MISMATCH, PAYLOAD_TOO_LARGE, FETCH_ERROR, URI_NOT_RESOLVABLE and MATERIALIZE_ERROR.
  reason: Scripts branch on the status and agents on the code. Neither reads the message.
  remedy: Map codes to statuses in one table, at the tool's entry point.

- id: ledger.json-replies
  level: must
  statement: A tool that succeeds replies with one JSON object that has `ok` set to true and the keys documented for it.
  reason: The callers are programs, which look up the keys by name.
  remedy: Print the reply alone on standard output, and everything else on standard error.

- id: ledger.no-secrets
  level: should
  statement: No token or password is in a row, a reply or an error, even when it arrives inside a URL.
  reason: Ledgers, and the logs of the jobs that fill them, are read by far more people than the credentials are.
  remedy: Take credentials out of a URL before storing or printing it. Revoke any that were stored.

- id: ledger.identity-sync
  level: must
  statement: >-
    Identity sync writes a user for each user_id, an account for each of the user's svn and git names, and a role
    profile. It counts what it inserted and what it updated, and a repeat inserts nothing.
  reason: People commit under several names, and only a stable user_id joins their work.
  remedy: Upsert users by user_id, and accounts by type and name.

- id: ledger.identity-overrides
  level: must
  statement: A user's local settings replace the repository's field by field, and leave the other fields as they are.
  reason: The repository holds the team's standard, and a developer corrects only what differs.
  remedy: Merge the two by user_id before writing anything.
