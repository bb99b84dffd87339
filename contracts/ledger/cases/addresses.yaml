# Each form of URI, in each tool that reads one.
shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &other d9298a10d1b0735837dc4bd85dac641b0f3cef27a47e5d53a54f2f3f5b2fcffa
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &pointer {item_id: !ref item.item_id, kind: log, sha256: *hello}
  - &write {call: ledger.artifact_write, with: {path: logs/a, content: hello}}
  - &there {call: ledger.artifact_exists, with: {path: logs/a}, expect: !has {exists: true}}
  - &blob {source_type: svn, source_id: "1:r1", sha256: *hello}
  - &insert {call: ledger.insert_row, with: {table: scm.patch_blobs, row: *blob}, save: blob}
  - &evidence !join ["memory://patch_blobs/svn/1:r1/", *hello]
  - &physical {call: ledger.physical_uri, with: {path: logs/a}, save: physical}
  - &sweep [{call: clock.set, with: {now: "2027-01-10T00:00:00Z"}}, {call: ledger.artifact_gc, with: {delete: true}}]
  - &repo {call: ledger.ensure_repo, with: {repo_type: svn, url: &url "https://svn.example.com/a", project_key: proj_a}, save: repo}
  - &own {<<: *blob, source_id: !join [!ref repo.repo_id, ":r1"]}
  - &no !one-of [false, !absent ]
  - &verify-blobs {call: ledger.artifact_verify, with: {db_table: scm.patch_blobs}}

