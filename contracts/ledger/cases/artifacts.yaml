shared:
  - &hello 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &other d9298a10d1b0735837dc4bd85dac641b0f3cef27a47e5d53a54f2f3f5b2fcffa
  - &a {path: scm/1/a}
  - &write {call: ledger.artifact_write, with: {<<: *a, content: hello}}
  - &intact {call: ledger.artifact_read, with: *a, expect: !has {content: hello}}
  - &absent {call: ledger.artifact_exists, with: *a, expect: !has {exists: false}}
  - &life
    - [*absent, {call: ledger.artifact_read, with: *a, error: NOT_FOUND}]
    - {call: ledger.artifact_write, with: {<<: *a, content: &text "é\r\n\0😀\n"}, expect: !has {uri: scm/1/a, size_bytes: 10}}
    - {call: ledger.artifact_read, with: {uri: "artifact://scm/1/a"}, expect: !has {content: *text}}
    - {call: ledger.physical_uri, with: *a, save: physical}
    - {call: ledger.artifact_read, with: {uri: !ref physical}, expect: !has {content: *text}}
    - {call: ledger.artifact_exists, with: {path: scm/1}, attempt: true, should: {ledger.exact-replies: !has {exists: false}}}
    - {call: ledger.artifact_delete, with: {uri: !ref physical}, expect: !has {deleted: true}}
    - [*absent, {call: ledger.artifact_delete, with: *a, error: NOT_FOUND}]
    - {call: ledger.artifact_delete, with: {<<: *a, force: true}, expect: !has {deleted: false}}
  - &only-once
    - [*write, {call: ledger.artifact_write, with: {<<: *a, content: other}, error: FILE_EXISTS}, *intact]
    - {call: ledger.artifact_write, with: {<<: *a, content: other, overwrite: true}}
    - {call: ledger.artifact_read, with: *a, expect: !has {content: other}}
  - &item {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
  - &pointer {item_id: !ref item.item_id, kind: log, sha256: *hello}

cases:
  - id: artifacts/local
    clause: ledger.artifact-backends
    description: an artifact's life on the local back end
    steps: *life

  - id: artifacts/file
    clause: ledger.artifact-backends
    description: an artifact's life on the file back end
    steps: [{call: ledger.configure, with: {backend: file}}, *life, {<<: *write, expect: !has {backend: file}}]

  - id: artifacts/object
    clause: ledger.artifact-backends
    description: an artifact's life on the object back end
    steps: [{call: ledger.use_object_store}, *life, {<<: *write, expect: !has {backend: object}}]

  - id: artifacts/empty
    clause: ledger.artifact-backends
    description: an artifact of no bytes exists
    steps:
      - {call: ledger.artifact_write, with: {<<: *a, content: ""}, expect: !has {size_bytes: 0}}
      - {call: ledger.artifact_exists, with: *a, expect: !has {exists: true, size_bytes: 0}}

  - id: artifacts/traversal
    clause: ledger.no-path-traversal
    description: every tool refuses a path that climbs, is absolute or has a backslash
    steps:
      - {call: ledger.artifact_write, with: {path: a, content: x}}
      - {call: ledger.artifact_write, with: {path: scm/../../a, content: x}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_write, with: {path: '..\a', content: x}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_read, with: {path: /no-such-folder/a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_read, with: {path: "C:/no-such-folder/a"}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_read, with: {uri: "artifact://../a"}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {path: ../a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_delete, with: {path: ../a, force: true}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_write, with: {path: scm/1/../../../a, content: x, overwrite: true}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_write, with: {path: "artifact://../a", content: x}, error: !one-of [PATH_TRAVERSAL]}
      - {call: ledger.artifact_write, with: {path: /a, content: x, overwrite: true}, error: !one-of [PATH_TRAVERSAL]}
      - {call: ledger.artifact_read, with: {path: scm/../../a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: {uri: "artifact://scm/../../a"}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_delete, with: {uri: "artifact://../a"}, error: PATH_TRAVERSAL}

  - id: artifacts/traversal-to-a-real-file
    clause: ledger.no-path-traversal
    description: a file beside the store is not read, found, replaced, deleted, verified or migrated
    only_with: [ledger.write_file, ledger.read_file]
    steps:
      - [{call: ledger.write_file, with: {path: outside/a, content: hello}}, *write]
      - {call: ledger.artifact_read, with: &outside {path: ../outside/a}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_read, with: {uri: "artifact://../outside/a"}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_exists, with: *outside, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_write, with: {<<: *outside, content: x, overwrite: true}, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_delete, with: *outside, error: PATH_TRAVERSAL}
      - {call: ledger.artifact_verify, with: {paths: [../outside/a, ../scm/1/a]}, attempt: true, optional: true, expect: !has {valid: 0}}
      - {call: ledger.artifact_verify, with: {prefix: ../}, attempt: true, optional: true, expect: !has {valid: 0}}
      - {call: ledger.artifact_migrate, with: {source_backend: local, target_backend: file, dry_run: false, prefix: ../}, attempt: true, optional: true, expect: !has {migrated: 0}}
      - {call: ledger.read_file, with: {path: outside/a}, expect: hello}

  - id: artifacts/traversal-in-a-bucket
    clause: ledger.no-path-traversal
    description: a bucket has no parent folder, and still refuses
    steps:
      - {call: ledger.use_object_store}
      - {call: ledger.artifact_write, with: {path: ../a, content: x}, error: PATH_TRAVERSAL}

  - id: artifacts/dots-in-a-name
    clause: ledger.no-path-traversal
    description: two dots inside a name climb nowhere
    call: ledger.artifact_write
    with: {path: scm/v1..v2.diff, content: x}
    expect: !has {uri: scm/v1..v2.diff}

  - id: artifacts/prefixes
    clause: ledger.artifact-limits
    description: any listed prefix allows a write, and a longer name is not under it
    steps:
      - {call: ledger.configure, with: {allowed_prefixes: [attachments/, scm/]}}
      - *write
      - {call: ledger.artifact_write, with: {path: scm2/a, content: x}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.artifact_write, with: {path: x/scm/a, content: x}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.artifact_write, with: {path: scm/../a, content: x}, error: !one-of [PATH_TRAVERSAL, PREFIX_NOT_ALLOWED]}
      - {call: ledger.artifact_write, with: {path: logs/a, content: hello, overwrite: true}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.artifact_write, with: {path: logs/a, content: hello, expected_sha256: *hello, meta_json: {a: b}}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.artifact_write, with: {path: SCM/a, content: x}, error: PREFIX_NOT_ALLOWED}
      - {call: ledger.artifact_write, with: {path: scm/../../a, content: x}, error: !one-of [PATH_TRAVERSAL, PREFIX_NOT_ALLOWED]}
      - {call: ledger.artifact_write, with: {path: attachments/a, content: x}, expect: !has {created: true}}
      - {call: ledger.configure, with: {backend: file, allowed_prefixes: [scm/1/]}}
      - [{call: ledger.artifact_write, with: {path: scm/10/a, content: x}, error: PREFIX_NOT_ALLOWED}, {<<: *write, expect: !has {created: true}}]

  - id: artifacts/quota
    clause: ledger.artifact-limits
    description: the limit counts bytes, and is itself allowed
    steps:
      - {call: ledger.configure, with: {max_size_bytes: 5}}
      - [{call: ledger.artifact_write, with: {<<: *a, content: héllo}, error: QUOTA_EXCEEDED}, *absent, *write]
      - [{call: ledger.artifact_write, with: {<<: *a, content: longer, overwrite: true}, error: QUOTA_EXCEEDED}, *intact]
      - {call: ledger.configure, with: {backend: file, max_size_bytes: 4, allowed_prefixes: [scm/]}}
      - {call: ledger.artifact_write, with: {<<: *a, content: hello, expected_sha256: *hello}, error: QUOTA_EXCEEDED}

  - id: artifacts/create-only
    clause: ledger.artifact-create-only
    description: a second write is refused until it says overwrite
    steps: *only-once

  - id: artifacts/create-only-in-a-bucket
    clause: ledger.artifact-create-only
    description: the same holds for an object, which S3 would replace
    steps: [{call: ledger.use_object_store}, *only-once]

  - id: artifacts/case-in-a-bucket
    clause: ledger.artifact-backends
    description: keys that differ only in case are two objects
    only_with: [ledger.use_object_store]
    steps:
      - [{call: ledger.use_object_store}, *write]
      - [{call: ledger.artifact_write, with: {path: scm/1/A, content: other}, expect: !has {uri: scm/1/A, created: true}}, *intact]
      - [{call: ledger.artifact_delete, with: {path: scm/1/A}}, *intact]

  - id: artifacts/checksum-on-write
    clause: ledger.artifact-checksum
    description: a mismatch neither creates nor replaces
    steps:
      - {call: ledger.artifact_write, with: &wrong {<<: *a, content: other, expected_sha256: *hello}, error: CHECKSUM_MISMATCH}
      - *absent
      - {call: ledger.artifact_write, with: {<<: *wrong, content: hello}, expect: !has {sha256: *hello}}
      - [{call: ledger.artifact_write, with: {<<: *wrong, overwrite: true}, error: CHECKSUM_MISMATCH}, *intact]

  - id: artifacts/checksum-on-read
    clause: ledger.artifact-checksum
    description: a read is checked against the given hash
    steps:
      - *write
      - {call: ledger.artifact_read, with: {<<: *a, verify_sha256: *hello}, expect: !has {sha256: *hello}}
      - {call: ledger.artifact_read, with: {<<: *a, verify_sha256: *other}, error: CHECKSUM_MISMATCH}

  - id: verify/rows
    clause: ledger.artifact-verify
    description: each row's artifact is valid, missing or corrupted
    steps:
      - [*item, *write, {call: ledger.attach, with: {<<: *pointer, uri: scm/1/a}}]
      - {call: ledger.attach, with: {<<: *pointer, uri: scm/1/gone}}
      - {call: ledger.attach, with: {<<: *pointer, uri: scm/1/rotten}}
      - {call: ledger.artifact_write, with: {path: scm/1/rotten, content: other}}
      - call: ledger.artifact_verify
        with: {db_table: logbook.attachments}
        expect: !has
          ok: true
          total: 3
          valid: 1
          missing: 1
          corrupted: 1
          details: !unordered
            - !has {path: scm/1/a, status: valid, sha256: *hello}
            - !has {path: scm/1/gone, status: missing}
            - !has {path: scm/1/rotten, status: corrupted, expected_sha256: *hello, actual_sha256: *other}
      - {call: ledger.artifact_verify, with: {db_table: logbook.attachments, limit: 2}, expect: !has {total: 2}}

  - id: verify/paths-and-prefix
    clause: ledger.artifact-verify
    description: a prefix takes its sub-folders unless told not to, and not its neighbours
    steps:
      - *write
      - {call: ledger.artifact_write, with: {path: scm/1/deep/b, content: x}}
      - {call: ledger.artifact_write, with: {path: scm/10/c, content: x}}
      - {call: ledger.artifact_verify, with: {paths: [scm/1/a, scm/1/gone]}, expect: !has {total: 2, valid: 1, missing: 1}}
      - {call: ledger.artifact_verify, with: {prefix: scm/1/}, expect: !has {total: 2, valid: 2}}
      - {call: ledger.artifact_verify, with: {prefix: scm/1/, recursive: false}, expect: !has {total: 1}}
