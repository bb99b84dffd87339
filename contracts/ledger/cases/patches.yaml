# What a patch holds, and where it is found again. Whatever is optional must be true where it is given.
shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &git {gitlab_url: "https://gitlab.example.com", project_id: team/app, private_token: token, project_key: proj_a}
  - &url https://svn.example.com/a
  - &svn {call: ledger.sync_svn_revisions, with: {svn_url: *url, project_key: proj_a, fetch_diffs: true}}
  - &a {id: aaaa111, committed_date: "2025-01-01T00:00:00Z"}
  - &file {old_path: a, new_path: a, diff: "@@ -1 +1 @@\n-old\n+new\n"}
  - &commits {call: ledger.sync_gitlab_commits, with: *git}
  - &blobs {call: ledger.rows, with: {table: scm.patch_blobs}, save: blobs}
  - &read {call: ledger.artifact_read, with: {path: !ref blobs.0.uri}}
  - &repo {call: ledger.ensure_repo, with: {repo_type: svn, url: *url, project_key: proj_a}, save: repo}
  - &r1 {source_type: svn, source_id: !join [!ref repo.repo_id, ":r1"], sha256: *hello}
  - &insert {call: ledger.insert_row, with: {table: scm.patch_blobs, row: *r1}, save: blob}
  - &key !join [scm/proj_a/, !ref repo.repo_id, /svn/r1/, *hello, .diff]
  - &materialize {call: ledger.materialize_patch_blob}

