shared:
  - &url https://svn.example.com/a
  - &one 2c8b08da5ce60398e1f19af0e5dccc744df274b826abe585eaba68c525434806
  - &two 27dd8ed44a83ff94d557f9fd0412ed5a8cbca69ea04922d88c01184a07300a5a
  - &history {url: *url, revisions: [{rev: 1, diff: "one\n"}, {rev: 2, diff: "two\n"}]}
  - &start
    - {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
    - {call: ledger.script_svn, with: *history}
  - &r1 {source_type: svn, source_id: !join [!ref repo.repo_id, ":r1"], sha256: *one}
  - &r2 {source_type: svn, source_id: !join [!ref repo.repo_id, ":r2"], sha256: *two}
  - &key !join [scm/proj_a/, !ref repo.repo_id, /svn/r1/, *one, .diff]
  - &table {table: scm.patch_blobs}
  - &insert {call: ledger.insert_row, with: {<<: *table, row: *r1}, save: blob}
  - &blobs {call: ledger.rows, with: *table}
  - &all {call: ledger.materialize_patch_blob}
  - &it {<<: *all, with: {blob_id: !ref blob}}
  - &unset !one-of [null, !absent ]

cases:
  - id: materialize/stores-the-key
    clause: ledger.materialize-stores-key
    description: the row gets the key and the size, and is then left alone
    steps:
      - [*start, *insert]
      - <<: *all
        with: {verbose: true}
        expect: !has
          {ok: true, total: 1, materialized: 1, skipped: 0, failed: 0,
           details: [!has {blob_id: !ref blob, status: materialized, uri: *key, sha256: *one, size_bytes: 4}]}
      - {<<: *blobs, expect: [!has {uri: *key, size_bytes: 4}]}
      - {call: ledger.artifact_read, with: {path: *key}, expect: !has {content: "one\n"}}
      - {<<: *all, expect: !has {total: 0}}
      - {<<: *it, expect: !has {total: 1, materialized: 0, skipped: 1}}

  - id: materialize/selection
    clause: ledger.materialize-stores-key
    description: an empty uri is as none, and source_type and batch_size narrow the run
    steps:
      - [*start, *insert, {<<: *insert, with: {<<: *table, row: {<<: *r2, uri: ""}}}]
      - {<<: *all, with: {source_type: git}, expect: !has {total: 0}}
      - {<<: *all, with: {source_type: svn, batch_size: 1}, expect: !has {total: 1, materialized: 1}}
      - {<<: *all, expect: !has {total: 1, materialized: 1}}

  - id: materialize/external-uri
    clause: ledger.materialize-stores-key
    description: an https URI is only checked, and stays
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, uri: &web "https://example.com/r1.diff"}}}]
      - {call: ledger.script_web, with: {reachable: [*web]}}
      - {<<: *it, expect: !has {skipped: 1}}
      - {call: ledger.script_web, with: {reachable: []}}
      - {call: ledger.insert_row, with: {<<: *table, row: *r2}}
      - <<: *all
        with: {retry_failed: true, verbose: true}
        expect: !has {details: !includes [!has {blob_id: !ref blob, status: unreachable}]}
      - {<<: *blobs, expect: !includes [!has {uri: *web}]}

  - id: materialize/evidence-uri
    clause: ledger.evidence-uri-stored
    description: the evidence URI is canonical, and joins what meta_json holds
    steps:
      - *start
      - <<: *insert
        with: {<<: *table, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":1"], meta_json: {kept: 0}}}
      - *it
      - <<: *blobs
        expect:
          - !has {meta_json: !has {kept: 0, evidence_uri: !join ["memory://patch_blobs/svn/", !ref repo.repo_id, ":r1/", *one]}}

  - id: materialize/own-spelling-stays
    clause: ledger.evidence-uri-stored
    description: an evidence URI that spells the id as its row does is kept
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, source_id: &id !join [!ref repo.repo_id, ":1"], meta_json: &meta {evidence_uri: !join ["memory://patch_blobs/svn/", *id, /, *one]}}}}]
      - [*it, {<<: *blobs, expect: [!has {source_id: *id, uri: *key, meta_json: !like {<<: *meta}}]}]

  - id: materialize/malformed-source-id
    clause: ledger.source-id
    description: an id with no repository, or no revision, is a validation error
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, source_id: r1}}}]
      - [{<<: *it, error: VALIDATION_ERROR}, {call: ledger.exit_status, expect: 6, optional: true, clause: ledger.error-codes}]
      - {<<: *insert, with: {<<: *table, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":HEAD"]}}}
      - {<<: *it, error: VALIDATION_ERROR}

  - id: materialize/changed-source
    clause: ledger.materialize-checksum-guard
    description: other content changes neither the row's uri nor its hash
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, sha256: *two}}}]
      - {<<: *it, error: !any }
      - {<<: *blobs, expect: [!has {uri: *unset, sha256: *two, size_bytes: *unset}]}

  - id: materialize/damaged-legacy-file
    clause: ledger.materialize-checksum-guard
    description: a file at the legacy path is not trusted for being there
    steps:
      - [*start, *insert]
      - {call: ledger.artifact_write, with: {path: !join [scm/, !ref repo.repo_id, /svn/r1.diff], content: damaged}}
      - [*it, {<<: *blobs, save: rows}]
      - {call: ledger.artifact_read, with: {path: !ref rows.0.uri}, expect: !has {content: "one\n"}}

  - id: materialize/error-codes
    clause: ledger.materialize-errors
    description: a changed source and an outage have their own codes, and status 12
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, sha256: *two}}}]
      - [{<<: *it, error: CHECKSUM_MISMATCH}, {call: ledger.exit_status, expect: 12, optional: true}]
      - {call: ledger.script_svn, with: {<<: *history, failing: [1]}}
      - [{<<: *it, error: FETCH_ERROR}, {call: ledger.exit_status, expect: 12, optional: true}]

  - id: materialize/batch-goes-on
    clause: ledger.materialize-errors
    description: one failure does not stop the batch
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, sha256: *two}}}, {<<: *insert, with: {<<: *table, row: *r2}}]
      - {<<: *all, expect: !has {total: 2, materialized: 1, skipped: 0, failed: 1}}

  - id: materialize/within-the-limit
    clause: ledger.materialize-size-limit
    description: ten million bytes are accepted
    steps:
      - *start
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: !repeat [a, 10000000]}]}}
      - <<: *insert
        with: {<<: *table, row: {<<: *r1, sha256: 01f4a87c04b40af59aadc0e812293509709c9a8763a60b7f9e19303322f8b03c}}
      - {<<: *it, expect: !has {materialized: 1}}

  - id: materialize/above-the-limit
    clause: ledger.materialize-size-limit
    description: 10 MiB and a byte are refused, although they are half as many characters
    steps:
      - *start
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: !join [!repeat [é, 5242880], a]}]}}
      - <<: *insert
        with: {<<: *table, row: {<<: *r1, sha256: 605755f1bb4d373f116126d764eee67192947cdf1f2ecfdec0d72bbd87ca1e52}}
      - [{<<: *it, error: PAYLOAD_TOO_LARGE}, {call: ledger.exit_status, expect: 12, optional: true}]
      - {<<: *blobs, expect: [!has {uri: *unset}]}
      - {<<: *all, with: {retry_failed: true}, attempt: true, expect: !has {materialized: 0, failed: 1}}

  - id: materialize/commit-above-the-limit
    clause: ledger.materialize-size-limit
    description: the limit holds for a patch from GitLab too
    only_with: [ledger.script_gitlab]
    steps:
      - {call: ledger.ensure_repo, with: {repo_type: git, url: "https://gitlab.example.com/team/app", project_key: proj_a}, save: repo}
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{id: aaaa111, committed_date: "2025-01-01T00:00:00Z", diff: [{old_path: a, new_path: a, diff: !repeat [a, 10485761]}]}]}}
      - {<<: *insert, with: {<<: *table, row: {source_type: git, source_id: !join [!ref repo.repo_id, ":aaaa111"], sha256: *one}}}
      - {<<: *it, error: PAYLOAD_TOO_LARGE}

  - id: materialize/retry-after-an-outage
    clause: ledger.materialize-retry
    description: a blob that failed is fetched once the server is back
    steps:
      - [*start, *insert, {call: ledger.script_svn, with: {<<: *history, failing: [1]}}]
      - [{<<: *it, attempt: true}, {call: ledger.script_svn, with: *history}]
      - {<<: *all, with: {retry_failed: true}, expect: !has {materialized: 1, failed: 0}}

  - id: materialize/retry-lost-content
    clause: ledger.materialize-retry
    description: a commit's patch that was deleted comes back with the same hash
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - {id: bbbb222, committed_date: "2025-01-02T00:00:00Z", parent_ids: [aaaa111], diff: &files [{old_path: a, new_path: a, diff: "@@ -1 +1 @@\n-a\n+b\n"}]}
            - {id: aaaa111, committed_date: "2025-01-01T00:00:00Z", diff: *files, stats: {additions: 2000}}
      - call: ledger.sync_gitlab_commits
        with: {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token, project_key: proj_a}
      - {<<: *blobs, save: rows}
      - {call: ledger.artifact_delete, with: {path: !ref rows.0.uri}}
      - {<<: *all, with: {retry_failed: true}, expect: !has {total: 2, materialized: 1, skipped: 1}}
      - {call: ledger.artifact_read, with: {path: !ref rows.0.uri}, expect: !has {sha256: !ref rows.0.sha256}}

  - id: verify/fix-missing
    clause: ledger.artifact-verify
    description: fix_missing fetches a lost patch again, and only with the hash that it had
    steps:
      - [*start, *insert, *it, {call: ledger.artifact_delete, with: {path: *key}}]
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs}, expect: !has {total: 1, missing: 1}}
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs, fix_missing: true}}
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs}, expect: !has {valid: 1, missing: 0}}
      - [{call: ledger.artifact_delete, with: {path: *key}}, {call: ledger.artifact_verify, with: {paths: [*key], fix_missing: true}}]
      - {call: ledger.artifact_verify, with: {paths: [*key]}, expect: !has {valid: 1}}
      - [{call: ledger.artifact_delete, with: {path: *key}}, {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: changed}]}}]
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs, fix_missing: true}, attempt: true, expect: !has {valid: 0}}
      - [{<<: *blobs, expect: [!has {sha256: *one}]}, {call: ledger.artifact_exists, with: {path: *key}, expect: !has {exists: false}}]

  - id: verify/fix-missing-within-the-limit
    clause: ledger.artifact-verify
    description: fix_missing mends each blob that the limit takes in, and no other
    steps:
      - [*start, {<<: *insert, with: {<<: *table, row: {<<: *r1, uri: lost1}}}, {<<: *insert, with: {<<: *table, row: {<<: *r2, uri: lost2}}}]
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs, fix_missing: true, limit: 1}}
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs}, expect: !has {valid: 1, missing: 1}}
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs, fix_missing: true}}
      - {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs}, expect: !has {valid: 2}}

  - id: materialize/keeps-to-the-limits
    clause: ledger.artifact-limits
    description: materializing writes no patch that the store's configuration forbids
    only_with: [ledger.materialize_patch_blob]
    steps:
      - [*start, *insert, {call: ledger.configure, with: {allowed_prefixes: [logs/]}}, {<<: *all, attempt: true, expect: &none !has {materialized: 0}}]
      - [{call: ledger.configure, with: {max_size_bytes: 3}}, {<<: *it, attempt: true, expect: *none}]
      - {<<: *blobs, expect: [!has {uri: *unset}]}
