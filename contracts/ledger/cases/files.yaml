# Files of the working folder, and rows that name a place in an unusual way.
shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &upper 2CF24DBA5FB0A30E26E83B2AC5B9E29E1B161E5C1FA7425E73043362938B9824
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &log {item_id: !ref item.item_id, kind: log}
  - &pointer {<<: *log, sha256: *hello}
  - &report {call: ledger.write_file, with: {path: out/a b.txt, content: hello}, save: report}
  - &write {call: ledger.artifact_write, with: {path: logs/a, content: hello}}
  - &physical {call: ledger.physical_uri, with: {path: logs/a}, save: physical}
  - &there {call: ledger.artifact_exists, with: {path: logs/a}, expect: !has {exists: true}}
  - &measured !has {sha256: *hello, size_bytes: 5, local_file: true}
  - &sweep [{call: clock.set, with: {now: "2027-01-10T00:00:00Z"}}, {call: ledger.artifact_gc, with: {delete: true}}]
  - &row {call: ledger.insert_row, with: {table: logbook.attachments, row: {<<: *pointer, uri: !ref physical}}}
  - &attachments {call: ledger.rows, with: {table: logbook.attachments}}
  - &verify {call: ledger.artifact_verify, with: {db_table: logbook.attachments}}
  - &migrate {call: ledger.artifact_migrate, with: &move {source_backend: local, target_backend: file, update_db: true}}

