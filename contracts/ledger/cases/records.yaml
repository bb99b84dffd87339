# What the syncs store and reply, beyond their counts.
shared:
  - &project {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token}
  - &git {<<: *project, project_key: proj_a}
  - &url https://svn.example.com/a
  - &svn {svn_url: *url, project_key: proj_a}
  - &file {old_path: a.txt, new_path: a.txt, diff: "@@ -1 +1 @@\n-old\n+new\n"}
  - &a {id: aaaa111, committed_date: "2025-01-01T00:00:00Z", diff: [*file]}
  - &b {id: bbbb222, committed_date: "2025-01-02T00:00:00Z", parent_ids: [aaaa111], diff: [*file]}
  - &c {id: cccc333, committed_date: "2025-01-03T00:00:00Z", parent_ids: [bbbb222], diff: [*file]}
  - &three {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*c, *b, *a]}}
  - &five {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1}, {rev: 2}, {rev: 3}, {rev: 4}, {rev: 5}]}}
  - &commits {call: ledger.sync_gitlab_commits, with: *git, save: run}
  - &revisions {call: ledger.sync_svn_revisions, with: *svn, save: run}
  - &mrs {call: ledger.sync_gitlab_mrs, with: *project, save: run}
  - &reviews {call: ledger.sync_gitlab_review_events, with: &first-mr {<<: *project, mr_iid: 1}}
  - &mr {iid: 1, state: opened, title: One, updated_at: "2025-01-01T00:00:00Z"}
  - &kv {call: ledger.rows, with: {table: logbook.kv}}
  - &blobs {call: ledger.rows, with: {table: scm.patch_blobs}, save: blobs}
  - &ann {call: ledger.identity_sync, with: {users: [{user_id: ann, accounts: {svn: [a.lee], git: [ann@example.com], gitlab: [alee]}}]}, optional: true}
  - &invalid {error: VALIDATION_ERROR}