cases:
  - id: evidence/reply-is-canonical
    clause: ledger.lenient-addresses
    description: the old form resolves to the new one, and content is read through either
    steps:
      - [*write, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: logs/a}}}]
      - {call: ledger.resolve_evidence_uri, with: {uri: !join ["memory://patch_blobs/1/r1/", *hello]}, expect: !has {ok: true, sha256: *hello, evidence_uri: *evidence}}
      - {call: ledger.artifact_read, with: {uri: *evidence}, expect: !has {content: hello}}
      - {call: ledger.artifact_write, with: {path: logs/a, content: other, overwrite: true}, expect: !has {created: false}}
      - {call: ledger.artifact_read, with: {uri: *evidence}, error: CHECKSUM_MISMATCH}

  - id: evidence/without-content
    clause: ledger.evidence-uri-resolves
    description: a blob that awaits materializing is found, and cannot be read
    steps:
      - *insert
      - {call: ledger.resolve_evidence_uri, with: {uri: *evidence}, expect: !has {uri: !one-of [null, ""]}}
      - {call: ledger.artifact_read, with: {uri: *evidence}, error: NOT_FOUND, optional: true, clause: ledger.lenient-addresses}

  - id: evidence/content-elsewhere
    clause: ledger.evidence-uri-resolves
    description: a blob's web address is given as it is
    steps:
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: "http://example.com/r1.diff"}}}
      - {call: ledger.resolve_evidence_uri, with: {uri: *evidence}, expect: !has {uri: "http://example.com/r1.diff"}}

  - id: logbook/each-kind-of-address
    clause: ledger.uri-well-formed
    description: web, S3 and evidence URIs are stored as they are, and are no local files
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: "http://example.com/a?b=1", meta_json: {a: 1}}, expect: !has {uri: "http://example.com/a?b=1", local_file: *no}}
      - {call: ledger.attach, with: {<<: *pointer, uri: "s3://other/a", size_bytes: 0}, expect: !has {uri: "s3://other/a", size_bytes: 0, local_file: *no}}
      - {call: ledger.attach, with: {<<: *pointer, uri: *evidence}, expect: !has {uri: *evidence, local_file: *no}}
      - {call: ledger.rows, with: {table: logbook.attachments}, expect: !includes [!has {meta_json: {a: 1}}], optional: true}
      - {call: ledger.attach, with: {<<: *pointer, uri: "s3://other/a", size_bytes: -1}, error: VALIDATION_ERROR, clause: ledger.input-validation}

  - id: logbook/object-is-measured
    clause: ledger.lenient-addresses
    description: an object in the store gives its own hash, and is no local file
    steps:
      - [{call: ledger.use_object_store}, *item, *write, *physical]
      - {call: ledger.attach, with: {item_id: !ref item.item_id, kind: log, uri: !ref physical}, expect: !has {sha256: *hello, size_bytes: 5, local_file: false}}

  - id: general/token-among-parameters
    clause: ledger.no-secrets
    description: a token goes, and the rest of the address stays
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/a?private_token=SECRET&b=1"}, expect: !has {uri: !matching '(?!.*SECRET)https://example.com/a\?(private_token=[^&]*&)?b=1'}}
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/X?b=X&access_token=SECRET"}, expect: !has {uri: !matching '(?!.*SECRET)https://example.com/X\?b=X(&access_token=.*)?'}}
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://SECRET@example.com/a"}, expect: !has {uri: !matching '(?!.*SECRET)https://(.*@)?example.com/a'}}
      - {call: ledger.ensure_repo, with: {repo_type: git, url: "ssh://git@example.com/a", project_key: proj_a}}
      - {call: ledger.rows, with: {table: scm.repos}, expect: [!has {url: "ssh://git@example.com/a"}]}

  - id: artifacts/addresses-outside-the-store
    clause: ledger.input-validation
    description: a drive letter and a file URI that climbs out of the store are refused
    steps:
      - [*write, *physical]
      - {call: ledger.artifact_exists, with: {path: "C:a"}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {uri: !join [!ref physical, /../../../a]}, error: PATH_TRAVERSAL}

  - id: artifacts/what-is-no-path
    clause: ledger.input-validation
    description: a path is not empty, has no scheme, and is given once
    steps:
      - {call: ledger.artifact_write, with: {path: "", content: hello}, error: VALIDATION_ERROR}
      - {call: ledger.artifact_write, with: {path: "https://example.com/a", content: hello}, error: VALIDATION_ERROR}
      - {call: ledger.artifact_write, with: {path: "a\0b", content: hello}, error: !one-of [VALIDATION_ERROR, PATH_TRAVERSAL]}
      - {call: ledger.artifact_exists, error: VALIDATION_ERROR}
      - {call: ledger.artifact_exists, with: {path: a, uri: a}, error: VALIDATION_ERROR}
      - {call: ledger.artifact_exists, with: {uri: "s3://bucket"}, error: VALIDATION_ERROR}
      - {call: ledger.artifact_verify, with: {paths: [a], prefix: a}, error: VALIDATION_ERROR}

  - id: artifacts/one-key-for-each-spelling
    clause: ledger.lenient-addresses
    description: a dot and a doubled slash name the same artifact, in a bucket too
    steps:
      - [{call: ledger.use_object_store}, *write, *physical]
      - {call: ledger.artifact_exists, with: {path: ./logs//a}, expect: !has {exists: true}}
      - {call: ledger.configure}
      - {call: ledger.artifact_read, with: {uri: !ref physical}, expect: !has {content: hello, backend: object}}

  - id: verify/physical-rows
    clause: ledger.artifact-verify
    description: a row is checked through its file URI and its S3 URI
    steps:
      - [*write, *physical, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: !ref physical}}}]
      - [{call: ledger.use_object_store}, *write, *physical]
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, sha256: *other, uri: !ref physical}}}
      - {<<: *verify-blobs, expect: !has {total: 2, valid: 1, corrupted: 1}}

  - id: verify/web-rows-are-not-missing
    clause: ledger.exact-replies
    description: what is not in a store is neither valid nor corrupted, and a malformed row is missing
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/a"}}
      - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: ../a}}}
      - {call: ledger.artifact_verify, with: {db_table: logbook.attachments}, expect: !has {valid: 0, corrupted: 0, missing: 1}}

  - id: verify/limit-and-depth
    clause: ledger.artifact-verify
    description: a limit cuts the list, and without recursive only the folder itself is read
    steps:
      - *write
      - {call: ledger.artifact_write, with: {path: logs/b/c, content: hello}}
      - {call: ledger.artifact_write, with: {path: logs/d/e, content: hello}}
      - {call: ledger.artifact_write, with: {path: other, content: hello}}
      - {call: ledger.artifact_verify, with: {prefix: logs, limit: 1}, expect: !has {total: 1}}
      - {call: ledger.artifact_verify, with: {prefix: logs, limit: 2}, expect: !has {total: 2}}
      - {call: ledger.artifact_verify, with: {prefix: logs/, recursive: false}, expect: !has {details: [!has {path: logs/a}]}}

  - id: verify/legacy-path
    clause: ledger.lenient-addresses
    description: a blob whose own key leads nowhere is checked at its old path
    steps:
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: moved}}}
      - {call: ledger.artifact_write, with: {path: scm/1/svn/r1.diff, content: hello}}
      - {<<: *verify-blobs, expect: !has {valid: 1}}

  - id: verify/what-cannot-be-fixed
    clause: ledger.artifact-verify
    description: a patch that cannot be fetched, and an attachment, stay missing
    steps:
      - [*repo, *item, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *own, uri: lost}}}]
      - {<<: *verify-blobs, with: {db_table: scm.patch_blobs, fix_missing: true}, expect: !has {missing: 1, details: [!has {path: lost, status: missing}]}}
      - {call: ledger.attach, with: {<<: *pointer, uri: gone}}
      - {<<: *verify-blobs, with: {db_table: logbook.attachments, fix_missing: true}, expect: !has {missing: 1}}

  - id: gc/web-address-protects
    clause: ledger.lenient-addresses
    description: a row may reach the store through a web server
    steps:
      - [*item, *write]
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/store/logs/a?v=1/2"}}
      - [*sweep, *there]

  - id: gc/untidy-key-protects
    clause: ledger.lenient-addresses
    description: another program's spelling of a key counts
    steps:
      - [*item, *write]
      - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: '.\logs\\a'}}}
      - [*sweep, *there]

  - id: gc/cited-patch-is-kept
    clause: ledger.lenient-addresses
    description: an attachment's evidence URI keeps the patch at its current path, though its blob's row is gone
    steps:
      - [*repo, *item]
      - {call: ledger.artifact_write, with: {path: &patch !join [scm/proj_a/, !ref repo.repo_id, /svn/r1/, *hello, .diff], content: hello}}
      - {call: ledger.attach, with: {<<: *pointer, uri: !join ["memory://patch_blobs/svn/", !ref repo.repo_id, ":r1/", *hello]}}
      - *sweep
      - {<<: *there, with: {path: *patch}}

  - id: materialize/unknown-blob-and-repository
    clause: ledger.materialize-errors
    description: each has its code and its exit status
    steps:
      - *insert
      - {call: ledger.materialize_patch_blob, with: {blob_id: !ref blob}, error: !one-of [URI_NOT_RESOLVABLE, MATERIALIZE_ERROR, FETCH_ERROR]}
      - {call: ledger.exit_status, expect: !one-of [6, 12], should: {ledger.other-error-codes: 12}, optional: true}
      - {call: ledger.materialize_patch_blob, with: {blob_id: 987654}, error: NOT_FOUND, clause: ledger.input-validation}

  - id: migrate/other-content-in-the-target
    clause: ledger.migrate-safeguards
    description: the same content is skipped, and other content is FILE_EXISTS
    steps:
      - [*write, {call: ledger.configure, with: {backend: file}}, *write]
      - {call: ledger.artifact_migrate, with: &move {source_backend: local, target_backend: file, dry_run: false}, expect: !has {migrated: 0, skipped: 1}}
      - {call: ledger.artifact_write, with: {path: logs/a, content: other, overwrite: true}}
      - {call: ledger.artifact_migrate, with: *move, error: FILE_EXISTS}

  - id: migrate/corrupted-source
    clause: ledger.migrate-safeguards
    description: an artifact that is not what its row says is not copied
    steps:
      - [*write, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, sha256: *other, uri: logs/a}}}]
      - {call: ledger.artifact_migrate, with: *move, error: CHECKSUM_MISMATCH}

  - id: migrate/counts-each-row
    clause: ledger.migrate-to-keys
    description: two rows that point at one artifact are both updated
    steps:
      - [*item, *write, *physical]
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: !ref physical}}}
      - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: !ref physical}}}
      - {call: ledger.artifact_migrate, with: {<<: *move, update_db: true}, expect: !has {migrated: 1, db_updated: !one-of [1, 2]}, should: {ledger.exact-replies: !has {db_updated: 2}}}

  - id: gc/a-second-decides
    clause: ledger.exact-replies
    description: an orphan is garbage a second after its days are over, and not a second before
    steps:
      - [*write, *item, {call: ledger.artifact_write, with: {path: kept, content: hello}}, {call: ledger.attach, with: {<<: *pointer, uri: kept}}]
      - {call: clock.set, with: {now: "2026-04-09T23:59:59Z"}}
      - {call: ledger.artifact_gc, expect: !has {orphans: !has {count: 0}}}
      - {call: clock.set, with: {now: "2026-04-10T00:00:01Z"}}
      - {call: ledger.artifact_gc, expect: !has {orphans: !has {count: 1}}}

  - id: migrate/counts-nothing-without-rows
    clause: ledger.migrate-to-keys
    description: an artifact that no row names is copied, and updates nothing
    steps:
      - *write
      - {call: ledger.artifact_migrate, with: {<<: *move, update_db: true}, expect: !has {total: 1, migrated: 1, db_updated: 0, source_deleted: 0, size_bytes: 5}}
      - *there

  - id: paths/current-key-falls-back
    clause: ledger.legacy-path-fallback
    description: a patch is read at its current key though it lies at the old one, by path and by URI
    steps:
      - {call: ledger.artifact_write, with: &old {path: scm/1/svn/r1.diff, content: hello}}
      - {call: ledger.artifact_read, with: {path: &current !join [scm/proj_a/1/svn/r1/, *hello, .diff]}, expect: !has {content: hello}}
      - {call: ledger.artifact_read, with: {uri: !join ["artifact://", *current]}, expect: !has {content: hello}}

  - id: gc/current-key-protects-the-old-path
    clause: ledger.lenient-addresses
    description: gc keeps a patch at its old path for a row that holds its current key
    steps:
      - [{call: ledger.artifact_write, with: *old}, *item, {call: ledger.attach, with: {<<: *pointer, uri: *current}}, *sweep]
      - {<<: *there, with: {path: scm/1/svn/r1.diff}}

  - id: gc/blob-without-a-uri-protects
    clause: ledger.lenient-addresses
    description: a blob's patch at its old path is kept, and malformed rows stop nothing
    steps:
      - [*item, *insert, *write, {call: ledger.artifact_write, with: *old}]
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, source_id: broken}}}
      - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: "memory://patch_blobs/broken"}}}
      - *sweep
      - {<<: *there, with: {path: scm/1/svn/r1.diff}}
      - {<<: *there, expect: !has {exists: false}}

  - id: gc/untidy-key-protects-in-a-bucket
    clause: ledger.lenient-addresses
    description: no file system tidies a key there
    steps:
      - [{call: ledger.use_object_store}, *item, *write]
      - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: 'artifact://.\logs\\a'}}}
      - [*sweep, *there]

  - id: artifacts/another-bucket-is-another-store
    clause: ledger.artifact-backends
    description: the same name in another bucket does not exist
    steps:
      - [{call: ledger.use_object_store}, *write]
      - {call: ledger.artifact_exists, with: {uri: "s3://other/engram/logs/a"}, expect: !has {exists: false}, attempt: true}

  - id: artifacts/wrong-bucket
    clause: ledger.exact-replies
    description: a bucket that is not there is an error and no missing key, unless only an old row names it
    only_with: [ledger.script_s3]
    steps:
      - [*item, {call: ledger.attach, with: {<<: *pointer, uri: "s3://retired/a"}}, {call: ledger.use_object_store}]
      - {call: ledger.script_s3, with: {missing_buckets: [retired]}}
      - {call: ledger.artifact_exists, with: {uri: "s3://retired/a"}, error: STORAGE_ERROR}
      - {call: ledger.artifact_verify, with: {db_table: logbook.attachments}, expect: !has {missing: 1}}
      - [*write, *physical, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: !ref physical}}}]
      - {call: ledger.script_s3, with: {missing_buckets: [artifacts]}}
      - {call: ledger.artifact_delete, with: {path: logs/a, force: true}, error: STORAGE_ERROR}
      - {<<: *verify-blobs, error: STORAGE_ERROR}
      - {call: ledger.artifact_verify, with: {paths: [logs/a]}, error: STORAGE_ERROR}

  - id: artifacts/retried-create
    clause: ledger.artifact-create-only
    description: a create whose answer was lost succeeds when it is sent again, and a later one is still refused
    only_with: [ledger.script_s3]
    steps:
      - [{call: ledger.use_object_store}, {call: ledger.script_s3, with: {loses_answers: true}}]
      - {<<: *write, expect: !has {created: true}}
      - {call: ledger.artifact_write, with: {path: logs/a, content: other}, error: FILE_EXISTS}

  - id: artifacts/uri-of-another-back-end
    clause: ledger.artifact-backends
    description: a physical URI is read by its scheme, whichever back end is configured
    only_with: [ledger.use_object_store]
    steps:
      - [{call: ledger.use_object_store}, *write, *physical, {call: ledger.configure}]
      - {call: ledger.artifact_read, with: {uri: !ref physical, verify_sha256: *hello}, expect: !has {content: hello}}
      - {call: ledger.artifact_read, with: {uri: !ref physical, verify_sha256: *other}, error: CHECKSUM_MISMATCH}
      - {<<: *there, expect: !has {exists: false}}

  - id: artifacts/replies-name-the-key
    clause: ledger.artifact-keys
    description: a reply, which is what an audit log records, names the key although the tool was given a physical URI
    steps:
      - [*write, *physical]
      - {call: ledger.artifact_read, with: {uri: !ref physical}, expect: &key !has {path: logs/a}}
      - {call: ledger.artifact_exists, with: {uri: !ref physical}, expect: *key}
      - {call: ledger.artifact_delete, with: {uri: !ref physical}, expect: *key}

  - id: logbook/old-evidence-uri
    clause: ledger.lenient-addresses
    description: an old evidence URI is attached, and is never taken for a corrupted file
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: !join ["memory://patch_blobs/1/r1/", *hello]}, expect: !has {sha256: *hello, local_file: false}}
      - {call: ledger.artifact_verify, with: {db_table: logbook.attachments}, expect: !has {corrupted: 0}}

  - id: verify/each-blob-has-its-own-old-path
    clause: ledger.lenient-addresses
    description: one blob's old file does not stand in for another's
    steps:
      - [*insert, {call: ledger.artifact_write, with: *old}]
      - {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, source_id: "1:r2", uri: lost}}}
      - {<<: *verify-blobs, expect: !has {details: !includes [!has {path: lost, status: missing}]}}

  - id: verify/key-is-held-to-its-row
    clause: ledger.exact-replies
    description: an artifact that is named by path is compared with the hash of the row that cites it
    steps:
      - [*write, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, sha256: *other, uri: logs/a}}}]
      - {call: ledger.artifact_verify, with: {paths: [logs/a]}, expect: !has {corrupted: 1, details: [!has {expected_sha256: *other, actual_sha256: *hello}]}}

  - id: migrate/needs-two-stores
    clause: ledger.migrate-safeguards
    description: a store is not migrated into itself, which would delete its only copies
    steps:
      - *write
      - {call: ledger.artifact_migrate, with: {<<: *move, target_backend: local, update_db: true, delete_source: true}, error: VALIDATION_ERROR}
      - *there

  - id: migrate/one-failure-holds-up-nothing
    clause: ledger.migrate-safeguards
    description: the artifact after a conflict is copied, so a second run skips it
    steps:
      - [*write, {call: ledger.artifact_write, with: {path: logs/b, content: hello}}]
      - [{call: ledger.configure, with: {backend: file}}, {call: ledger.artifact_write, with: {path: logs/a, content: other}}]
      - {call: ledger.artifact_migrate, with: *move, error: FILE_EXISTS}
      - {call: ledger.artifact_migrate, with: {<<: *move, prefix: logs/b}, expect: !has {skipped: 1}}

  - id: migrate/from-a-bucket
    clause: ledger.migrate-to-keys
    description: the object back end is a source too, and a key stays a key even when URIs are asked for
    steps:
      - [{call: ledger.use_object_store}, *write, {<<: *insert, with: {table: scm.patch_blobs, row: {<<: *blob, uri: logs/a}}}]
      - {call: ledger.artifact_migrate, with: {<<: *move, source_backend: object, update_db: true, normalize_to_artifact_key: false}, expect: !has {migrated: 1}}
      - [{call: ledger.configure, with: {backend: file}}, *there]
      - {<<: *verify-blobs, expect: !has {valid: 1}}