cases:
  - id: patches/git-headers-are-git-s
    clause: ledger.patch-format
    description: a patch that has git's headers has them as git writes them
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - <<: *a
              diff:
                - {old_path: n, new_path: n, new_file: true, a_mode: "0", b_mode: "100755", diff: "@@ -0,0 +1 @@\n+born\n"}
                - {old_path: d, new_path: d, deleted_file: true, a_mode: "100755", b_mode: "0", diff: "@@ -1 +0,0 @@\n-gone\n"}
                - {old_path: m, new_path: m, a_mode: "100644", b_mode: "100755", diff: ""}
                - {old_path: r, new_path: s, renamed_file: true, diff: ""}
                - {old_path: e, new_path: e, new_file: true, diff: ""}
                - {old_path: f, new_path: f, deleted_file: true, diff: ""}
      - [*commits, {<<: *blobs, expect: [!has {meta_json: !has {omitted_files: !one-of [!absent , []]}}]}]
      - <<: *read
        expect: !has
          content: !one-of
            - !matching '(?!.*new file mode).*born.*gone.*'
            - |
              diff --git a/n b/n
              new file mode 100755
              --- /dev/null
              +++ b/n
              @@ -0,0 +1 @@
              +born
              diff --git a/d b/d
              deleted file mode 100755
              --- a/d
              +++ /dev/null
              @@ -1 +0,0 @@
              -gone
              diff --git a/m b/m
              old mode 100644
              new mode 100755
              diff --git a/r b/s
              rename from r
              rename to s
              diff --git a/e b/e
              new file mode 100644
              diff --git a/f b/f
              deleted file mode 100644

  - id: patches/omitted-files
    clause: ledger.patch-format
    description: a blob that names the files which GitLab left out names them all, flagged or not
    steps:
      - call: ledger.script_gitlab
        with:
          project_id: team/app
          commits:
            - <<: *a
              stats: {additions: 1, deletions: 1}
              diff:
                - *file
                - {old_path: large, new_path: large, new_file: true, too_large: true, diff: ""}
                - {old_path: folded, new_path: folded, new_file: true, collapsed: true, diff: ""}
                - {old_path: silent, new_path: silent, diff: ""}
      - [*commits, {<<: *blobs, expect: [!has {meta_json: !has {omitted_files: !one-of [!absent , !unordered [large, folded, silent]]}}]}]

  - id: patches/cut-short
    clause: ledger.patch-format
    description: a diff with fewer lines than its commit is marked, and so is a file that only looks empty
    steps:
      - {call: ledger.script_gitlab, with: {project_id: team/app, commits: [{<<: *a, id: cccc333, parent_ids: [bbbb222], stats: {additions: 1, deletions: 3}, diff: &files [*file, {old_path: n, new_path: n, new_file: true, diff: ""}, {old_path: d, new_path: d, deleted_file: true, diff: ""}, {old_path: r, new_path: s, renamed_file: true, diff: ""}]}, {<<: *a, id: bbbb222, parent_ids: [aaaa111], stats: {additions: 2, deletions: 1}, diff: *files}, {<<: *a, stats: {additions: 1, deletions: 1}, diff: *files}]}}
      - {<<: *commits, expect: !has {incomplete_count: 2}}
      - {<<: *blobs, expect: !unordered [!has {meta_json: !has {incomplete: !absent }}, !has {meta_json: !has {incomplete: true, omitted_files: [n, s], omitted_lines: {additions: 1, deletions: 0}}}, !has {meta_json: !has {incomplete: true, omitted_files: [d, s], omitted_lines: {additions: 0, deletions: 2}}}]}
      - {<<: *commits, with: {<<: *git, backfill: true, full: true, force: true}, expect: !has {incomplete_count: 2}}

  - id: patches/svn-s-own-order
    clause: ledger.scm-path
    description: a diff of several files, with each folder's properties after its content, is stored as svn gave it
    steps:
      - {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: &printed "Index: a/b\n1\nIndex: a/z\n2\nIndex: a\n3\nIndex: a-b\n4\nIndex: é\n5\nIndex: .\n6\n"}]}}
      - [*svn, *blobs, {<<: *read, expect: !has {content: *printed}}]

  - id: patches/diffstat-counts
    clause: ledger.patch-format
    description: a diffstat's numbers are those of the hunks, without headers and properties
    steps:
      - call: ledger.script_svn
        with:
          url: *url
          revisions:
            - rev: 1
              changed_paths: !repeat [[{path: /a}], 101]
              diff: !join
                - "Index: one\n--- one\n+++ one\n@@ -1,3 +1,5 @@\n"
                - !join [!repeat ["-a\n", 3], !repeat ["+b\n", 5]]
                - "Property changes on: one\n## -0,0 +1 ##\n+native\nIndex: two\n--- two\n+++ two\n@@ -1,10 +1,20 @@\n"
                - !join [!repeat ["-a\n", 10], !repeat ["+b\n", 20]]
      - [*svn, *blobs]
      - <<: *read
        expect: !has
          content: !matching '\s*one\W+(8|(?<!-)5\W+3)\W+two\W+(30|20\W+10)\W+(2 files\D+25\D+13[^\d\n]*\s*)?'

  - id: materialize/from-the-old-path
    clause: ledger.lenient-addresses
    description: a patch at its old path is materialized although svn no longer has it
    steps:
      - [*repo, *insert, {call: ledger.artifact_write, with: {path: !join [scm/, !ref repo.repo_id, /svn/r1.diff], content: hello}}]
      - {<<: *materialize, expect: !has {failed: 0}}
      - [*blobs, {<<: *read, expect: !has {content: hello}}]

  - id: materialize/hashed-as-printed
    clause: ledger.materialize-stores-key
    description: a blob that was hashed as svn printed it is materialized, in whatever order its files are
    steps:
      - [*repo, {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: &shuffled "Index: b\nIndex: a\n"}]}}]
      - {call: ledger.artifact_write, with: {path: copy, content: *shuffled}, save: copy}
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, sha256: !ref copy.sha256}}}
      - {<<: *materialize, expect: !has {materialized: 1}}

  - id: materialize/each-form-of-repository-url
    clause: ledger.lenient-addresses
    description: the project is read from a clone URL too, over https or ssh
    steps:
      - [{call: ledger.script_gitlab, with: {project_id: team/app, token: token, commits: [{<<: *a, diff: [*file]}]}}, *commits, *blobs]
      - {<<: *repo, with: {repo_type: git, url: "https://gitlab.example.com/team/app.git", project_key: proj_a}}
      - &clone {<<: *insert, with: {table: scm.patch_blobs, row: {source_type: git, source_id: !join [!ref repo.repo_id, ":aaaa111"], sha256: !ref blobs.0.sha256}}}
      - [{<<: *repo, with: {repo_type: git, url: "git@gitlab.example.com:team/app.git", project_key: proj_a}}, *clone]
      - {<<: *materialize, expect: !has {materialized: 2}}

  - id: materialize/unreachable-is-a-failure
    clause: ledger.exact-replies
    description: an address that does not answer is URI_NOT_RESOLVABLE, and a mixed batch has a listed code
    steps:
      - [*repo, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, uri: &web "https://example.com/r1.diff"}}}]
      - {<<: *materialize, with: {blob_id: !ref blob}, error: URI_NOT_RESOLVABLE}
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":r2"]}}}
      - {<<: *materialize, with: {retry_failed: true}, error: !one-of [MATERIALIZE_ERROR, URI_NOT_RESOLVABLE, FETCH_ERROR]}
      - {call: ledger.exit_status, expect: 12}

  - id: materialize/details-of-each-status
    clause: ledger.materialize-errors
    description: a skipped blob keeps its address, and a failed one has none
    steps:
      - [*repo, {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: hello}]}}, *insert]
      - {call: ledger.artifact_write, with: {path: kept, content: hello}}
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":r2"]}}}
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":r3"], uri: kept, size_bytes: 5}}}
      - <<: *materialize
        with: {retry_failed: true, verbose: true}
        expect: !has
          details: !unordered [!has {status: materialized}, !has {status: failed}, !has {status: skipped}]
        should:
          ledger.exact-replies: !has
            details: !includes [!has {status: failed, uri: !one-of [null, "", !absent ]}, !has {uri: kept, sha256: *hello, size_bytes: 5}]

  - id: materialize/retry-keeps-to-the-batch
    clause: ledger.materialize-retry
    description: sound blobs count towards batch_size too
    steps:
      - [*repo, {call: ledger.script_svn, with: {url: *url, revisions: [{rev: 1, diff: hello}]}}, *insert]
      - {call: ledger.artifact_write, with: {path: kept, content: hello}}
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *r1, source_id: !join [!ref repo.repo_id, ":r2"], uri: kept}}}
      - {<<: *materialize, with: {retry_failed: true, batch_size: 1}, expect: !has {total: 1}}

  - id: evidence/content-at-the-current-path
    clause: ledger.lenient-addresses
    description: a blob without a uri is found under its repository's project, and ext is diff unless given
    steps:
      - [*repo, *insert, {call: ledger.artifact_write, with: {path: *key, content: hello}}]
      - {call: ledger.resolve_evidence_uri, with: {uri: !join ["memory://patch_blobs/svn/", !ref repo.repo_id, ":r1/", *hello]}, expect: !has {uri: *key}}
      - {call: ledger.resolve_scm_artifact_path, with: {project_key: proj_a, repo_id: !ref repo.repo_id, source_type: svn, rev_or_sha: 1, sha256: *hello}, expect: *key}

  - id: paths/old-file-with-another-hash
    clause: ledger.lenient-addresses
    description: an old file does not stand in for a current key whose hash it lacks, nor for one that is there
    steps:
      - [*repo, {call: ledger.artifact_write, with: {path: !join [scm/, !ref repo.repo_id, /svn/r1.diff], content: other}}]
      - {call: ledger.artifact_read, with: {path: *key}, error: !one-of [CHECKSUM_MISMATCH, NOT_FOUND]}
      - [{call: ledger.artifact_write, with: {path: *key, content: hello}}, {call: ledger.artifact_read, with: {path: *key}, expect: !has {content: hello}}]

  - id: evidence/type-tells-digits-apart
    clause: ledger.evidence-uri-resolves
    description: a SHA of digits does not find the svn blob that is spelt the same
    steps:
      - {<<: *insert, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:1234567", sha256: *hello}}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join ["memory://patch_blobs/git/1:1234567/", *hello]}, error: NOT_FOUND}
