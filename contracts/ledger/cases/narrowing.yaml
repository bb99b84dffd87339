# Branches, states, ranges and watermarks that narrow a sync, and the authors of what it stores.
shared:
  - &project {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token}
  - &git {<<: *project, project_key: proj_a}
  - &url https://svn.example.com/a
  - &svn {svn_url: *url, project_key: proj_a}
  - &a {id: aaaa111, committed_date: &early "2025-01-01T00:00:00Z"}
  - &b {id: bbbb222, committed_date: &late "2025-01-02T00:00:00Z", parent_ids: [aaaa111]}
  - &mr {iid: 1, state: opened, title: One, updated_at: *early}
  - &two {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*b, *a], merge_requests: [*mr]}}
  - &branched {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*a], branches: {dev: [*b, *a]}}}
  - &commits {call: ledger.sync_gitlab_commits, with: *git, save: run}
  - &mrs {call: ledger.sync_gitlab_mrs, with: *project, save: run}
  - &reviews {call: ledger.sync_gitlab_review_events, with: {<<: *project, mr_iid: 1}}
  - &kv {call: ledger.rows, with: {table: logbook.kv}}
  - &git-cursor {namespace: scm.sync, key: !join ["gitlab_cursor:", !ref run.repo_id]}
  - &mr-cursor {namespace: scm.sync, key: !join ["gitlab_mr_cursor:", !ref run.repo_id]}
  - &refused {call: ledger.sync_gitlab_commits, with: *git, error: !any }

