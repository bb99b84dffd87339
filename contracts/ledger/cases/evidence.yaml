shared:
  - &sha e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
  - &other 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - &prefix memory://patch_blobs/

cases:
  - id: evidence/build-svn
    clause: ledger.evidence-uri-format
    description: an svn id is written with its r, however it was given
    steps:
      - call: ledger.build_evidence_uri
        with: {source_type: svn, source_id: "1:r100", sha256: *sha}
        expect: !join [*prefix, "svn/1:r100/", *sha]
      - call: ledger.build_evidence_uri
        with: {source_type: svn, source_id: "1:100", sha256: *sha}
        expect: !join [*prefix, "svn/1:r100/", *sha]

  - id: evidence/build-git
    clause: ledger.evidence-uri-format
    description: a git id is written as it is
    call: ledger.build_evidence_uri
    with: {source_type: git, source_id: "2:abc123def", sha256: *sha}
    expect: !join [*prefix, "git/2:abc123def/", *sha]

  - id: evidence/parse-svn
    clause: ledger.evidence-uri-parsing
    description: the source id keeps its repository and its r
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, "svn/1:r100/", *sha]}
    expect: !has {sourceType: svn, sourceId: "1:r100", sha256: *sha}

  - id: evidence/parse-svn-without-r
    clause: ledger.evidence-uri-parsing
    description: an svn id without its r is read
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, "svn/1:100/", *sha]}
    expect: !has {sourceType: svn, sourceId: !one-of ["1:r100", "1:100"], sha256: *sha}

  - id: evidence/parse-revision-zero
    clause: ledger.evidence-uri-parsing
    description: r0 is a revision
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, "svn/10:r0/", *sha]}
    expect: !has {sourceType: svn, sourceId: "10:r0", sha256: *sha}

  - id: evidence/parse-git
    clause: ledger.evidence-uri-parsing
    description: a git id is read as it is
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, "git/2:abc123def/", *sha]}
    expect: !has {sourceType: git, sourceId: "2:abc123def", sha256: *sha}

  - id: evidence/parse-git-of-digits
    clause: ledger.evidence-uri-parsing
    description: a SHA of digits alone is not taken for a revision
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, "git/2:0123456/", *sha]}
    expect: !has {sourceType: git, sourceId: "2:0123456", sha256: *sha}

  - id: evidence/legacy-svn
    clause: ledger.evidence-uri-legacy
    description: a number and a revision are an svn blob
    call: ledger.parse_evidence_uri
    with: {uri: !join [*prefix, 1/r100/, *sha]}
    expect: !has {sourceType: svn, sourceId: "1:r100", sha256: *sha}

  - id: evidence/both-forms-resolve
    clause: ledger.evidence-uri-resolves
    description: both forms find the blob with that hash, and not its sibling
    steps:
      - call: ledger.insert_row
        with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:r100", sha256: *other}}
      - call: ledger.insert_row
        with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:r100", sha256: *sha, uri: a.diff}}
        save: blob
      - {call: ledger.artifact_write, with: {path: a.diff, content: ""}}
      - call: ledger.resolve_evidence_uri
        with: {uri: !join [*prefix, "svn/1:r100/", *sha]}
        expect: &found !has {blob_id: !ref blob, uri: a.diff}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, 1/r100/, *sha]}, expect: *found}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, 1/r101/, *sha]}, error: NOT_FOUND}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, 2/r100/, *sha]}, error: NOT_FOUND}

  - id: evidence/old-row-resolves
    clause: ledger.evidence-uri-resolves
    description: a row whose id lacks the r, and whose content is at the legacy path, is found
    steps:
      - call: ledger.insert_row
        with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:100", sha256: *other}}
        save: blob
      - {call: ledger.artifact_write, with: {path: scm/1/svn/r100.diff, content: hello}, optional: true}
      - call: ledger.resolve_evidence_uri
        with: {uri: !join [*prefix, "svn/1:r100/", *other]}
        expect: !has {blob_id: !ref blob}
        should: {ledger.lenient-addresses: !has {uri: scm/1/svn/r100.diff}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, "svn/1:100/", *other]}, expect: !has {blob_id: !ref blob}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, "1/r100/", *other]}, expect: !has {blob_id: !ref blob}}

  - id: evidence/same-content-in-two-changes
    clause: ledger.evidence-uri-resolves
    description: one hash in several changes is told apart by type, repository and version
    steps:
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:r12345", sha256: *sha}}}
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "123:r12345", sha256: *sha}}, save: far}
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: git, source_id: &commit !join ["2:", !repeat [ab12, 10]], sha256: *sha}}, save: git}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, 123/r12345/, *sha]}, expect: !has {blob_id: !ref far}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, "svn/123:r12345/", *sha]}, expect: !has {blob_id: !ref far}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, git/, *commit, /, *sha]}, expect: !has {blob_id: !ref git}}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, git/, *commit, /, *other]}, error: NOT_FOUND}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, "svn/1:r12345/", *other]}, error: NOT_FOUND}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, 1/r12345/, *other]}, error: NOT_FOUND}
      - {call: ledger.resolve_evidence_uri, with: {uri: !join [*prefix, "svn/1:r123/", *sha]}, error: NOT_FOUND}

  - id: evidence/own-spelling-stays
    clause: ledger.evidence-uri-format
    description: a citation that spells the id as its blob's row does is stored as it is
    only_with: [ledger.attach, ledger.insert_row]
    steps:
      - {call: ledger.create_item, with: {item_type: task, title: First}, save: item}
      - {call: ledger.insert_row, with: {table: scm.patch_blobs, row: {source_type: svn, source_id: "1:7", sha256: *sha}}}
      - {call: ledger.attach, with: &cites {item_id: !ref item.item_id, kind: patch, sha256: *sha, uri: &own !join [*prefix, "svn/1:7/", *sha]}, expect: !has {uri: *own}}
      - {call: ledger.attach, with: {<<: *cites, uri: !join [*prefix, "svn/1:8/", *sha]}, should: {ledger.lenient-addresses: !has {uri: !join [*prefix, "svn/1:r8/", *sha]}}}
