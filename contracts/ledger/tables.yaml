version: 1
tables:
  - name: scm.patch_blobs
    aliases: [patch_blobs]
    key: [blob_id]
    fields: [source_type, source_id, sha256, uri, size_bytes, format, created_at, created_by, source]
    spellings: {id: blob_id}
    json: [meta_json]
    iso_times: &times [created_at]
    marks: [[source_type, source_id, sha256]]

  - name: scm.repos
    aliases: [repos]
    key: [repo_id]
    fields: [repo_type, url, project_key, default_branch, created_at, created_by, source]
    spellings: {id: repo_id}
    iso_times: *times
    marks: [[repo_type, url]]

  - name: scm.svn_revisions
    aliases: [svn_revisions]
    key: [svn_revision_id]
    fields: [rev_num, rev_id, author_raw, message, ts, bulk_reason, created_at, created_by, source]
    spellings: {id: svn_revision_id, svn_rev_id: svn_revision_id}
    json: [meta_json]
    iso_times: *times
    references: {repo_id: scm.repos}
    marks: [[repo_id, rev_num], [repo_id, rev_id]]

  - name: scm.git_commits
    aliases: [git_commits]
    key: [git_commit_id]
    fields: [commit_sha, commit_id, author_raw, message, ts, bulk_reason, created_at, created_by, source]
    spellings: {id: git_commit_id}
    json: [meta_json]
    iso_times: *times
    references: {repo_id: scm.repos}
    marks: [[repo_id, commit_sha], [repo_id, commit_id]]

  - name: scm.mrs
    aliases: [mrs, merge_requests]
    key: [mr_id]
    fields: [iid, title, state, url, updated_at, created_at, created_by, source]
    json: [meta_json]
    iso_times: *times
    references: {repo_id: scm.repos}
    marks: [[mr_id, repo_id]]

  - name: scm.review_events
    aliases: [review_events]
    key: [review_event_id]
    fields: [source_event_id, event_type, ts, created_at, created_by, source]
    spellings: {id: review_event_id}
    json: [payload_json]
    iso_times: *times
    references: {mr_id: scm.mrs}
    marks: [[mr_id, event_type]]

  - name: logbook.items
    aliases: [items]
    key: [item_id]
    fields: [item_type, title, status, owner_user_id, created_at, created_by, source]
    spellings: {id: item_id}
    json: [scope_json]
    iso_times: *times
    marks: [[item_type, title]]

  - name: logbook.events
    aliases: [events]
    key: [event_id]
    fields: [event_type, status_from, status_to, actor_user_id, created_at, created_by, source]
    spellings: {id: event_id}
    json: [payload_json]
    iso_times: *times
    references: {item_id: logbook.items}
    marks: [[item_id, event_type]]

  - name: logbook.attachments
    aliases: [attachments]
    key: [attachment_id]
    fields: [kind, uri, sha256, size_bytes, created_at, created_by, source]
    spellings: {id: attachment_id}
    json: [meta_json]
    iso_times: *times
    references: {item_id: logbook.items}
    marks: [[item_id, uri]]

  - name: logbook.kv
    aliases: [kv]
    key: [namespace, key]
    fields: [created_at, created_by, source]
    spellings: {value: value_json}
    json: [value_json]
    iso_times: *times
    marks: [[namespace, key, value_json]]

  # It has no marks, and so no alias, because any app has users.
  - name: identity.users
    key: [user_id]
    fields: [display_name, created_at, created_by, source]
    iso_times: *times

  - name: identity.accounts
    aliases: [accounts]
    key: [account_id]
    fields: [account_type, account_name, created_at, created_by, source]
    spellings: {id: account_id}
    iso_times: *times
    references: {user_id: identity.users}
    marks: [[user_id, account_type, account_name]]

  - name: identity.role_profiles
    aliases: [role_profiles]
    key: [user_id]
    fields: [created_at, created_by, source]
    iso_times: *times
    references: {user_id: identity.users}
