# Disks, databases and servers that refuse.
shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &write {call: ledger.artifact_write, with: {path: a, content: hello}}
  - &read {call: ledger.artifact_read, with: {path: a}}
  - &other {call: ledger.artifact_write, with: {path: b, content: hello}}
  - &project {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token}
  - &git {<<: *project, project_key: proj_a}
  - &url https://svn.example.com/a
  - &svn {svn_url: *url, project_key: proj_a, fetch_diffs: true}
  - &early "2025-01-01T00:00:00Z"
  - &late "2025-01-03T00:00:00Z"
  - &mr {iid: 1, state: opened, title: One, updated_at: *early}
  - &server {project_id: team/app, commits: [{id: aaaa111, committed_date: *early}], merge_requests: [*mr]}
  - &commits {call: ledger.sync_gitlab_commits, with: *git}
  - &mrs {call: ledger.sync_gitlab_mrs, with: *project}
  - &reviews {call: ledger.sync_gitlab_review_events, with: &first {<<: *project, mr_iid: 1}}
  - &poisoned {call: ledger.script_database, with: {refusing: [Poison]}}
  - &mended {call: ledger.script_database, with: {refusing: []}}
  - &kv {call: ledger.rows, with: {table: logbook.kv}}
  - &three-requests
    call: ledger.script_gitlab
    with:
      project_id: team/app
      merge_requests: [*mr, {<<: *mr, iid: 2, title: Poison, updated_at: "2025-01-02T00:00:00Z"}, {<<: *mr, iid: 3, updated_at: *late}]
  - &two-notes
    call: ledger.script_gitlab
    with:
      project_id: team/app
      merge_requests:
        - {<<: *mr, notes: [{id: 1, body: a, author: {username: Poison}, created_at: *early}, {id: 2, body: b, created_at: *late}]}
  - &failing-svn {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 2}, {rev: 3}], failing: [2]}}

