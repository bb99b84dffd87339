shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &pointer {item_id: !ref item.item_id, kind: log, sha256: *hello}
  - &blob {source_type: svn, sha256: *hello}
  - &a {path: scm/1/a b}
  - &write {call: ledger.artifact_write, with: {<<: *a, content: hello}}
  - &there {call: ledger.artifact_read, with: *a, expect: !has {content: hello}}
  - &gone {call: ledger.artifact_exists, with: *a, expect: !has {exists: false}}
  - &next-year {call: clock.set, with: {now: "2027-01-10T00:00:00Z"}}
  - &kept [{call: ledger.artifact_write, with: {path: kept, content: hello}}, {call: ledger.attach, with: {<<: *pointer, uri: kept}}]
  - &gc {call: ledger.artifact_gc}
  - &sweep {<<: *gc, with: {delete: true}}
  - &physical-row
    - {call: ledger.physical_uri, with: *a, save: physical}
    - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {<<: *blob, source_id: "1:r1", uri: !ref physical}}}
  - &every-form
    - [*item, *write, *physical-row]
    - {call: ledger.artifact_write, with: {path: tmp/bare, content: hello}}
    - {call: ledger.attach, with: {<<: *pointer, uri: tmp/bare}}
    - {call: ledger.artifact_write, with: {path: explicit, content: hello}}
    - {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: "artifact://explicit"}}}
    - {call: ledger.artifact_write, with: {path: orphan, content: x}}
    - *next-year
    - {<<: *sweep, expect: !has {scanned: 4, orphans: !has {count: 1, size_bytes: 1}, tmp_files: !has {count: 0}}}
    - *there
    - {call: ledger.artifact_verify, with: {paths: [tmp/bare, explicit, orphan]}, expect: !has {valid: 2, missing: 1}}
  - &to-file {source_backend: local, target_backend: file}
  - &move {<<: *to-file, dry_run: false, update_db: true}
  - &migrate {call: ledger.artifact_migrate, with: *move}
  - &at-target {call: ledger.configure, with: {backend: file}}
  - &blobs {call: ledger.rows, with: {table: scm.patch_blobs}}