cases:
  - id: svn/row-holds-the-revision
    clause: ledger.rev-num
    description: a revision keeps its author, time and message, and its author's user
    steps:
      - *ann
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, author: a.lee, date: "2025-01-01T08:00:00+08:00", message: First, changed_paths: [{path: /a, action: A}]}]}}
      - *revisions
      - call: ledger.rows
        with: {table: scm.svn_revisions}
        expect: [!holding [a.lee, First, !instant "2025-01-01T00:00:00Z"]]
        should:
          ledger.row-columns: [!has {rev_num: 1, rev_id: 1, author_raw: a.lee, author_user_id: ann, ts: !instant "2025-01-01T00:00:00Z", message: First, is_bulk: false}]

  - id: gitlab/row-holds-the-commit
    clause: ledger.commit-sha
    description: a commit keeps its author, time and message, and its author's user
    steps:
      - *ann
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{<<: *a, author_name: Ann Lee, author_email: ann@example.com, message: First}]}}
      - *commits
      - call: ledger.rows
        with: {table: scm.git_commits}
        expect: [!holding [Ann Lee, First, !instant "2025-01-01T00:00:00Z"]]
        should:
          ledger.row-columns: [!has {is_merge: false, commit_id: aaaa111, source_id: !join [!ref run.repo_id, ":aaaa111"], commit_sha: aaaa111, author_raw: !includes [Ann Lee], author_user_id: ann, ts: !instant "2025-01-01T00:00:00Z", message: First, is_bulk: false}]
      - {call: ledger.rows, with: {table: scm.git_commits}, expect: [!has {commit_sha: aaaa111}]}

  - id: mrs/row-holds-the-merge-request
    clause: ledger.row-columns
    description: a merge request keeps its title, state, address and author, and so does its review event
    steps:
      - *ann
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          merge_requests:
            - <<: *mr
              author: {username: alee}
              web_url: https://gitlab.example.com/team/app/-/merge_requests/1
              notes: [{id: 1, body: Fine, created_at: "2025-01-02T00:00:00Z", author: {username: alee}}]
              state_events: [{id: 1, state: merged, created_at: "2025-01-03T00:00:00Z", user: {username: alee}}]
      - *mrs
      - call: ledger.rows
        with: {table: scm.mrs}
        expect: [!has {iid: 1, title: One, state: opened, status: opened, author_raw: alee, author_user_id: ann, url: !includes [merge_requests/1]}]
      - *reviews
      - call: ledger.rows
        with: {table: scm.review_events}
        expect: !unordered
          - !has {event_type: comment, actor_raw: alee, reviewer_user_id: ann, actor_user_id: ann, ts: !instant "2025-01-02T00:00:00Z"}
          - !has {event_type: merge, actor_raw: alee, actor_user_id: ann, ts: !instant "2025-01-03T00:00:00Z"}

  - id: reviews/requests-are-assignments
    clause: ledger.review-events
    description: a request for review and its removal are assignments, and a quoted title is none
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          merge_requests:
            - <<: *mr
              notes:
                - {id: 1, system: true, body: requested review from @bo, created_at: "2025-01-02T00:00:00Z", author: {username: alee}}
                - {id: 2, system: true, body: removed review request for @bo, created_at: "2025-01-03T00:00:00Z"}
                - {id: 3, system: true, body: "changed title from a to b, assigned to @bo", created_at: "2025-01-04T00:00:00Z"}
      - *mrs
      - {<<: *reviews, expect: !has {inserted: 2}}
      - call: ledger.rows
        with: {table: scm.review_events}
        expect: !unordered [!has {event_type: assign}, !has {event_type: unassign}]
        should: {ledger.row-columns: !includes [!has {actor_raw: alee}]}

  - id: reviews/overlap-reaches-before-since
    clause: ledger.sync-safeguards
    description: an overlap of one takes the last event before since, whatever order GitLab lists them in
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          merge_requests:
            - <<: *mr
              notes: [{id: 3, body: c, created_at: "2025-01-03T00:00:00Z"}, {id: 2, body: b, created_at: "2025-01-02T00:00:00Z"}, {id: 1, body: a, created_at: "2025-01-01T00:00:00Z"}]
      - *mrs
      - {<<: *reviews, with: {<<: *first-mr, since: "2025-01-02T12:00:00Z", overlap: 1}, expect: !has {inserted: 2}}
      - {call: ledger.rows, with: {table: scm.review_events}, expect: !unordered [!has {source_event_id: !one-of [2, !matching '(.*\D)?2']}, !has {source_event_id: !one-of [3, !matching '(.*\D)?3']}]}

  - id: gitlab/reply-names-the-watermark
    clause: ledger.exact-replies
    description: a run starts from the last one's time, and with nothing new it fetches nothing again
    steps:
      - *three
      - {<<: *commits, with: {<<: *git, batch_size: 1}, expect: !has {synced_count: 1, has_more: true, last_commit_sha: aaaa111, last_commit_ts: &first !instant "2025-01-01T00:00:00Z"}}
      - {<<: *commits, with: {<<: *git, batch_size: 2}, expect: !has {synced_count: 2, since: *first, last_commit_sha: cccc333, last_commit_ts: !instant "2025-01-03T00:00:00Z"}}
      - {<<: *commits, expect: !has {synced_count: !one-of [0, 1], has_more: false, last_commit_sha: cccc333}}

  - id: gitlab/patch-is-a-unified-diff
    clause: ledger.patch-format
    description: a changed, a new and a deleted file each have their two header lines, and then their hunks
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - <<: *a
              diff:
                - *file
                - {old_path: b.txt, new_path: b.txt, new_file: true, diff: "@@ -0,0 +1 @@\n+born\n"}
                - {old_path: c.txt, new_path: c.txt, deleted_file: true, diff: "@@ -1 +0,0 @@\n-gone\n"}
      - *commits
      - *blobs
      - call: ledger.artifact_read
        with: {path: !ref blobs.0.uri}
        expect: !has
          content: !matching '(diff --git .*\n)?--- (a/)?a\.txt\n\+\+\+ (b/)?a\.txt\n@@ -1 \+1 @@\n-old\n\+new\n+(diff --git .*\n(new file mode 100644\n)?)?--- (/dev/null|(a/)?b\.txt)\n\+\+\+ (b/)?b\.txt\n@@ -0,0 \+1 @@\n\+born\n+(diff --git .*\n(deleted file mode 100644\n)?)?--- (a/)?c\.txt\n\+\+\+ (/dev/null|(b/)?c\.txt)\n@@ -1 \+0,0 @@\n-gone\n*'

  - id: gitlab/bulk-commit-is-a-diffstat
    clause: ledger.scm-path
    description: a bulk commit's blob names each file with its counts, and holds no hunk
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - <<: *a
              stats: {additions: 1001, deletions: 0}
              diff: [{<<: *file, diff: "@@ -1,3 +1,4 @@\n-a\n-b\n same\n+c\n+d\n+e\n"}]
      - *commits
      - {<<: *blobs, expect: [!has {uri: !matching '.*\.(diff|mini)stat'}]}
      - {call: ledger.artifact_read, with: {path: !ref blobs.0.uri}, expect: !has {content: !matching '(?!.*@@).*'},
         should: {ledger.patch-format: !has {content: !matching '(?=.*a\.txt)(?=.*\b3\b)(?=.*\b2\b).*'}}}

  - id: svn/patch-is-stored
    clause: ledger.scm-path
    description: with fetch_diffs a revision's diff is stored as svn gave it, and without it none is
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: "one\n"}, {rev: 2, diff: "two\n"}]}}
      - {<<: *revisions, with: {<<: *svn, batch_size: 1, fetch_diffs: false}}
      - {<<: *revisions, with: {<<: *svn, fetch_diffs: true}}
      - {<<: *blobs, expect: [!has {source_id: !join [!ref run.repo_id, ":r2"], size_bytes: 4, uri: !matching 'scm/proj_a/\d+/svn/r2/[0-9a-f]{64}\.diff'}]}
      - {call: ledger.artifact_read, with: {path: !ref blobs.0.uri}, expect: !has {content: "two\n"}}
      - [{<<: *revisions, with: {<<: *svn, overlap: 2}}, {<<: *blobs, should: {ledger.exact-replies: [!any ]}}]

  - id: svn/cursor-tells-its-run
    clause: ledger.watermarks
    description: what a cursor says of its run is true, and each run has its own id
    steps:
      - *five
      - {<<: *revisions, with: {<<: *svn, batch_size: 2}}
      - *revisions
      - <<: *kv
        expect: !includes
          - !has
            value_json: !has
              last_rev: 5
              run_id: !one-of [!absent , !matching '.+-20260110-\d+']
              synced_at: !one-of [!absent , !instant "2026-01-10T00:00:00Z"]
              synced_count: !one-of [!absent , 3]
        should: {ledger.exact-replies: !includes [!has {value_json: !has {run_id: !one-of [!absent , !matching '.+-0*2']}}]}

  - id: svn/unusable-cursor
    clause: ledger.sync-safeguards
    description: a watermark of 0 is the beginning, and one that is no revision stops the sync
    steps:
      - *five
      - {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
      - {call: ledger.set_kv, with: &cursor {namespace: scm.sync, key: !join ["svn_cursor:", !ref repo.repo_id], value_json: {last_rev: last}}}
      - {call: ledger.sync_svn_revisions, with: *svn, error: !none-of [UNCAUGHT]}
      - {call: ledger.set_kv, with: {<<: *cursor, value_json: {last_rev: 0}}}
      - {<<: *revisions, expect: !has {synced_count: 5}}

  - id: sync/numbers-out-of-range
    clause: ledger.input-validation
    description: a batch is at least 1 and an overlap at least 0, in every sync
    steps:
      - [*five, *three]
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {<<: *svn, batch_size: 0}}
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {<<: *svn, overlap: -1}}
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {<<: *svn, backfill: true, start_rev: -1}}
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, batch_size: 0}}
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, overlap: -1}}
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, request_timeout: 0}}
      - {<<: *invalid, call: ledger.sync_gitlab_mrs, with: {<<: *project, batch_size: 0}}
      - {<<: *invalid, call: ledger.sync_gitlab_mrs, with: {<<: *project, overlap: -1}}
      - {<<: *invalid, call: ledger.sync_gitlab_review_events, with: {<<: *first-mr, overlap: -1}}
      - {<<: *invalid, call: ledger.sync_gitlab_review_events, with: {<<: *project, mr_iid: -1}}
      - {<<: *invalid, call: ledger.materialize_patch_blob, with: {batch_size: 0}}
      - {<<: *invalid, call: ledger.artifact_verify, with: {prefix: scm, limit: 0}}
      - {<<: *invalid, call: ledger.render_views, with: {limit: -1}}

  - id: sync/required-arguments
    clause: ledger.input-validation
    description: a sync needs its address, its project and a real time
    steps:
      - *three
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {project_key: proj_a}}
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {svn_url: *url}}
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, project_id: ""}}
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, gitlab_url: gitlab}}
      - {<<: *invalid, call: ledger.sync_gitlab_mrs, with: {<<: *project, updated_after: yesterday}}

  - id: backfill/range-must-make-sense
    clause: ledger.backfill-range
    description: a range runs forwards, may be one revision, and a full git backfill needs force too
    steps:
      - [*five, *three]
      - {<<: *invalid, call: ledger.sync_gitlab_commits, with: {<<: *git, backfill: true, full: true}}
      - {<<: *revisions, with: {<<: *svn, backfill: true, start_rev: 5, end_rev: 5}, expect: !has {synced_count: 1}}
      - {<<: *revisions, with: {<<: *svn, backfill: true, start_rev: 1, batch_size: 2}, expect: !has {total_in_range: 5, upserted: 4, unchanged: 1}}
      - <<: *commits
        with: {<<: *git, backfill: true, full: true, force: true}
        expect: !has {mode: backfill, total_in_range: 3, upserted: 3, backfill_completed: true}
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {<<: *svn, backfill: true, start_rev: 3, end_rev: 2}, clause: ledger.input-validation}

  - id: backfill/git-names-its-period
    clause: ledger.backfill-range
    description: the range is the one that was asked for
    steps:
      - *three
      - <<: *commits
        with: {<<: *git, backfill: true, since: "2024-12-01T00:00:00Z", until: "2025-01-02T12:00:00Z"}
        expect: !has {range: !has {start: !instant "2024-12-01T00:00:00Z", end: !instant "2025-01-02T12:00:00Z", type: !any }, synced_count: 2}

  - id: backfill/dry-run-alone-writes-nothing
    clause: ledger.backfill-dry-run
    description: without backfill, a dry run writes nothing either
    steps:
      - *five
      - {call: ledger.sync_svn_revisions, with: {<<: *svn, dry_run: true}, attempt: true}
      - {call: ledger.rows, with: {table: scm.svn_revisions}, expect: []}
      - {<<: *invalid, call: ledger.sync_svn_revisions, with: {<<: *svn, dry_run: true}, clause: ledger.input-validation}

  - id: backfill/counts-a-changed-record
    clause: ledger.backfill-range
    description: a revision whose message was edited is upserted, and one that fails leaves the backfill incomplete
    steps:
      - [*five, *revisions]
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, message: Edited}, {rev: 2}], failing: [2]}}
      - <<: *revisions
        with: {<<: *svn, backfill: true, start_rev: 1, fetch_diffs: true, mode: best_effort}
        expect: !has {upserted: 1, error_count: 1}
        should: {ledger.exact-replies: !has {backfill_completed: false}}

  - id: mrs/batches-of-two
    clause: ledger.sync-batches
    description: the third merge request waits for the next run
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, merge_requests: [*mr, {<<: *mr, iid: 2}, {<<: *mr, iid: 3, updated_at: "2025-01-02T00:00:00Z"}]}}
      - {<<: *mrs, with: {<<: *project, batch_size: 2}, expect: !has {inserted: 2, has_more: true}}
      - {<<: *mrs, with: {<<: *project, batch_size: 2}, expect: !has {inserted: 1, has_more: false}}
      - {<<: *kv, expect: !includes [!has {value_json: !has {last_updated_at: !instant "2025-01-02T00:00:00Z"}}]}

  - id: general/repository-row
    clause: ledger.idempotency-keys
    description: a repository keeps its first project and branch, and a sync finds it by its URL
    steps:
      - {call: ledger.ensure_repo, with: &repo {repo_type: git, url: "https://gitlab.example.com/team/app", project_key: proj_a, default_branch: main}, save: repo}
      - {call: ledger.ensure_repo, with: {<<: *repo, default_branch: null}}
      - [*three, {<<: *commits, expect: !has {repo_id: !ref repo.repo_id}}]
      - {call: ledger.rows, with: {table: scm.repos}, expect: [!has {<<: *repo}]}
      - {<<: *invalid, call: ledger.ensure_repo, with: {<<: *repo, url: " "}, clause: ledger.input-validation}
      - {<<: *invalid, call: ledger.ensure_repo, with: {<<: *repo, project_key: ..}, clause: ledger.input-validation}

  - id: identity/summary-line
    clause: ledger.identity-sync
    description: the summary gives the inserted and the updated of each table
    steps:
      - {<<: *ann, optional: false}
      - call: ledger.identity_sync
        with: {users: [{user_id: ann, display_name: Ann}, {user_id: bo, is_active: false, accounts: {svn: [bo, b.o]}, roles: [dev], profile: Imports}]}
        expect: !has {summary: !matching '\D*1\D+1\D+2\D+0\D+1\D+0\D*'}
        should: {ledger.exact-replies: !has {summary: "用户: +1 ~1, 账户: +2 ~0, 角色配置: +1 ~0"}}
      - {call: ledger.rows, with: {table: identity.users}, optional: true, should: {ledger.row-columns: !unordered [!has {user_id: ann, is_active: true}, !has {user_id: bo, is_active: false}]}}

  - id: identity/rows-hold-the-user
    clause: ledger.row-columns
    description: a user's details, a single account name and a profile are stored as given
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann, display_name: Ann, email: ann@example.com, accounts: {svn: a.lee, git: {username: lee, email: lee@example.com, aliases: [al]}}, roles: [dev], profile: Owns the importer.}]}}
      - {call: ledger.rows, with: {table: identity.users}, expect: [!has {display_name: Ann, email: ann@example.com, roles_json: [dev]}]}
      - {call: ledger.rows, with: {table: identity.accounts}, expect: !unordered [!has {account_type: svn, account_name: a.lee, user_id: ann}, !has {account_name: lee, email: lee@example.com, aliases_json: [al]}]}
      - {call: ledger.rows, with: {table: identity.role_profiles}, expect: [!has {roles_json: [dev], profile: Owns the importer., profile_md: Owns the importer., profile_sha: !matching '\w{64}'}]}
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{<<: *b, author_name: al}, {<<: *a, author_email: Lee@example.com}]}}
      - [*commits, {call: ledger.rows, with: {table: scm.git_commits}, expect: !repeat [[!has {author_user_id: ann}], 2]}]
      - {<<: *invalid, call: ledger.identity_sync, with: {users: [{user_id: " "}]}, clause: ledger.input-validation}

  - id: logbook/rows-hold-the-details
    clause: ledger.items
    description: an item's owner and scope, and an event's payload and former status, are stored
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann}, {user_id: bo}]}, optional: true}
      - {call: ledger.create_item, with: {item_type: task, title: First, owner_user_id: ann, scope_json: {repo: 仓库}}, save: item}
      - {call: ledger.add_event, with: {item_id: !ref item.item_id, event_type: note, payload_json: {a: 1}, status_from: open, actor_user_id: bo}}
      - {call: ledger.rows, with: {table: logbook.items}, expect: [!has {owner_user_id: ann, scope_json: {repo: 仓库}}]}
      - {call: ledger.rows, with: {table: logbook.events}, expect: !includes [!has {payload_json: {a: 1}, status_from: open, actor_user_id: bo}]}

  - id: views/hold-the-latest-items-whole
    clause: ledger.views
    description: the index has each of the latest items, and the manifest all of an item's data
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann}, {user_id: bo}]}, optional: true}
      - {call: ledger.create_item, with: {item_type: task, title: First, owner_user_id: ann, scope_json: {repo: app}}}
      - {call: clock.set, with: {now: "2026-01-11T00:00:00Z"}, optional: true}
      - {call: ledger.create_item, with: {item_type: bug, title: Second, status: done}}
      - {call: ledger.create_item, with: {item_type: task, title: Third}}
      - {call: ledger.render_views, with: {limit: 2}, expect: !has {items_count: 3, files: !has {index: !has {path: !matching '.*index\.md'}, manifest: !has {path: !matching '.*manifest\.csv'}}}}
      - {call: ledger.read_view, with: {name: index.md}, expect: !matching '(?s)(?!.*First)(?=.*Second)(?=.*Third).*'}
      - {call: ledger.read_view, with: {name: manifest.csv}, expect: !matching '(?s)(?=.*ann)(?=.*repo.*app).*'}
      - {call: ledger.render_views, with: {status: done}, expect: !has {items_count: 1}}

  - id: materialize/lost-diffstat
    clause: ledger.materialize-retry
    description: a bulk change's blob is made again in its own format, from svn and from GitLab
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, changed_paths: !repeat [[{path: /a}], 101], diff: "Index: a.txt\n@@ -1 +1 @@\n-old\n+new\n"}]}}
      - {<<: *revisions, with: {<<: *svn, fetch_diffs: true}}
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{<<: *a, stats: {additions: 1001, deletions: 0}}]}}
      - *commits
      - *blobs
      - {call: ledger.artifact_read, with: {path: !ref blobs.0.uri}, should: {ledger.patch-format: !has {content: !includes [a.txt]}}}
      - {call: ledger.artifact_delete, with: {path: !ref blobs.0.uri}}
      - {call: ledger.artifact_delete, with: {path: !ref blobs.1.uri}}
      - {call: ledger.materialize_patch_blob, with: {retry_failed: true}, expect: !has {materialized: 2, failed: 0, details: !absent }}

  - id: gitlab/failed-commit-is-retried
    clause: ledger.best-effort-mode
    description: the oldest commit failed, and a later run stores it though newer ones are there
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*c, *b, *a], failing: [aaaa111]}}
      - {<<: *commits, with: &lenient {<<: *git, mode: best_effort}, expect: !has {synced_count: 2, errors: [!has {error: !matching .+}]},
         should: {ledger.exact-replies: !has {errors: [!has {sha: aaaa111}]}}}
      - *three
      - {<<: *commits, with: *lenient, expect: !has {error_count: 0}}
      - {call: ledger.rows, with: {table: scm.git_commits}, expect: [!any , !any , !any ]}

  - id: gitlab/server-is-part-of-the-repository
    clause: ledger.idempotency-keys
    description: every sync of a project on another server finds that server's repository
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*a], merge_requests: [*mr]}}
      - {call: ledger.ensure_repo, with: {repo_type: git, url: "https://git.example.org/team/app", project_key: proj_a}, save: repo}
      - {<<: *commits, with: {<<: *git, gitlab_url: &other "https://git.example.org/"}, expect: &same !has {repo_id: !ref repo.repo_id}}
      - {<<: *mrs, with: {<<: *project, gitlab_url: *other}, expect: *same}
      - {<<: *reviews, with: {<<: *first-mr, gitlab_url: *other}, expect: !has {mr_id: !join [!ref repo.repo_id, ":1"]}, should: {ledger.exact-replies: *same}}

  - id: svn/reply-names-its-range
    clause: ledger.overlap
    description: with an overlap the range begins at the first revision that is fetched again
    steps:
      - [*five, {<<: *revisions, with: {<<: *svn, batch_size: 3}, expect: !has {start_rev: 1, end_rev: 3, remaining: !one-of [!absent , 2]}}]
      - {<<: *revisions, with: {<<: *svn, overlap: 2}, expect: !has {start_rev: 2, end_rev: 5, synced_count: 4, remaining: !one-of [!absent , 0]}}
