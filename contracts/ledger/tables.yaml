version: 2
clause: ledger.idempotency-keys

x-shared:
  - &id {required: true, type: [string, integer], pattern: &filled '(?s).*\S.*', expected: an id}
  - &words {required: true, type: string, pattern: *filled, expected: text that is not blank}
  - &sha256 {required: true, type: string, pattern: "[0-9a-fA-F]{64}", expected: a SHA-256 of 64 hexadecimal digits}
  # The database numbers the rows, and an export may leave that out.
  - &serial {required: false}
  - &json {type: object, clause: off}
  - &repo {<<: *id, references: scm.repos, clause: ledger.references-resolve}
  - &user
    <<: *id
    references: identity.users
    clause: {references: ledger.references-resolve, required: &sync ledger.identity-sync, type: *sync, pattern: *sync}
  - &provenance {created_at: {time: iso, clause: ledger.provenance}, created_by: {}, source: {}}

tables:
  - name: scm.patch_blobs
    key: blob_id
    optional: true
    aliases: [patch_blobs]
    spellings: {id: blob_id}
    marks: [[source_type, source_id, sha256]]
    fields:
      <<: *provenance
      blob_id: *serial
      source_type: {required: true, enum: [svn, git], clause: ledger.source-id}
      source_id: {}
      sha256: {<<: *sha256, clause: ledger.evidence-uri-stored}
      uri: &uri {type: string, empty: unset, clause: ledger.uri-well-formed}
      size_bytes: {}
      format: {}
      meta_json: {type: object, clause: ledger.evidence-uri-stored}

  - name: scm.repos
    key: repo_id
    optional: true
    aliases: [repos]
    spellings: {id: repo_id}
    marks: [[repo_type, url]]
    fields:
      <<: *provenance
      repo_id: *serial
      repo_type: {required: true, enum: [svn, git]}
      url: *words
      project_key: {}
      default_branch: {}

  - name: scm.svn_revisions
    key: svn_revision_id
    optional: true
    aliases: [svn_revisions]
    spellings: {id: svn_revision_id, svn_rev_id: svn_revision_id}
    marks: [[repo_id, rev_num], [repo_id, rev_id]]
    fields:
      <<: &change {<<: *provenance, repo_id: *repo, author_raw: {}, message: {}, ts: {}, bulk_reason: {}, meta_json: *json}
      svn_revision_id: *serial
      # JavaScript's drivers export a bigint as text.
      rev_num: {required: true, pattern: "[0-9]+", expected: a whole number from 0, clause: ledger.rev-num}
      rev_id: {}

  - name: scm.git_commits
    key: git_commit_id
    optional: true
    aliases: [git_commits]
    spellings: {id: git_commit_id}
    marks: [[repo_id, commit_sha], [repo_id, commit_id]]
    fields:
      <<: *change
      git_commit_id: *serial
      commit_sha: {<<: *sha256, pattern: "[0-9a-fA-F]{4,64}", expected: a commit's SHA, clause: ledger.commit-sha}
      commit_id: {}

  - name: scm.mrs
    key: mr_id
    optional: true
    aliases: [mrs, merge_requests]
    marks: [[mr_id, repo_id]]
    fields:
      <<: *provenance
      mr_id: {required: true, pattern: "[0-9]+:[0-9]+", expected: "<repo_id>:<iid>", clause: ledger.merge-requests}
      repo_id: *repo
      iid: {}
      title: {}
      state: {}
      url: {}
      updated_at: {}
      meta_json: *json

  - name: scm.review_events
    key: review_event_id
    optional: true
    aliases: [review_events]
    spellings: {id: review_event_id}
    marks: [[mr_id, event_type]]
    unique: [[mr_id, source_event_id]]
    fields:
      <<: *provenance
      review_event_id: *serial
      mr_id: {<<: *id, references: scm.mrs, clause: ledger.review-events}
      source_event_id: {<<: *id, clause: ledger.review-events}
      event_type:
        required: true
        enum: [comment, approve, request_changes, assign, unassign, merge, close, reopen]
        clause: ledger.review-events
      ts: {}
      payload_json: *json

  - name: logbook.items
    types: [LogbookItem]
    key: item_id
    optional: true
    aliases: [items]
    spellings: {id: item_id}
    marks: [[item_type, title]]
    fields:
      <<: *provenance
      item_id: *serial
      item_type: {<<: *words, clause: ledger.items}
      title: {<<: *words, clause: ledger.items}
      status: {}
      owner_user_id: {}
      scope_json: *json

  - name: logbook.events
    types: [LogbookEvent]
    key: event_id
    optional: true
    aliases: [events]
    spellings: {id: event_id}
    marks: [[item_id, event_type]]
    fields:
      <<: *provenance
      event_id: *serial
      item_id: {<<: *id, references: logbook.items, clause: ledger.append-only-events}
      event_type: {<<: *words, clause: ledger.append-only-events}
      status_from: {}
      status_to: {}
      actor_user_id: {}
      payload_json: *json

  - name: logbook.attachments
    key: attachment_id
    optional: true
    aliases: [attachments]
    spellings: {id: attachment_id}
    marks: [[item_id, uri]]
    fields:
      <<: *provenance
      attachment_id: *serial
      item_id: {<<: *id, references: logbook.items, clause: ledger.attachments}
      kind: {}
      uri: {<<: *uri, required: true}
      sha256: {<<: *sha256, clause: ledger.attachments}
      size_bytes: {}
      meta_json: *json

  - name: logbook.kv
    key: [namespace, key]
    optional: true
    aliases: [kv]
    spellings: {value: value_json}
    marks: [[namespace, key, value_json]]
    fields: {<<: *provenance, namespace: *words, key: *id, value_json: *json}

  # It has no marks, and so no alias, because any app has users.
  - name: identity.users
    key: user_id
    optional: true
    fields: {<<: *provenance, user_id: {<<: *id, clause: *sync}, display_name: {}}

  - name: identity.accounts
    key: account_id
    optional: true
    aliases: [accounts]
    spellings: {id: account_id}
    marks: [[user_id, account_type, account_name]]
    unique: [[account_type, account_name]]
    fields:
      <<: *provenance
      account_id: *serial
      user_id: *user
      account_type: {<<: *words, clause: *sync}
      account_name: {<<: *words, clause: *sync}

  - name: identity.role_profiles
    key: user_id
    optional: true
    aliases: [role_profiles]
    fields: {<<: *provenance, user_id: *user}
