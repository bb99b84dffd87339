shared:
  - &project {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token}
  - &sync {<<: *project, project_key: proj_a}
  - &file {old_path: a.txt, new_path: a.txt, diff: "@@ -1 +1 @@\n-old\n+new\n"}
  - &a {id: aaaa111, committed_date: "2025-01-01T08:00:00+08:00", diff: [*file]}
  - &b {id: bbbb222, committed_date: "2025-01-02T00:00:00Z", parent_ids: [aaaa111], diff: [*file]}
  - &c {id: cccc333, committed_date: "2025-01-03T00:00:00Z", parent_ids: [bbbb222], diff: [*file]}
  - &three {project_id: team/app, commits: [*c, *b, *a]}
  - &one {call: ledger.script_gitlab, with: {project_id: team/app, commits: [*a]}}
  - &run {call: ledger.sync_gitlab_commits, with: *sync, save: run}
  - &kv {call: ledger.rows, with: {table: logbook.kv}}
  - &commits {call: ledger.rows, with: {table: scm.git_commits}}
  - &still-at-a {<<: *kv, expect: !includes [!has {value_json: !has {last_commit_ts: !instant "2025-01-01T00:00:00Z"}}]}
  # These days hold b and c whether a date is read in UTC or in the target's zone.
  - &from-b {<<: *sync, backfill: true, since: "2025-01-02", until: "2025-01-04"}