cases:
  - id: disk/permission-denied
    clause: ledger.error-codes
    description: a write or a read that the file system forbids exits with 13
    steps:
      - [*write, {call: ledger.script_disk, with: {fault: EACCES}}]
      - [{<<: *other, error: PERMISSION_DENIED}, {call: ledger.exit_status, expect: 13}, {<<: *read, error: PERMISSION_DENIED}, {call: ledger.exit_status, expect: 13}]
      - [{call: ledger.script_disk, with: {fault: EPERM}}, {<<: *other, error: PERMISSION_DENIED}]
      - [{call: ledger.script_disk, with: {fault: EROFS}}, {<<: *other, error: !one-of [PERMISSION_DENIED, STORAGE_ERROR]}]

  - id: disk/full-or-broken
    clause: ledger.other-error-codes
    description: a disk that is full or broken gives a listed code, with its status
    steps:
      - [{call: ledger.script_disk, with: {fault: ENOSPC}}, &full {<<: *write, error: !one-of [QUOTA_EXCEEDED, STORAGE_ERROR]}]
      - [{call: ledger.script_disk, with: {fault: EDQUOT}}, *full]
      - [{call: ledger.script_disk, with: {fault: EIO}}, {<<: *write, error: STORAGE_ERROR}, {call: ledger.exit_status, expect: 12}]

  - id: disk/unreadable-is-not-missing
    clause: ledger.exact-replies
    description: an artifact that may not be read is not reported as lost
    steps:
      - [*write, {call: ledger.script_disk, with: {fault: EACCES}}]
      - {call: ledger.artifact_verify, with: {paths: [a]}, error: PERMISSION_DENIED}

  - id: disk/damaged-copy
    clause: ledger.migrate-loses-nothing
    description: a copy is verified by default, and the source of a bad one stays
    steps:
      - [{call: ledger.use_object_store}, *write, {call: ledger.script_disk, with: {fault: damage}}]
      - {call: ledger.artifact_migrate, with: &move {source_backend: object, target_backend: file, dry_run: false}, attempt: true, expect: &failed !has {failed: 1}}
      - {call: ledger.artifact_migrate, with: {<<: *move, target_backend: local, delete_source: true}, attempt: true, expect: *failed}
      - {<<: *read, expect: !has {content: hello}}

  - id: disk/damaged-copy-without-verify
    clause: ledger.migrate-safeguards
    description: a bad copy fails the run, and a copy is verified before its source is deleted even when that is turned off
    steps:
      - [{call: ledger.use_object_store}, *write, {call: ledger.script_disk, with: {fault: damage}}]
      - {call: ledger.artifact_migrate, with: *move, error: CHECKSUM_MISMATCH}
      - {call: ledger.artifact_migrate, with: {<<: *move, target_backend: local, verify: false, delete_source: true}, error: CHECKSUM_MISMATCH}
      - {<<: *read, expect: !has {content: hello}}

  - id: disk/damaged-copy-keeps-its-row
    clause: ledger.migrate-loses-nothing
    description: a row is not pointed at a copy that failed its check
    only_with: [ledger.script_disk, ledger.use_object_store]
    steps:
      - [{call: ledger.use_object_store}, *write, {call: ledger.physical_uri, with: {path: a}, save: physical}]
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:r1", sha256: *hello, uri: !ref physical}}}
      - [{call: ledger.script_disk, with: {fault: damage}}, {call: ledger.artifact_migrate, with: {<<: *move, update_db: true}, attempt: true, expect: *failed}]
      - {call: ledger.rows, with: {table: scm.patch_blobs}, expect: [!has {uri: !ref physical}]}

  - id: gc/unreadable-database
    clause: ledger.gc-keeps-referenced
    description: while the database cannot be read no orphan is deleted, and old temporary files still are
    only_with: [ledger.break_database]
    steps:
      - [{call: ledger.create_item, with: {item_type: task, title: First}, save: item}, *write, *other]
      - {call: ledger.attach, with: {item_id: !ref item.item_id, kind: log, uri: a, sha256: *hello}}
      - [{call: ledger.artifact_write, with: {path: tmp/a, content: x}}, {call: clock.set, with: {now: "2027-01-10T00:00:00Z"}}]
      - [{call: ledger.break_database}, {call: ledger.artifact_gc, with: {delete: true}, attempt: true}]
      - [{<<: *read, expect: !has {content: hello}}, {<<: *read, with: {path: b}, expect: !has {content: hello}}]
      - {<<: *read, with: {path: tmp/a}, error: NOT_FOUND, clause: ledger.gc-finds-garbage}
      - {call: ledger.artifact_gc, error: DATABASE_ERROR, clause: ledger.exact-replies}

  - id: database/refusal-has-its-status
    clause: ledger.other-error-codes
    description: a row that cannot be stored is a failure, with a status of its own
    steps:
      - [*poisoned, {call: ledger.create_item, with: {item_type: task, title: Poison}, error: DATABASE_ERROR}]
      - {call: ledger.exit_status, expect: 3}

  - id: mrs/strict-stops
    clause: ledger.strict-mode
    description: by default a merge request that cannot be stored ends the sync, and no watermark is written
    steps: [*three-requests, *poisoned, {<<: *mrs, error: !any }, {<<: *kv, expect: !each [!has {namespace: !none-of [scm.sync]}]}]

  - id: mrs/best-effort-goes-on
    clause: ledger.best-effort-mode
    description: the watermark passes a failed merge request, which is listed until a run stores it
    steps:
      - [*three-requests, *poisoned]
      - <<: *mrs
        with: &lenient {<<: *project, mode: best_effort, error_log: errors.json}
        expect: !has {inserted: 2, error_count: 1, errors: &second [!has {error: !matching .+}]}
        should: {ledger.exact-replies: !has {errors: [!has {iid: 2}]}}
      - {call: ledger.read_file, with: {path: errors.json}, expect: !includes ['2'], optional: true}
      - {<<: *kv, expect: !includes [!has {value_json: !has {last_updated_at: !instant "2025-01-03T00:00:00Z"}}]}
      - {<<: *mrs, with: *lenient, should: {ledger.sync-safeguards: !has {inserted: 0, errors: *second}}}
      - {<<: *mrs, with: {<<: *lenient, updated_after: *early}, expect: !has {errors: *second}}
      - [*mended, {<<: *mrs, with: *lenient, expect: !has {inserted: 1, error_count: 0}}]
      - {<<: *mrs, with: *lenient, expect: !has {inserted: 0, skipped: !one-of [0, 1]}}

  - id: mrs/best-effort-when-narrowed
    clause: ledger.best-effort-mode
    description: a run that is narrowed, or has an overlap, goes on after a failure too
    steps:
      - [*three-requests, *poisoned]
      - {<<: *mrs, with: {<<: *project, mode: best_effort, state: opened, batch_size: 3, overlap: 1}, expect: !has {mode: best_effort, inserted: 2, error_count: 1}}

  - id: reviews/strict-stops
    clause: ledger.strict-mode
    description: by default an event that cannot be stored ends the sync
    steps: [*two-notes, *mrs, *poisoned, {<<: *reviews, error: !any }, {<<: *kv, expect: !each [!has {key: !none-of [!matching 'gitlab_review_cursor:.+']}]}]

  - id: reviews/best-effort-goes-on
    clause: ledger.best-effort-mode
    description: a failed event is retried, although it is from before since
    steps:
      - [*two-notes, *mrs, *poisoned]
      - <<: *reviews
        with: {<<: *first, mode: best_effort, error_log: errors.json}
        expect: !has {mode: best_effort, inserted: 1, error_count: 1}
        should: {ledger.exact-replies: !has {errors: [!has {source_event_id: "1"}]}}
      - {call: ledger.read_file, with: {path: errors.json}, expect: !includes ['1'], optional: true}
      - {<<: *kv, expect: !includes [!has {key: !matching 'gitlab_review_cursor:.+', value_json: !has {last_updated_at: !one-of [!absent , !instant "2025-01-03T00:00:00Z"]}}]}
      - [*mended, {<<: *reviews, with: {<<: *first, since: *late}, should: {ledger.sync-safeguards: !has {inserted: 1}}}]

  - id: sync/error-log
    clause: ledger.best-effort-mode
    description: the log names what failed, in a folder that is made for it or is there already
    steps:
      - [*failing-svn, {call: ledger.sync_svn_revisions, with: {<<: *svn, mode: best_effort, error_log: logs/sync/svn.json}}]
      - {call: ledger.read_file, with: {path: logs/sync/svn.json}, expect: !matching '\s*[\[{].*"rev": ?2\b.*[\]}]\s*'}
      - {call: ledger.script_gitlab, with: {<<: *server, failing: [aaaa111]}}
      - {<<: *commits, with: {<<: *git, mode: best_effort, error_log: logs/sync/git.json}}
      - {call: ledger.read_file, with: {path: logs/sync/git.json}, expect: !includes [aaaa111]}

  - id: sync/failure-keeps-its-code
    clause: ledger.other-error-codes
    description: a diff that cannot be fetched is FETCH_ERROR, in either mode
    steps:
      - [*failing-svn, {call: ledger.sync_svn_revisions, with: *svn, error: FETCH_ERROR}]
      - &lenient-svn
        call: ledger.sync_svn_revisions
        with: {<<: *svn, mode: best_effort}
        expect: !has {errors: [!has {rev: 2, code: !one-of [FETCH_ERROR, !absent ]}]}
      - [{call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 3}]}}, *lenient-svn]

  - id: gitlab/token-is-sent
    clause: ledger.error-codes
    description: each sync sends the token that it was given, and a wrong one is FETCH_ERROR
    steps:
      - {call: ledger.script_gitlab, with: {<<: *server, token: glpat-own}}
      - {<<: *commits, error: FETCH_ERROR}
      - {<<: *commits, with: {<<: *git, private_token: glpat-own}}
      - {<<: *mrs, with: {<<: *project, private_token: glpat-own}}
      - {<<: *reviews, with: {<<: *first, private_token: glpat-own}}
      - [{<<: *mrs, error: FETCH_ERROR}, {<<: *reviews, error: FETCH_ERROR}]

  - id: gitlab/time-out
    clause: ledger.error-codes
    description: a request may take 60 seconds, unless request_timeout says otherwise
    steps:
      - [{call: ledger.script_gitlab, with: {<<: *server, response_seconds: 59.5}}, *commits]
      - [{call: ledger.script_gitlab, with: {<<: *server, response_seconds: 60.5}}, {<<: *commits, error: FETCH_ERROR}]
      - {<<: *commits, with: {<<: *git, request_timeout: 61}}
      - [{call: ledger.script_gitlab, with: {<<: *server, response_seconds: 0.5}}, {<<: *commits, with: {<<: *git, request_timeout: 1}}]
      - {call: ledger.script_gitlab, with: {<<: *server, response_seconds: 5}}
      - {<<: *commits, with: {<<: *git, request_timeout: 4}, error: FETCH_ERROR}

  - id: svn/login-in-the-url
    clause: ledger.no-secrets
    description: a login in the URL reaches the server, unescaped, and no row
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}], login: [ann lee, hunter@2]}}
      - {call: ledger.sync_svn_revisions, with: *svn, error: FETCH_ERROR}
      - {call: ledger.sync_svn_revisions, with: {<<: *svn, svn_url: "https://ann%20lee:wrong@svn.example.com/a"}, error: FETCH_ERROR}
      - {call: ledger.sync_svn_revisions, with: {<<: *svn, svn_url: "https://ann%20lee:hunter%402@svn.example.com/a"}, expect: !has {synced_count: 1}}
      - {call: ledger.rows, with: {table: scm.repos}, expect: [!has {url: !matching '(?!.*hunter).*'}]}

  - id: sync/patches-keep-to-the-limits
    clause: ledger.artifact-limits
    description: a sync writes no patch that the store's configuration forbids
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: hello}]}}
      - [{call: ledger.configure, with: {max_size_bytes: 4}}, {call: ledger.sync_svn_revisions, with: *svn, attempt: true, expect: !has {diff_count: !one-of [0, !absent ]}}]
      - [{call: ledger.configure, with: {allowed_prefixes: [logs/]}}, {call: ledger.sync_svn_revisions, with: *svn, attempt: true, expect: !has {diff_count: !one-of [0, !absent ]}}]
      - {call: ledger.artifact_verify, with: {prefix: scm}, expect: !has {total: 0}}

  - id: materialize/closed-address
    clause: ledger.lenient-addresses
    description: a patch whose file may not be read is fetched into the store
    steps:
      - {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: hello}]}}
      - [*write, {call: ledger.physical_uri, with: {path: a}, save: physical}]
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: !join [!ref repo.repo_id, ":r1"], sha256: *hello, uri: !ref physical}}}
      - [{call: ledger.use_object_store}, {call: ledger.script_disk, with: {fault: EACCES}}]
      - {call: ledger.materialize_patch_blob, with: {retry_failed: true}, expect: !has {materialized: 1}}
