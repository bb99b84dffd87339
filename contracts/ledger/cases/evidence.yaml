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
      - {call: ledger.artifact_write, with: {path: scm/1/svn/r100.diff, content: hello}}
      - call: ledger.resolve_evidence_uri
        with: {uri: !join [*prefix, "svn/1:r100/", *other]}
        expect: !has {blob_id: !ref blob, uri: scm/1/svn/r100.diff}