cases:
  - id: gitlab/watermark-is-an-instant
    clause: ledger.watermarks
    description: the watermark is the latest commit's time, whatever its offset
    steps:
      - [*one, *run, *still-at-a]
      - call: ledger.script_gitlab
        with: {project_id: team/app, commits: [{<<: *b, committed_date: "2025-01-01T01:00:00Z"}, *a]}
      - <<: *run
        expect: !has
          {ok: true, since: !instant "2025-01-01T00:00:00Z", last_commit_ts: !instant "2025-01-01T01:00:00Z", last_commit_sha: bbbb222}

  - id: gitlab/cursor-key
    clause: ledger.cursor-keys
    description: the cursor of commits is gitlab_cursor
    steps:
      - [*one, *run]
      - {<<: *kv, expect: !includes [!has {namespace: scm.sync, key: !join ["gitlab_cursor:", !ref run.repo_id]}]}

  - id: gitlab/batches
    clause: ledger.sync-batches
    description: a batch of two leaves the third commit for the next run
    steps:
      - {call: ledger.script_gitlab, with: *three}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, batch_size: 2}, expect: !has {synced_count: 2, has_more: true}}
      - {<<: *run, expect: !has {has_more: false}, should: {ledger.exact-replies: !has {last_commit_sha: cccc333}}}

  - id: gitlab/late-merge
    clause: ledger.sync-exactly-once
    description: a merge brings in a commit that is older than the watermark and than the first page
    steps:
      - [{call: ledger.script_gitlab, with: *three}, *run]
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - {id: eeee555, committed_date: "2025-01-04T00:00:00Z", parent_ids: [cccc333, dddd444]}
            - *c
            - *b
            - {id: dddd444, committed_date: "2025-01-01T12:00:00Z", parent_ids: [aaaa111]}
            - *a
      - *run
      - <<: *commits
        expect: !unordered
          - !has {commit_sha: aaaa111}
          - !has {commit_sha: bbbb222}
          - !has {commit_sha: cccc333}
          - !has {commit_sha: dddd444}
          - !has {commit_sha: eeee555}

  - id: gitlab/overlap
    clause: ledger.overlap
    description: overlap counts commits, beyond a page's end too
    steps:
      - [{call: ledger.script_gitlab, with: *three}, *run]
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, overlap: 2}, expect: !has {synced_count: 2}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, overlap: 3}, expect: !has {synced_count: 3}}
      - {<<: *commits, expect: [!any , !any , !any ]}

  - id: gitlab/strict-stops
    clause: ledger.strict-mode
    description: a diff that cannot be fetched is an error, and the watermark stays
    steps:
      - [*one, *run]
      - {call: ledger.script_gitlab, with: {<<: *three, failing: [cccc333]}}
      - {call: ledger.sync_gitlab_commits, with: *sync, error: !any }
      - *still-at-a

  - id: gitlab/best-effort-goes-on
    clause: ledger.best-effort-mode
    description: a failed commit is retried although the watermark has passed it
    steps:
      - {call: ledger.script_gitlab, with: {<<: *three, failing: [aaaa111]}}
      - call: ledger.sync_gitlab_commits
        with: &best-effort {<<: *sync, mode: best_effort}
        expect: !has {diff_count: 2, error_count: 1, errors: [!holding [aaaa111]], last_commit_sha: cccc333}
      - {call: ledger.script_gitlab, with: *three}
      - {call: ledger.sync_gitlab_commits, with: *best-effort, expect: !has {error_count: 0}, should: {ledger.exact-replies: !has {last_commit_sha: cccc333}}}
      - {call: ledger.rows, with: {table: scm.patch_blobs}, expect: [!any , !any , !any ]}

  - id: gitlab/bulk
    clause: ledger.bulk-detection
    description: 1000 lines are not bulk, and 1001 are, whichever way they go
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits: [{<<: *b, stats: {additions: 500, deletions: 501}}, {<<: *a, stats: {additions: 500, deletions: 500}}]
      - {<<: *run, expect: !has {bulk_count: 1}}
      - <<: *commits
        expect: !unordered
          - !has {commit_sha: aaaa111, bulk_reason: !one-of [null, !absent ]}
          - !has {commit_sha: bbbb222, bulk_reason: "large_changeset:1001"}
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{<<: *c, stats: {additions: 40000, deletions: 2}}, *b, *a]}}
      - {<<: *run, with: {<<: *sync, fetch_diffs: false}, expect: !has {bulk_count: !none-of [0]}}
      - {<<: *commits, expect: !includes [!has {commit_sha: cccc333, bulk_reason: "large_changeset:40002"}]}

  - id: gitlab/row-with-only-commit-id
    clause: ledger.commit-sha
    description: an older row is found by commit_id, and gains its commit_sha
    steps:
      - [{call: ledger.script_gitlab, with: {project_id: team/app, commits: []}}, *run, *one]
      - {call: ledger.insert_row, with: {table: scm.git_commits, row: {repo_id: !ref run.repo_id, commit_id: aaaa111}}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, backfill: true, full: true, force: true}}
      - {<<: *commits, expect: [!any ], should: {ledger.row-columns: [!has {commit_sha: aaaa111, commit_id: aaaa111}]}}

  - id: gitlab/diff-is-stored
    clause: ledger.commit-diffs
    description: the patch names each file and has its hunks
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits: [{<<: *a, diff: [*file, {old_path: b.txt, new_path: b.txt, new_file: true, diff: "@@ -0,0 +1 @@\n+好\n"}]}]
      - {<<: *run, expect: !has {synced_count: 1, diff_count: 1}}
      - call: ledger.rows
        with: {table: scm.patch_blobs}
        expect: [!has {source_type: git, source_id: !join [!ref run.repo_id, ":aaaa111"]}]
        save: blobs
      - call: ledger.artifact_read
        with: {path: !ref blobs.0.uri}
        expect: !has
          path: !join [scm/proj_a/, !ref run.repo_id, /git/aaaa111/, !ref blobs.0.sha256, .diff]
          sha256: !ref blobs.0.sha256
          size_bytes: !ref blobs.0.size_bytes
          content: !includes [a.txt, "@@ -1 +1 @@\n-old\n+new\n", b.txt, "+好\n"]

  - id: gitlab/diffs-can-be-off
    clause: ledger.commit-diffs
    description: without fetch_diffs no diff is asked for
    steps:
      - {call: ledger.script_gitlab, with: {<<: *three, failing: [aaaa111]}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, fetch_diffs: false, batch_size: 3}, expect: !has {synced_count: 3, diff_count: 0}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *from-b, fetch_diffs: false}, expect: !has {synced_count: 2}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, fetch_diffs: false, ref_name: main, overlap: 1, mode: best_effort}, expect: !has {diff_count: 0}}
      - {call: ledger.sync_gitlab_commits, with: {<<: *sync, fetch_diffs: false, backfill: true, full: true, force: true, update_watermark: true}}
      - {call: ledger.rows, with: {table: scm.patch_blobs}, expect: []}

  - id: gitlab/evidence-uri
    clause: ledger.evidence-uri-stored
    description: a synced blob has its evidence URI
    steps:
      - [*one, *run, {call: ledger.rows, with: {table: scm.patch_blobs}, save: blobs}]
      - call: ledger.rows
        with: {table: scm.patch_blobs}
        expect:
          - !has
            meta_json: !has
              evidence_uri: !join ["memory://patch_blobs/git/", !ref run.repo_id, ":aaaa111/", !ref blobs.0.sha256]

  - id: gitlab/same-patch-once
    clause: ledger.idempotency-keys
    description: fetching a patch again makes no second blob
    steps:
      - [*one, *run, {call: ledger.sync_gitlab_commits, with: {<<: *sync, overlap: 1}}]
      - {call: ledger.rows, with: {table: scm.patch_blobs}, expect: [!any ]}

  - id: backfill/git-keeps-the-watermark
    clause: ledger.backfill-keeps-watermark
    description: later commits are synced, and the watermark stays
    steps:
      - [*one, *run, {call: ledger.script_gitlab, with: *three}]
      - {call: ledger.sync_gitlab_commits, with: *from-b, expect: !has {synced_count: 2}}
      - *still-at-a

  - id: backfill/git-updates-the-watermark
    clause: ledger.backfill-updates-watermark
    description: the watermark goes to the end of the period
    steps:
      - [*one, *run, {call: ledger.script_gitlab, with: *three}]
      - {call: ledger.sync_gitlab_commits, with: {<<: *from-b, until: "2025-01-02T00:00:00Z", update_watermark: true}}
      - {<<: *kv, expect: !includes [!has {value_json: !has {last_commit_ts: !instant "2025-01-02T00:00:00Z"}}]}

  - id: backfill/git-dry-run
    clause: ledger.backfill-dry-run
    description: a dry run leaves the commits and the watermark
    steps:
      - [*one, *run, {call: ledger.script_gitlab, with: *three}]
      - call: ledger.sync_gitlab_commits
        with: {<<: *from-b, dry_run: true, update_watermark: true}
        expect: !has {total_in_range: 2}
      - [*still-at-a, {<<: *commits, expect: [!any ]}]

  - id: backfill/git-period
    clause: ledger.backfill-range
    description: both ends of the period are included
    steps:
      - {call: ledger.script_gitlab, with: *three}
      - call: ledger.sync_gitlab_commits
        with: {<<: *from-b, since: "2025-01-01T08:00:00+08:00", until: "2025-01-02T00:00:00Z"}
        expect: !has
          mode: backfill
          range: !has {start: !instant "2025-01-01T00:00:00Z", end: !instant "2025-01-02T00:00:00Z"}
          total_in_range: 2
          synced_count: 2
