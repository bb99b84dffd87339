- id: ledger.watermarks
  level: must
  statement: >-
    A sync keeps its watermark in logbook.kv, as an object: last_rev (a whole number, not negative) for svn,
    last_commit_ts for commits, and last_updated_at for merge requests (ISO 8601 with an offset). run_id, synced_at and
    synced_count are optional. The next svn or merge request sync goes on from there, even when it was set by hand.
  reason: The watermark is all that makes a sync incremental, and operators read and set it.
  remedy: Write it after the records. Mend a malformed one with set_kv.

- id: ledger.cursor-keys
  level: must
  statement: >-
    Cursors are in the namespace scm.sync, under svn_cursor:<repo_id>, gitlab_cursor:<repo_id>,
    gitlab_mr_cursor:<repo_id> and gitlab_review_cursor:<repo_id>.
  reason: A cursor under any other key is never found, and two syncs that share one skip each other's records.
  remedy: Build the key from the kind of sync and the repository's id.

- id: ledger.sync-batches
  level: must
  statement: >-
    A sync takes at most batch_size (100) new records, counts the rows that it wrote, and says in has_more whether to run
    again. With nothing new it succeeds.
  reason: The log of an svn sub-path has gaps, so numbers are no count, and svn refuses a range that starts above HEAD.
  remedy: Read HEAD first, count rows, and move the cursor to the end of what was scanned.

- id: ledger.sync-exactly-once
  level: must
  statement: >-
    Whatever the history, the batch size and the point of a failure, repeated syncs end with every record stored once.
    That includes commits merged late, and records that share one time.
  reason: >-
    GitLab lists commits newest first, and a merge brings in commits dated before the watermark. A sync that trusts
    dates alone skips both for good.
  remedy: Decide what is new by commit id, and take the oldest first.

- id: ledger.overlap
  level: must
  statement: With overlap N a sync also fetches the last N records again, and updates them in place. The default is 0.
  reason: It makes up for a partial write, or a log message edited after the fact.
  remedy: Start N records before the watermark, and never move the watermark back.

- id: ledger.strict-mode
  level: must
  statement: In strict mode, the default, the first failure ends the sync with an error, and the watermark stays.
  reason: An audit trail must have no gap that nobody was told of.
  remedy: Write the watermark only after the whole batch.

- id: ledger.best-effort-mode
  level: must
  statement: >-
    In best_effort mode a failed record is listed in errors, the others are stored, and the watermark moves to the last
    success. The failed record is kept for a later retry.
  reason: One bad record must not hold up the rest, and once the watermark has passed it nothing else would bring it back.
  remedy: Keep the failed ids beside the watermark, and try them again on the next run.

- id: ledger.bulk-detection
  level: must
  statement: >-
    A revision with more than 100 changed paths, or a commit with more than 1000 lines added and deleted, is counted as
    bulk and has the bulk_reason large_changeset:<count>.
  reason: Imports and reformattings would drown real changes in any analysis.
  remedy: Compare with "greater than", and add deletions to additions.

- id: ledger.rev-num
  level: must
  statement: An svn revision has its number in rev_num. Where the older rev_id holds the number, the two agree.
  reason: Rows from before rev_num have only rev_id, and a query on rev_num misses them.
  remedy: Match on either when syncing; `driftgate migrate` fills rev_num from rev_id.

- id: ledger.commit-sha
  level: must
  statement: A git commit has its SHA in commit_sha. Where the older commit_id holds the SHA, the two agree.
  reason: Rows from before commit_sha have only commit_id, and a query on commit_sha misses them.
  remedy: Match on either when syncing; `driftgate migrate` fills commit_sha from commit_id.

- id: ledger.commit-diffs
  level: must
  statement: Unless fetch_diffs is off, each synced commit gets a patch blob, whose content is in the artifact store.
  reason: History can be rewritten on the server, and the ledger must still show what was reviewed.
  remedy: Assemble the patch from every file of GitLab's reply, store it, and then write the row.

- id: ledger.merge-requests
  level: must
  statement: >-
    A merge request is stored under the mr_id <repo_id>:<iid>, and counted as inserted, updated or skipped. state and
    updated_after narrow the sync.
  reason: Merge requests change after they are first seen, and GitLab's global id is not the number that people use.
  remedy: List by updated_at, ascending, and upsert.

- id: ledger.review-events
  level: must
  statement: >-
    Review events of a stored merge request come from its notes and state events, and are keyed by GitLab's ids for
    those. Only a system note is an approval, a request for changes or an assignment; anyone's note is a comment.
  reason: >-
    A key made from updated_at changes with every edit, an approval has no id of its own, and `resolved` is about a
    thread, not a verdict.
  remedy: Read notes and resource_state_events, and prefix the ids of the latter so that the two cannot collide.

- id: ledger.backfill-keeps-watermark
  level: must
  statement: A backfill ignores the watermark, and by default leaves it as it was.
  reason: Moving it past a range that was never synced would leave a hole.
  remedy: Skip the cursor update unless it was asked for.

- id: ledger.backfill-updates-watermark
  level: must
  statement: With update_watermark, a completed backfill advances the watermark to the end of its range.
  reason: After a full backfill, incremental syncs should go on from its end.
  remedy: Write the cursor once the whole range is done.

- id: ledger.backfill-dry-run
  level: must
  statement: A dry run writes nothing, and ignores update_watermark.
  reason: It is how an operator looks before touching the ledger.
  remedy: Return before the first write, the repository's row included.

- id: ledger.backfill-range
  level: must
  statement: >-
    A backfill covers its whole range, both ends included, and reports range, total_in_range, synced_count, upserted and
    unchanged. The end defaults to the latest record. A full backfill must be confirmed or forced.
  reason: The counts are the evidence that a repair or a migration is complete.
  remedy: Loop over batches until the range is done.
