shared:
  - &url https://svn.example.com/a
  - &sync {svn_url: *url, project_key: proj_a}
  - &five {url: *url, revisions: [{rev: 1}, {rev: 2}, {rev: 3}, {rev: 4}, {rev: 5}]}
  - &start
    - {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
    - {call: ledger.script_svn, with: *five}
  - &cursor {namespace: scm.sync, key: !join ["svn_cursor:", !ref repo.repo_id]}
  - &kv {call: ledger.rows, with: {table: logbook.kv}}
  - &revisions {call: ledger.rows, with: {table: scm.svn_revisions}}
  - &up-to-2 {call: ledger.sync_svn_revisions, with: {<<: *sync, batch_size: 2}}
  - &still-at-2 {<<: *kv, expect: !includes [!has {<<: *cursor, value_json: !has {last_rev: 2}}]}
  - &diffs {<<: *sync, fetch_diffs: true}
  - &best-effort {<<: *diffs, mode: best_effort}
  - &backfill {<<: *sync, backfill: true}

cases:
  - id: svn/watermark-is-stored
    clause: ledger.watermarks
    description: the watermark is the last revision, and what is optional describes that run
    steps:
      - [*start, *up-to-2]
      - <<: *kv
        expect: !includes
          - !has
            value_json: !has
              last_rev: 2
              run_id: !one-of [!matching '.+-20260110-\d+', !absent ]
              synced_at: !one-of [!instant "2026-01-10T00:00:00Z", !absent ]
              synced_count: !one-of [2, !absent ]

  - id: svn/watermark-set-by-hand
    clause: ledger.watermarks
    description: the sync goes on from a watermark that set_kv wrote
    steps:
      - *start
      - {call: ledger.set_kv, with: {<<: *cursor, value_json: {last_rev: 3}}}
      - {call: ledger.sync_svn_revisions, with: *sync, expect: !has {start_rev: 4, synced_count: 2, last_rev: 5}}
      - {call: ledger.set_kv, with: {<<: *cursor, value_json: {last_rev: 0}}}
      - {call: ledger.sync_svn_revisions, with: *sync, expect: !has {start_rev: 1, synced_count: 5, last_rev: 5}}

  - id: svn/cursor-for-each-repository
    clause: ledger.cursor-keys
    description: a second repository has its own cursor
    steps:
      - [*start, *up-to-2]
      - {call: ledger.script_svn, with: {url: "https://svn.example.com/b", revisions: [{rev: 1}]}}
      - {call: ledger.sync_svn_revisions, with: {<<: *sync, svn_url: "https://svn.example.com/b"}, save: other}
      - <<: *kv
        expect: !includes
          - !has {<<: *cursor, value_json: !has {last_rev: 2}}
          - !has {namespace: scm.sync, key: !join ["svn_cursor:", !ref other.repo_id], value_json: !has {last_rev: 1}}

  - id: svn/batches
    clause: ledger.sync-batches
    description: batches follow each other, and one with nothing new succeeds
    steps:
      - *start
      - <<: *up-to-2
        expect: !has
          {ok: true, repo_id: !ref repo.repo_id, synced_count: 2, start_rev: 1, end_rev: 2, last_rev: 2, has_more: true,
           remaining: !one-of [3, !absent ], bulk_count: 0}
      - call: ledger.sync_svn_revisions
        with: {<<: *sync, batch_size: 3}
        expect: !has {synced_count: 3, start_rev: 3, end_rev: 5, has_more: false, remaining: !one-of [0, !absent ]}
      - {<<: *up-to-2, expect: !has {synced_count: 0, last_rev: 5, has_more: false}}

  - id: svn/gaps
    clause: ledger.sync-batches
    description: a sub-path's rows are counted, and the cursor reaches the end of the scan
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 3}, {rev: 7}], head: 9}}
      - {call: ledger.sync_svn_revisions, with: *sync, expect: !has {synced_count: 2, last_rev: 9, has_more: false}}

  - id: svn/empty-repository
    clause: ledger.sync-batches
    description: a repository at revision 0 has nothing to sync
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: []}}
      - {call: ledger.sync_svn_revisions, with: {<<: *sync, overlap: 1}, expect: !has {synced_count: 0, has_more: false}}
      - {call: ledger.sync_svn_revisions, with: {<<: *sync, batch_size: 0}, error: VALIDATION_ERROR, clause: ledger.input-validation}

  - id: svn/overlap
    clause: ledger.overlap
    description: overlap 1 picks up the edit of the last revision, and not of the one before
    steps:
      - [*start, *up-to-2]
      - call: ledger.script_svn
        with: {url: *url, revisions: [{rev: 1, message: edited}, {rev: 2, message: edited}, {rev: 3}]}
      - call: ledger.sync_svn_revisions
        with: {<<: *sync, overlap: 1}
        expect: !has {synced_count: 2, start_rev: 2, last_rev: 3}
      - <<: *revisions
        expect: !unordered
          - !holding [edited]
          - !none-of [!holding [edited]]
          - !has {rev_num: 3}
      - {call: ledger.sync_svn_revisions, with: {<<: *sync, overlap: 9}, expect: !has {synced_count: 3, start_rev: 1, last_rev: 3, has_more: false}}

  - id: svn/strict-stops
    clause: ledger.strict-mode
    description: by default a failure is an error, and the watermark stays although a revision succeeded
    steps:
      - [*start, *up-to-2]
      - {call: ledger.script_svn, with: {<<: *five, failing: [4]}}
      - {call: ledger.sync_svn_revisions, with: *diffs, error: !any }
      - *still-at-2
      - {<<: *revisions, expect: !each [!has {rev_num: !none-of [4, 5]}]}

  - id: svn/best-effort-goes-on
    clause: ledger.best-effort-mode
    description: the watermark passes a failure, which a later run makes good, once
    steps:
      - *start
      - {call: ledger.script_svn, with: {<<: *five, failing: [2]}}
      - call: ledger.sync_svn_revisions
        with: *best-effort
        expect: !has
          {ok: true, mode: best_effort, synced_count: 4, last_rev: 5, error_count: 1, errors: [!has {rev: 2, error: !matching .+}]}
      - {call: ledger.script_svn, with: *five}
      - {call: ledger.sync_svn_revisions, with: *best-effort, expect: !has {synced_count: 1, error_count: 0, last_rev: 5}}
      - {<<: *revisions, expect: !includes [!has {rev_num: 2}]}
      - {call: ledger.sync_svn_revisions, with: *best-effort, expect: !has {synced_count: 0}}

  - id: svn/best-effort-ends-badly
    clause: ledger.best-effort-mode
    description: when the last revision fails, the watermark goes to the one before it
    steps:
      - *start
      - {call: ledger.script_svn, with: {<<: *five, failing: [5]}}
      - {call: ledger.sync_svn_revisions, with: *best-effort, expect: !has {synced_count: 4, last_rev: 4}}
      - {call: ledger.script_svn, with: *five}
      - {call: ledger.sync_svn_revisions, with: *best-effort, expect: !has {synced_count: 1, last_rev: 5}}

  - id: svn/each-failure-is-listed
    clause: ledger.best-effort-mode
    description: every failure is counted, listed and logged, in a backfill too
    steps:
      - [*start, {call: ledger.script_svn, with: {<<: *five, failing: [1, 2, 4]}}]
      - {call: ledger.sync_svn_revisions, with: {<<: *best-effort, backfill: true, start_rev: 2, error_log: errors.json}, expect: !has {synced_count: 2, error_count: 2}}
      - {call: ledger.read_file, with: {path: errors.json}, expect: !matching '.*"rev": ?2\b.*"rev": ?4\b.*', optional: true}
      - {call: ledger.sync_svn_revisions, with: *best-effort, expect: !has {synced_count: 2, last_rev: 5, error_count: 3, errors: !unordered [!has {rev: 1}, !has {rev: 2}, !has {rev: 4}]}}

  - id: svn/bulk
    clause: ledger.bulk-detection
    description: 100 paths are not bulk, and 101 are
    steps:
      - call: ledger.script_svn
        with:
          url: *url
          revisions:
            - {rev: 1, changed_paths: !repeat [[{path: /a, action: M}], 100]}
            - {rev: 2, changed_paths: !repeat [[{path: /a, action: M}], 101]}
      - {call: ledger.sync_svn_revisions, with: *sync, expect: !has {bulk_count: 1}}
      - <<: *revisions
        expect: !unordered
          - !has {rev_num: 1, bulk_reason: !one-of [null, !absent ]}
          - !has {rev_num: 2, bulk_reason: "large_changeset:101"}

  - id: svn/row-with-only-rev-id
    clause: ledger.rev-num
    description: an older row is found by rev_id, and gains its rev_num
    steps:
      - *start
      - {call: ledger.insert_row, with: {table: scm.svn_revisions, row: {repo_id: !ref repo.repo_id, rev_id: 1}}}
      - *up-to-2
      - {<<: *revisions, expect: !unordered [!has {rev_id: 1}, !has {rev_num: 2}], should: {ledger.row-columns: !includes [!has {rev_num: 1}]}}

  - id: backfill/svn-keeps-the-watermark
    clause: ledger.backfill-keeps-watermark
    description: revisions on both sides of the watermark are synced, and it stays
    steps:
      - [*start, *up-to-2]
      - {call: ledger.sync_svn_revisions, with: {<<: *backfill, start_rev: 1, end_rev: 4}, expect: !has {synced_count: 4}}
      - *still-at-2

  - id: backfill/svn-updates-the-watermark
    clause: ledger.backfill-updates-watermark
    description: the watermark goes to the end of the range, not to HEAD or its last revision, and also across a gap
    steps:
      - [*start, *up-to-2]
      - {call: ledger.sync_svn_revisions, with: {<<: *backfill, start_rev: 3, end_rev: 4, update_watermark: true}}
      - {<<: *kv, expect: !includes [!has {<<: *cursor, value_json: !has {last_rev: 4}}]}
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 4}, {rev: 5}, {rev: 1000}, {rev: 1500}], head: 2500}}
      - {call: ledger.sync_svn_revisions, with: {<<: *backfill, start_rev: 1000, end_rev: 2000, update_watermark: true}, expect: !has {range: !has {start: 1000, end: 2000}, synced_count: 2}}
      - {<<: *kv, expect: !includes [!has {<<: *cursor, value_json: !has {last_rev: 2000}}]}

  - id: backfill/svn-dry-run
    clause: ledger.backfill-dry-run
    description: a dry run counts the range, and writes no row at all
    steps:
      - {call: ledger.script_svn, with: *five}
      - call: ledger.sync_svn_revisions
        with: {<<: *backfill, start_rev: 2, end_rev: 4, dry_run: true, update_watermark: true}
        expect: !has {total_in_range: 3}
      - {<<: *kv, expect: []}
      - {<<: *revisions, expect: []}
      - {call: ledger.rows, with: {table: scm.repos}, expect: []}

  - id: backfill/svn-counts
    clause: ledger.backfill-range
    description: the range is done whole, whatever the batch size, and known revisions are unchanged
    steps:
      - [*start, *up-to-2]
      - call: ledger.sync_svn_revisions
        with: {<<: *backfill, start_rev: 2, end_rev: 4, batch_size: 1}
        expect: !has
          {ok: true, mode: backfill, range: !has {start: 2, end: 4, type: revision}, total_in_range: 3, synced_count: 3,
           upserted: 2, unchanged: 1, backfill_completed: true}
      - call: ledger.sync_svn_revisions
        with: {<<: *backfill, start_rev: 5}
        expect: !has {range: !has {start: 5, end: 5}, synced_count: 1}
      - call: ledger.sync_svn_revisions
        with: {<<: *backfill, start_rev: 3, end_rev: 3}
        expect: !has {synced_count: 1}

  - id: backfill/history-behind-a-copy
    clause: ledger.backfill-range
    description: a branch that was copied at r6 from r3 has r1 to r3, although svn refuses a range that ends at r5
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 2}, {rev: 3}, {rev: 6, changed_paths: [{path: /a, action: A, copyfrom-path: /trunk, copyfrom-rev: "3"}]}, {rev: 7}]}}
      - {call: ledger.sync_svn_revisions, with: &copied {<<: *backfill, start_rev: 1, end_rev: 5, update_watermark: true, batch_size: 2}, attempt: true, expect: !has {synced_count: 3}}
      - {call: ledger.sync_svn_revisions, with: {<<: *sync, overlap: 2}, attempt: true, should: {ledger.sync-safeguards: !has {start_rev: 2, synced_count: 4}}}
      - [{call: ledger.sync_svn_revisions, with: *sync}, {<<: *revisions, expect: !repeat [[!any ], 5]}]
      - {call: ledger.sync_svn_revisions, with: *copied, expect: !has {unchanged: 3}, clause: ledger.sync-safeguards}

  - id: backfill/full-needs-force
    clause: ledger.backfill-range
    description: a full backfill that nobody confirms is refused
    steps:
      - *start
      - {call: ledger.sync_svn_revisions, with: {<<: *backfill, full: true}, error: !any }
      - {call: ledger.sync_svn_revisions, with: {<<: *backfill, full: true, update_watermark: true}, error: !any }
      - call: ledger.sync_svn_revisions
        with: {<<: *backfill, full: true, force: true}
        expect: !has {range: !has {start: 1, end: 5}, synced_count: 5}
