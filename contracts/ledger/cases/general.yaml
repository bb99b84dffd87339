shared:
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &id !ref item.item_id
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &repo {repo_type: svn, url: "https://svn.example.com/a", project_key: proj_a}

cases:
  - id: general/actor-and-source
    clause: ledger.provenance
    description: an event records its actor and its source, which is tool by default
    steps:
      - {call: ledger.identity_sync, with: {users: [{user_id: ann}]}, optional: true}
      - *item
      - {call: ledger.add_event, with: {item_id: *id, event_type: a, actor_user_id: ann, source: agent}}
      - {call: ledger.add_event, with: {item_id: *id, event_type: b}}
      - call: ledger.rows
        with: {table: logbook.events}
        expect: !includes
          - !has {event_type: a, created_by: ann, source: agent, created_at: !instant "2026-01-10T00:00:00Z"}
          - !has {event_type: b, created_by: !matching .+, source: tool}

  - id: general/repository-key
    clause: ledger.idempotency-keys
    description: a repository is known by its type and URL, and by nothing else
    steps:
      - {call: ledger.ensure_repo, with: *repo, expect: !has {ok: true, created: true}, save: first}
      - call: ledger.ensure_repo
        with: {<<: *repo, project_key: proj_b}
        expect: !has {repo_id: !ref first.repo_id, created: false}
      - call: ledger.ensure_repo
        with: {<<: *repo, repo_type: git, default_branch: main}
        expect: &new !has {repo_id: !none-of [!ref first.repo_id], created: true}
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "https://svn.example.com/b"}, expect: *new}
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "https://svn.example.com/A"}, expect: *new}
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "https://svn.example.com/a/trunk"}, expect: *new}
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "https://svn.example.com:8443/a"}, expect: *new}
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "http://svn.example.com/a"}, expect: *new}
      - {call: ledger.ensure_repo, with: {<<: *repo, repo_type: git, default_branch: dev}, expect: !has {created: false}}
      - {call: ledger.ensure_repo, with: *repo, expect: !has {repo_id: !ref first.repo_id, created: false}}
      - {call: ledger.ensure_repo, with: {<<: *repo, repo_type: hg}, error: !any }
      - {call: ledger.rows, with: {table: scm.repos}, expect: !repeat [[!any ], 7], optional: true}

  - id: general/exit-statuses
    clause: ledger.error-codes
    description: each code of the logbook and artifact tools has its status
    steps:
      - {call: ledger.configure, with: {allowed_prefixes: [scm/], max_size_bytes: 5}}
      - {call: ledger.artifact_write, with: {path: ../a, content: x}, error: PATH_TRAVERSAL}
      - {call: ledger.exit_status, expect: 2}
      - {call: ledger.artifact_write, with: {path: scm/a, content: x}}
      - {call: ledger.exit_status, expect: 0}
      - {call: ledger.artifact_write, with: {path: a, content: x}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.exit_status, expect: 2}
      - {call: ledger.artifact_write, with: {path: scm/a, content: y}, error: FILE_EXISTS}
      - {call: ledger.exit_status, expect: 12}
      - {call: ledger.artifact_write, with: {path: scm/b, content: longer}, error: QUOTA_EXCEEDED}
      - {call: ledger.exit_status, expect: 12}
      - {call: ledger.artifact_read, with: {path: scm/b}, error: NOT_FOUND}
      - {call: ledger.exit_status, expect: 11}
      - {call: ledger.artifact_read, with: {path: scm/a, verify_sha256: *hello}, error: CHECKSUM_MISMATCH}
      - {call: ledger.exit_status, expect: 12}

  - id: general/logbook-replies
    clause: ledger.json-replies
    description: the logbook's replies have their keys
    steps:
      - {<<: *item, expect: !has {ok: true, item_id: !any , item_type: task, title: First, status: open}}
      - call: ledger.add_event
        with: {item_id: *id, event_type: move, status_to: done}
        expect: !has {ok: true, event_id: !any , item_id: *id, event_type: move, status_updated: true, status_to: done}
      - call: ledger.attach
        with: {item_id: *id, kind: patch, uri: a.diff, sha256: *hello, size_bytes: 5}
        expect: !has {ok: true, attachment_id: !any , item_id: *id, kind: patch, uri: a.diff, sha256: *hello, size_bytes: 5}
      - call: ledger.set_kv
        with: {namespace: n, key: k, value_json: 1}
        expect: !has {ok: true, namespace: n, key: k, upserted: true}
      - call: ledger.render_views
        expect: !has
          ok: true
          out_dir: !matching .+
          items_count: 1
          rendered_at: !matching '\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)'
          files: !has
            manifest: !has {path: !matching '.*manifest\.csv', size: !any , sha256: !any }
            index: !has {path: !matching '.*index\.md', size: !any , sha256: !any }

  - id: general/artifact-replies
    clause: ledger.json-replies
    description: the artifact tools' replies have their keys
    steps:
      - call: ledger.artifact_write
        with: {path: a/b, content: hello}
        expect: !has {ok: true, path: a/b, uri: a/b, sha256: *hello, size_bytes: 5, backend: local, created: true}
      - call: ledger.artifact_read
        with: {path: a/b}
        expect: !has {ok: true, path: a/b, sha256: *hello, size_bytes: 5, backend: local}
      - call: ledger.artifact_exists
        with: {path: a/b}
        expect: !has {ok: true, path: a/b, exists: true, size_bytes: 5, backend: local}
      - {call: ledger.artifact_delete, with: {path: a/b}, expect: !has {ok: true, path: a/b, deleted: true, backend: local}}

  - id: general/password-in-a-url
    clause: ledger.no-secrets
    description: a password in a repository's URL reaches neither its row nor its identity
    steps:
      - {call: ledger.ensure_repo, with: {<<: *repo, url: "https://ann:hunter2@svn.example.com/a"}}
      - call: ledger.ensure_repo
        with: {<<: *repo, url: "https://ann:changed@svn.example.com/a"}
        expect: !has {created: false}
      - call: ledger.rows
        with: {table: scm.repos}
        expect: [!has {url: !matching 'https://(ann@)?svn\.example\.com/a'}]

  - id: general/token-in-an-attachment
    clause: ledger.no-secrets
    description: a token in an attachment's URI is dropped, and the rest is kept
    steps:
      - *item
      - call: ledger.attach
        with: {item_id: *id, kind: log, sha256: *hello, uri: "https://example.com/a?ref=main&private_token=hunter2"}
        expect: !has {uri: !matching '(?!.*hunter2)https://example\.com/a\?ref=main.*'}