cases:
  - id: files/are-measured
    clause: ledger.attachments
    description: a file outside the store gives its hash and size, by its path or its URI, and can be verified
    steps:
      - [*item, *report]
      - {call: ledger.attach, with: {<<: *log, uri: out/a b.txt}, expect: *measured}
      - {call: ledger.attach, with: {<<: *log, uri: !ref report}, expect: *measured}
      - {call: ledger.attach, with: {<<: *log, uri: out/../out/a b.txt}, expect: *measured, clause: ledger.lenient-addresses}
      - {<<: *verify, optional: true, should: {ledger.lenient-addresses: !has {valid: 3}}}

  - id: files/size-beside-a-given-hash
    clause: ledger.attachments
    description: a local file's size is computed although its hash is given
    steps:
      - [*item, *report, *write]
      - {call: ledger.attach, with: {<<: *pointer, uri: logs/a}, expect: *measured}
      - {call: ledger.attach, with: {<<: *pointer, uri: !ref report}, expect: *measured}
      - {call: ledger.use_object_store}
      - {call: ledger.attach, with: {<<: *pointer, uri: !ref report}, expect: *measured}
      - {call: ledger.attach, with: {<<: *pointer, uri: out/a b.txt}, expect: *measured}

  - id: files/path-into-the-store
    clause: ledger.artifact-keys
    description: a path from the working folder into the store becomes the key
    steps:
      - [*item, {call: ledger.write_file, with: {path: artifacts/logs/a, content: hello}}]
      - {call: ledger.attach, with: {<<: *log, uri: artifacts/logs/a}, expect: !has {uri: logs/a}}

  - id: files/path-into-the-store-protects
    clause: ledger.lenient-addresses
    description: a row may hold the path from the working folder
    steps:
      - [*item, *write, {<<: *row, with: {table: logbook.attachments, row: {<<: *pointer, uri: artifacts/logs/a}}}]
      - [*sweep, *there]

  - id: files/are-no-artifacts
    clause: ledger.artifact-verify
    description: a key that the store lacks is missing, whatever the working folder holds
    steps: [*report, {call: ledger.artifact_verify, with: {paths: [out/a b.txt]}, expect: !has {missing: 1}}]

  - id: files/read-by-uri
    clause: ledger.artifact-backends
    description: a file URI outside the store is read, and one that leads nowhere does not exist
    steps:
      - *report
      - {call: ledger.artifact_read, with: {uri: !ref report}, expect: !has {content: hello, backend: !one-of [file, local]}}
      - {call: ledger.artifact_read, with: {uri: !ref report, verify_sha256: !repeat ["0", 64]}, error: CHECKSUM_MISMATCH}
      - {call: ledger.artifact_exists, with: {uri: !ref report}, expect: !has {exists: true, size_bytes: 5}}
      - {call: ledger.artifact_exists, with: {uri: !join [!ref report, .gone]}, expect: !has {exists: false}}
      - {call: ledger.artifact_read, with: {uri: !join [!ref report, .gone]}, error: NOT_FOUND}
      - {call: ledger.artifact_read, with: {uri: "gopher://example.com/a"}, error: VALIDATION_ERROR}

  - id: files/are-not-deleted
    clause: ledger.input-validation
    description: a file outside the store is not deleted, nor reached by a bare path or an escaped climb
    steps:
      - [*report, *write, *physical]
      - {call: ledger.artifact_delete, with: {uri: !ref report}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {uri: /no-such-folder/a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {uri: !join [!ref report, /%2E%2E/a]}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {uri: !join [!ref physical, /../a]}, error: PATH_TRAVERSAL}

  - id: files/write-from-a-file
    clause: ledger.file-flags
    description: a write from a file is held to the same rules as one of given content
    steps:
      - [*report, {call: ledger.write_file, with: {path: out/b, content: "é\r\n"}}]
      - {call: ledger.artifact_write_file, with: &copy {path: logs/a, file: out/a b.txt}, expect: !has {uri: logs/a, sha256: *hello, size_bytes: 5}}
      - {call: ledger.artifact_write_file, with: {<<: *copy, file: out/b}, error: FILE_EXISTS}
      - {call: ledger.artifact_write_file, with: {<<: *copy, file: out/b, overwrite: true, expected_sha256: *hello}, error: CHECKSUM_MISMATCH}
      - {call: ledger.artifact_write_file, with: {<<: *copy, overwrite: true, expected_sha256: *hello}, expect: !has {created: false}}
      - {call: ledger.artifact_write_file, with: {<<: *copy, file: out/b, overwrite: true}, expect: !has {size_bytes: 4}}
      - {call: ledger.artifact_read, with: {path: logs/a}, expect: !has {content: "é\r\n"}}
      - {call: ledger.artifact_write_file, with: {<<: *copy, path: ../a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_write_file, with: {path: b, file: out/gone}, error: NOT_FOUND}
      - {call: ledger.read_file, with: {path: out/a b.txt}, expect: hello}

  - id: files/read-to-a-file
    clause: ledger.file-flags
    description: the output file gets the content, and a mismatch is refused
    steps:
      - [*write, {call: ledger.write_file, with: {path: out/a, content: what was there before}}]
      - {call: ledger.artifact_read_to_file, with: &out {path: logs/a, output: out/a}, expect: !has {sha256: *hello, output: !matching '.*out[/\\]a'}}
      - {call: ledger.read_file, with: {path: out/a}, expect: hello}
      - {call: ledger.artifact_read_to_file, with: {<<: *out, verify_sha256: !repeat ["0", 64]}, error: CHECKSUM_MISMATCH}
      - {call: ledger.artifact_read_to_file, with: {<<: *out, path: gone}, error: NOT_FOUND}

  - id: files/views-in-another-folder
    clause: ledger.file-flags
    description: out_dir gets both views, and the default folder none
    steps:
      - *item
      - {call: ledger.render_views_to, with: {out_dir: out/views}, expect: !has {out_dir: !matching '.*out[/\\]views[/\\]?'}}
      - {call: ledger.read_file, with: {path: out/views/manifest.csv}, expect: !includes [First]}
      - {call: ledger.read_file, with: {path: out/views/index.md}, expect: !includes [First]}
      - {call: ledger.read_file, with: {path: .agentx/logbook/views/index.md}, error: !any }

  - id: artifacts/folder-is-no-artifact
    clause: ledger.input-validation
    description: a path that ends in a slash names no artifact
    call: ledger.artifact_write
    with: {path: logs/, content: hello}
    error: !any

  - id: verify/what-else-a-reply-says
    clause: ledger.exact-replies
    description: where a reply says that there is more, or what it skipped, that is true
    steps:
      - [*item, *write, {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/a"}}]
      - {<<: *row, with: {table: logbook.attachments, row: {<<: *log, sha256: *upper, uri: logs/a}}}
      - {call: ledger.attach, with: {<<: *pointer, uri: !join ["memory://patch_blobs/svn/1:r1/", *hello]}}
      - {<<: *verify, with: {db_table: logbook.attachments, limit: 3}, expect: !has {valid: 1, missing: 0, skipped: 2, has_more: &no !one-of [false, !absent ]}}
      - {<<: *verify, with: {db_table: logbook.attachments, limit: 2}, expect: !has {has_more: &yes !one-of [true, !absent ]}}
      - {<<: *verify, with: {paths: [a, b], limit: 1}, expect: !has {has_more: *yes}}

  - id: migrate/hash-in-upper-case
    clause: ledger.lenient-addresses
    description: update_db is no dry run, a row's hash may be in either case, and what is skipped has no size
    steps:
      - [*item, *write, *physical, {<<: *row, with: {table: logbook.attachments, row: {<<: *log, sha256: *upper, uri: !ref physical}}}]
      - {<<: *migrate, expect: !has {migrated: 1, db_updated: 1}}
      - {<<: *migrate, expect: !has {skipped: 1, db_updated: 0, size_bytes: !one-of [0, 5]}}

  - id: migrate/rows-stay-by-default
    clause: ledger.migrate-to-keys
    description: neither rows nor sources change unless that is asked for
    steps:
      - [*item, *write, *physical, *row, {call: ledger.artifact_write, with: {path: b, content: x}}]
      - {<<: *migrate, with: {source_backend: local, target_backend: file, dry_run: false}, expect: !has {db_updated: 0, source_deleted: 0}}
      - {<<: *migrate, with: {<<: *move, dry_run: true}}
      - {<<: *attachments, expect: [!has {uri: !ref physical}]}

  - id: migrate/moved-earlier
    clause: ledger.migrate-safeguards
    description: a row gets its key when the target has its very content already, though the source is gone
    steps:
      - [*item, *physical, *row]
      - {<<: *migrate, expect: !has {db_updated: 0}}
      - [{call: ledger.configure, with: {backend: file}}, {call: ledger.artifact_write, with: {path: logs/a, content: other}}]
      - {<<: *migrate, expect: !has {db_updated: 0}}
      - {call: ledger.artifact_write, with: {path: logs/a, content: hello, overwrite: true}}
      - {<<: *migrate, with: {<<: *move, prefix: scm}, expect: !has {db_updated: 0}}
      - [{<<: *migrate, expect: !has {db_updated: 1}}, {<<: *attachments, expect: [!has {uri: logs/a}]}]

  - id: migrate/key-stays-a-key
    clause: ledger.migrate-to-keys
    description: without normalizing, a row that holds a key is not bound to the target
    steps:
      - [*item, *write, {call: ledger.attach, with: {<<: *pointer, uri: logs/a}}]
      - [{<<: *migrate, with: {<<: *move, dry_run: false, normalize_to_artifact_key: false}}, {<<: *attachments, expect: [!has {uri: logs/a}]}]

  - id: migrate/untidy-key
    clause: ledger.lenient-addresses
    description: another program's spelling of a key becomes the key, in a bucket too
    steps:
      - [{call: ledger.use_object_store}, *item, *write]
      - {<<: *row, with: {table: logbook.attachments, row: {<<: *pointer, uri: 'artifact://./logs//a'}}}
      - {<<: *row, with: {table: logbook.attachments, row: {<<: *pointer, uri: 'logs\a'}}}
      - [{<<: *migrate, with: {<<: *move, source_backend: object}}, {<<: *attachments, expect: !each [!has {uri: logs/a}]}]

  - id: gc/empty-database
    clause: ledger.gc-own-database
    description: a database with no row at all, or with none about this store, is not believed
    steps:
      - [*write, {call: clock.set, with: {now: "2027-01-10T00:00:00Z"}}]
      - [{call: ledger.artifact_gc, with: {delete: true}, error: DATABASE_ERROR}, *there]
      - [*item, {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/b"}}, {call: ledger.attach, with: {<<: *pointer, uri: logs/b}}]
      - [{call: ledger.artifact_gc, with: {delete: true}, error: DATABASE_ERROR}, *there]
      - {call: ledger.artifact_gc, expect: !has {orphans: !has {count: 1, deleted: false}}}

  - id: general/token-in-any-case
    clause: ledger.no-secrets
    description: a token goes however its name is written, and an address without one stays whole
    steps:
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: "https://example.com/a?PRIVATE_TOKEN=hunter2"}, expect: !has {uri: !matching '(?!.*hunter2).*'}}
      - {call: ledger.attach, with: {<<: *pointer, uri: &plain "https://example.com/a?b=1&"}, expect: !has {uri: *plain}}

  - id: general/what-no-column-holds
    clause: ledger.input-validation
    description: text and jsonb hold no NUL, however deep, and no number column holds 2 to the 63rd
    steps:
      - {call: ledger.create_item, with: {item_type: task, title: "a\0b"}, error: VALIDATION_ERROR}
      - {call: ledger.set_kv, with: {namespace: a, key: k, value_json: {a: ["\0"]}}, error: VALIDATION_ERROR}
      - {call: ledger.set_kv, with: {namespace: a, key: k, value_json: {"\0": 1}}, error: VALIDATION_ERROR}
      - *item
      - {call: ledger.attach, with: {<<: *pointer, uri: a, size_bytes: 9223372036854775808}, error: VALIDATION_ERROR}
      - {call: ledger.add_event, with: {item_id: 9223372036854775808, event_type: note}, error: !one-of [NOT_FOUND, VALIDATION_ERROR]}

  - id: views/default-folder
    clause: ledger.views
    description: the views are written to .agentx/logbook/views
    call: ledger.render_views
    expect: !has {out_dir: !matching '(.*[/\\])?\.agentx[/\\]logbook[/\\]views[/\\]?'}

  - id: views/edits-are-replaced
    clause: ledger.views
    description: a view that was edited by hand is built again, although the database has not changed
    only_with: [ledger.write_file]
    steps:
      - [*item, {call: ledger.render_views}]
      - {call: ledger.write_file, with: {path: .agentx/logbook/views/manifest.csv, content: Edited}}
      - {call: ledger.write_file, with: {path: .agentx/logbook/views/index.md, content: Edited}}
      - {call: ledger.render_views}
      - {call: ledger.read_view, with: {name: manifest.csv}, expect: &rebuilt !matching "(?!.*Edited).*First.*"}
      - {call: ledger.read_view, with: {name: index.md}, expect: *rebuilt}

  - id: artifacts/large-content-is-counted-whole
    clause: ledger.artifact-limits
    description: content that is streamed in pieces has the size of them all
    steps:
      - {call: ledger.artifact_write, with: {path: a, content: &large !repeat [a, 2500000]}, expect: !has {size_bytes: 2500000}}
      - {call: ledger.configure, with: {max_size_bytes: 2499999}}
      - {call: ledger.artifact_write, with: {path: b, content: *large}, error: QUOTA_EXCEEDED}

  - id: verify/default-limit-and-short-folder
    clause: ledger.artifact-verify
    description: a folder of one letter is a folder, and a run stops at 1000 artifacts
    steps:
      - {call: ledger.artifact_write, with: {path: logs/a/b, content: hello}}
      - {call: ledger.artifact_verify, with: {prefix: logs, recursive: false}, expect: !has {total: 0}}
      - {call: ledger.artifact_verify, with: {paths: !repeat [[a], 1001]}, expect: !has {total: !one-of [1, 1000]}}

  - id: migrate/needs-two-buckets
    clause: ledger.migrate-loses-nothing
    description: a bucket is not migrated into itself, where each object would pass for its own copy
    steps:
      - [{call: ledger.use_object_store}, *item, *write]
      - {<<: *migrate, with: {source_backend: object, target_backend: object, dry_run: false, delete_source: true}, attempt: true}
      - *there