cases:
  - id: gc/ages
    clause: ledger.gc-finds-garbage
    description: temporary files count after 7 days, and orphans after 90
    steps:
      - [*item, *write, *kept]
      - {call: ledger.artifact_write, with: {path: tmp/a, content: x}}
      - {call: ledger.artifact_write, with: {path: scm/b.tmp.1, content: xx}}
      - {call: ledger.artifact_write, with: {path: notmp/c.tmpl, content: x}}
      - {call: clock.set, with: {now: "2026-01-16T23:00:00Z"}}
      - {<<: *gc, expect: !has {ok: true, scanned: 5, orphans: !has {count: 0}, tmp_files: !has {count: 0}}}
      - {<<: *gc, with: {orphan_days: 6}, expect: !has {orphans: !has {count: 2}, tmp_files: !has {count: 0}}}
      - {<<: *gc, with: {tmp_days: 0}, expect: !has {orphans: !has {count: 0}, tmp_files: !has {count: 2}}}
      - {call: clock.set, with: {now: "2026-01-17T01:00:00Z"}}
      - {<<: *gc, expect: !has {orphans: !has {count: 0}, tmp_files: !has {count: 2, size_bytes: 3}}}
      - {call: clock.set, with: {now: "2026-04-09T23:00:00Z"}}
      - {<<: *gc, expect: !has {orphans: !has {count: 0}}}
      - {call: clock.set, with: {now: "2026-04-10T01:00:00Z"}}
      - {<<: *gc, expect: !has {orphans: !has {count: 2, size_bytes: 6}, tmp_files: !has {count: 2}}}

  - id: gc/deletes-when-told
    clause: ledger.gc-finds-garbage
    description: only delete deletes, and it spares the young
    steps:
      - [*item, *write, *kept, {call: ledger.artifact_write, with: {path: tmp/a, content: x}}, *next-year]
      - {call: ledger.artifact_write, with: {path: young, content: x}}
      - [{<<: *gc, expect: !has {orphans: !has {count: 1, deleted: false}}}, {<<: *gc, with: {dry_run: true}}, *there]
      - {<<: *sweep, expect: !has {orphans: !has {count: 1, deleted: true}, tmp_files: !has {count: 1, deleted: true}}}
      - [*gone, {<<: *gc, expect: !has {scanned: 2}}]

  - id: gc/temporary-files-need-no-row
    clause: ledger.gc-finds-garbage
    description: an old temporary file goes although the database names no file
    steps:
      - [*write, {call: ledger.artifact_write, with: {path: tmp/a, content: x}}, *next-year, {<<: *sweep, attempt: true}]
      - {call: ledger.artifact_exists, with: {path: tmp/a}, expect: !has {exists: false}}

  - id: gc/attachment-protects
    clause: ledger.gc-keeps-referenced
    description: an attached artifact outlives any age
    steps:
      - [*item, *write, {call: ledger.attach, with: {<<: *pointer, uri: scm/1/a b}}, *next-year]
      - [{<<: *sweep, expect: !has {orphans: !has {count: 0}}}, *there]

  - id: gc/every-form-in-a-folder
    clause: ledger.gc-keeps-referenced
    description: a key, an artifact:// URI and a file:// URI all protect, even under tmp/
    steps: *every-form

  - id: gc/every-form-in-a-bucket
    clause: ledger.gc-keeps-referenced
    description: a key, an artifact:// URI and an s3:// URI all protect
    steps: [{call: ledger.use_object_store}, *every-form]

  - id: gc/evidence-protects
    clause: ledger.gc-keeps-referenced
    description: a patch that is reached by an evidence URI and the legacy path is kept
    steps:
      - [*item, {call: ledger.artifact_write, with: {path: scm/1/svn/r1.diff, content: hello}}]
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {<<: *blob, source_id: "1:r1"}}}
      - {call: ledger.attach, with: {<<: *pointer, uri: !join ["memory://patch_blobs/svn/1:r1/", *hello]}}
      - [*next-year, {<<: *sweep, expect: !has {scanned: 1, orphans: !has {count: 0}}}]

  - id: migrate/dry-run-by-default
    clause: ledger.migrate-to-keys
    description: nothing is copied until the dry run is turned off
    steps:
      - [*write, {<<: *migrate, with: {<<: *to-file, delete_source: true}, expect: !has {total: 1}}]
      - [{<<: *migrate, with: {<<: *move, dry_run: true, delete_source: true}}, *there, *at-target, *gone]

  - id: migrate/copies-a-prefix
    clause: ledger.migrate-to-keys
    description: the prefix is copied under the same keys, and a repeat skips it
    steps:
      - [*write, {call: ledger.artifact_write, with: {path: scm/10/b, content: x}}]
      - <<: *migrate
        with: &part {<<: *move, prefix: scm/1/}
        expect: !has {ok: true, total: 1, migrated: 1, skipped: 0, failed: 0, db_updated: 0, source_deleted: 0, size_bytes: 5}
      - {<<: *migrate, with: *part, expect: !has {total: 1, failed: 0}, should: {ledger.exact-replies: !has {migrated: 0, skipped: 1}}}
      - [*there, *at-target, *there, {call: ledger.artifact_exists, with: {path: scm/10/b}, expect: !has {exists: false}}]

  - id: migrate/physical-becomes-key
    clause: ledger.migrate-to-keys
    description: a file:// row gets its key, but only with update_db
    steps:
      - [*write, *physical-row]
      - {<<: *migrate, with: {<<: *move, target_backend: object, update_db: false}, expect: !has {db_updated: 0}}
      - {<<: *blobs, expect: [!has {uri: !ref physical}]}
      - {<<: *migrate, with: {<<: *move, target_backend: object}, expect: !has {db_updated: 1}}
      - [{<<: *blobs, expect: [!has {uri: scm/1/a b}]}, {call: ledger.use_object_store}, *there]

  - id: migrate/physical-on-request
    clause: ledger.migrate-to-keys
    description: without normalizing, the row points at the target
    steps:
      - [*write, *physical-row, {<<: *migrate, with: {<<: *move, normalize_to_artifact_key: false}}]
      - [*at-target, {call: ledger.physical_uri, with: *a, save: moved}, {<<: *blobs, expect: [!has {uri: !ref moved}]}]

  - id: migrate/source-goes-last
    clause: ledger.migrate-loses-nothing
    description: the source stays until its deletion is asked for
    steps:
      - [*write, *migrate, *there]
      - {<<: *migrate, with: {<<: *move, delete_source: true}, should: {ledger.migrate-safeguards: !has {source_deleted: 1}}}
      - [*at-target, *there]