cases:
  - id: gitlab/branch
    clause: ledger.sync-exactly-once
    description: ref_name brings a branch's commits, and without it they are left
    steps:
      - [*branched, {<<: *commits, expect: !has {synced_count: 1}}]
      - {<<: *commits, with: {<<: *git, ref_name: dev}, expect: !has {last_commit_sha: bbbb222}}
      - {<<: *commits, should: {ledger.exact-replies: !has {last_commit_sha: bbbb222, last_commit_ts: !instant "2025-01-02T00:00:00Z"}}}

  - id: gitlab/unknown-ref
    clause: ledger.sync-safeguards
    description: a ref that lists no commit at all is refused, and an empty period or range of refs is not
    steps:
      - [*branched, {<<: *refused, with: {<<: *git, ref_name: typo}, error: NOT_FOUND}]
      - {<<: *refused, with: &period {<<: *git, ref_name: typo, backfill: true, since: "2025-06-01"}}
      - {<<: *commits, with: {<<: *period, ref_name: dev}, expect: !has {total_in_range: 0}}
      - {<<: *commits, with: {<<: *git, ref_name: dev..main}, expect: !has {synced_count: 0}}

  - id: gitlab/range-of-refs-hides-nothing
    clause: ledger.sync-safeguards
    description: the ancestors that a range of refs left out come with a later run
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [&d {<<: *b, id: dddd444, parent_ids: [cccc333]}, &c {<<: *b, id: cccc333, parent_ids: [bbbb222]}, *b, *a], branches: {v1..main: [*d, *c]}}}
      - [{<<: *commits, with: {<<: *git, ref_name: v1..main}}, {<<: *commits, expect: !has {synced_count: 2}}]

  - id: backfill/branch-in-full
    clause: ledger.backfill-range
    description: a full backfill of a branch runs from its first commit to its last
    steps:
      - *branched
      - <<: *commits
        with: {<<: *git, ref_name: dev, backfill: true, full: true, force: true, update_watermark: true}
        expect: !has {synced_count: 2}
        should: {ledger.exact-replies: !has {range: !has {start: !instant "2025-01-01T00:00:00Z", end: !instant "2025-01-02T00:00:00Z"}}}

  - id: backfill/empty-period
    clause: ledger.backfill-range
    description: a period without commits is complete
    steps:
      - *two
      - {<<: *commits, with: {<<: *git, backfill: true, since: "2025-06-01", update_watermark: true}, expect: !has {total_in_range: 0, backfill_completed: true}}
      - {call: ledger.script_gitlab, with: {project_id: team/app}}
      - {<<: *commits, with: {<<: *git, backfill: true, full: true, force: true}, expect: !has {total_in_range: 0}}

  - id: backfill/range-needs-backfill
    clause: ledger.input-validation
    description: a start, an end, full and dry_run are not silently ignored, and a period runs forwards
    steps:
      - *two
      - {<<: *refused, with: {<<: *git, since: *early}}
      - {<<: *refused, with: {<<: *git, until: *early}}
      - {<<: *refused, with: {<<: *git, full: true}}
      - {<<: *refused, with: {<<: *git, dry_run: true}}
      - {<<: *refused, with: {<<: *git, backfill: true, since: *late, until: *early}}
      - {<<: *refused, with: *project}

  - id: gitlab/unusable-cursor
    clause: ledger.sync-safeguards
    description: a cursor that is no object, or holds no time, stops the sync
    steps:
      - [*two, *commits]
      - [{call: ledger.set_kv, with: {<<: *git-cursor, value_json: {last_commit_ts: 5}}}, *refused]
      - [*mrs, {call: ledger.set_kv, with: {<<: *mr-cursor, value_json: 5}}, {call: ledger.sync_gitlab_mrs, with: *project, error: !any }]

  - id: sync/cursor-keeps-its-shape
    clause: ledger.sync-safeguards
    description: a cursor of version 2 is read, and written back as one
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 2}]}}
      - {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
      - {call: ledger.set_kv, with: {namespace: scm.sync, key: !join ["svn_cursor:", !ref repo.repo_id], value_json: {version: 2, watermark: {last_rev: 1, own: 1}, stats: {}}}}
      - {call: ledger.sync_svn_revisions, with: *svn, expect: !has {synced_count: 1}}
      - [*two, {<<: *commits, with: {<<: *git, batch_size: 1}}, {call: ledger.set_kv, with: {<<: *git-cursor, value_json: {version: 2, watermark: {}}}}]
      - {<<: *commits, expect: !has {last_commit_sha: bbbb222}}
      - [*mrs, {call: ledger.set_kv, with: {namespace: scm.sync, key: !join ["gitlab_review_cursor:", !ref run.repo_id], value_json: {own: 1}}}]
      - [{call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [{<<: *mr, notes: [{id: 1, created_at: *late}]}]}}, *reviews]
      - {<<: *kv, expect: !includes [!has {value_json: !has {version: 2, watermark: {last_rev: 2, own: 1}, stats: {}}}, !has {value_json: !has {watermark: !has {last_commit_sha: bbbb222}}}]}

  - id: sync/rows-of-another-program
    clause: ledger.sync-safeguards
    description: a repository's URL as it was typed, a merge request dated by its write, and foreign metadata all hold up
    steps:
      - {call: ledger.insert_row, with: {table: scm.repos, row: {repo_type: git, url: "https://gitlab.example.com/team/app/", project_key: proj_a}}, save: repo}
      - {call: ledger.insert_row, with: {table: scm.mrs, row: &row {mr_id: !join [!ref repo, ":1"], repo_id: !ref repo, updated_at: &now "2026-01-10T00:00:00Z", meta_json: {own: {a: 1}}}}}
      - {call: ledger.insert_row, with: {table: scm.mrs, row: {<<: *row, mr_id: !join [!ref repo, ":2"], meta_json: {updated_at: *late}}}}
      - {call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [*mr, {<<: *mr, iid: 2, title: Stale}]}}
      - {<<: *mrs, expect: !has {repo_id: !ref repo, updated: 1, skipped: 1}}
      - {call: ledger.rows, with: {table: scm.mrs}, expect: !includes [!has {title: One, meta_json: !has {own: {a: 1}, updated_at: !instant "2025-01-01T00:00:00Z"}}]}
      - {call: ledger.rows, with: {table: scm.repos}, expect: [!any ]}
      - {call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [*mr, {<<: *mr, iid: 2, updated_at: *late}]}}
      - [{call: ledger.set_kv, with: {<<: *mr-cursor, value_json: {last_updated_at: *now}}}, {<<: *mrs, with: {<<: *project, overlap: 1}, expect: !has {updated: 1, skipped: 0}}]

  - id: mrs/watermark-set-by-hand
    clause: ledger.watermarks
    description: by default nothing before the watermark is fetched, and with an overlap of one the last record is
    steps:
      - [*two, *mrs, {call: ledger.set_kv, with: {<<: *mr-cursor, value_json: {last_updated_at: *late}}}]
      - {<<: *mrs, expect: !has {inserted: 0, updated: 0, skipped: 0}}
      - {<<: *mrs, with: {<<: *project, overlap: 1}, expect: !has {skipped: 1}}

  - id: mrs/watermark-follows
    clause: ledger.watermarks
    description: each later run moves the watermark on
    steps:
      - [*two, *mrs, {call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [{<<: *mr, updated_at: *late}]}}, {<<: *mrs, expect: !has {inserted: 0, updated: 1}}]
      - {<<: *kv, expect: !includes [!has {value_json: !has {last_updated_at: !instant "2025-01-02T00:00:00Z"}}]}

  - id: mrs/each-state
    clause: ledger.merge-requests
    description: each state takes its own merge requests
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [*mr, {<<: *mr, iid: 2, state: closed}, {<<: *mr, iid: 3, state: locked}]}}
      - {<<: *mrs, with: &since {<<: *project, state: opened, updated_after: *early}, expect: &one !has {inserted: 1}}
      - {<<: *mrs, with: {<<: *since, state: closed}, expect: *one}
      - {<<: *mrs, with: {<<: *since, state: all}, expect: !has {inserted: 1, skipped: 2}}
      - {<<: *reviews, with: {<<: *project, mr_iid: 4}, error: NOT_FOUND, optional: true}
      - {<<: *mrs, with: {<<: *since, state: locked}, expect: !has {skipped: 1}, clause: ledger.sync-safeguards}

  - id: identity/accounts-keep-to-their-type
    clause: ledger.row-columns
    description: a git name is its user's on GitLab, and an svn name is not
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann, accounts: {git: [lee]}}, {user_id: bo, accounts: {svn: [bo]}}]}}
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits: [{<<: *b, author_name: lee}, {<<: *a, author_name: bo}]
          merge_requests: [{<<: *mr, author: {username: lee}, notes: [{id: 1, body: Fine, created_at: *late, author: {username: lee}}]}]
      - [*commits, *mrs, *reviews]
      - call: ledger.rows
        with: {table: scm.git_commits}
        expect: !unordered [!has {commit_sha: bbbb222, author_user_id: ann}, !has {author_user_id: !one-of [null, !absent ]}]
      - {call: ledger.rows, with: {table: scm.mrs}, expect: [!has {author_user_id: ann}]}
      - {call: ledger.rows, with: {table: scm.review_events}, expect: [!has {actor_user_id: ann}]}

  - id: reviews/payloads
    clause: ledger.row-columns
    description: where a payload gives the text, the person or the role, they are the note's
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          merge_requests:
            - <<: *mr
              notes:
                - {id: 1, body: Fine, created_at: *early}
                - {id: 2, system: true, body: assigned to @ann and unassigned @bo, created_at: *early}
                - {id: 3, system: true, body: requested review from @cy and removed review request for @di, created_at: *early}
      - [*mrs, *reviews]
      - call: ledger.rows
        with: {table: scm.review_events}
        expect: !unordered
          - !has {event_type: comment, payload_json: !has {body: !one-of [Fine, !absent ]}}
          - !has {event_type: assign, payload_json: !has {username: !one-of [ann, !absent ], role: &assignee !one-of [assignee, !absent ]}}
          - !has {event_type: unassign, payload_json: !has {username: !one-of [bo, !absent ], role: *assignee}}
          - !has {event_type: assign, payload_json: !has {username: !one-of [cy, !absent ], role: &reviewer !one-of [reviewer, !absent ]}}
          - !has {event_type: unassign, payload_json: !has {username: !one-of [di, !absent ], role: *reviewer}}

  - id: svn/failure-takes-no-room
    clause: ledger.sync-safeguards
    description: a revision that keeps failing does not shrink the batches behind it
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 2}, {rev: 3}, {rev: 4}], failing: [2]}}
      - &batch {call: ledger.sync_svn_revisions, with: {<<: *svn, batch_size: 2, fetch_diffs: true, mode: best_effort}}
      - {<<: *batch, expect: !has {synced_count: 2, last_rev: 4, diff_count: !one-of [2, !absent ]}}
      - {call: ledger.sync_svn_revisions, with: {<<: *svn, backfill: true, full: true, force: true, end_rev: -1}, error: VALIDATION_ERROR}
