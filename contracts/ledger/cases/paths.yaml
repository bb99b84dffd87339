shared:
  - &sha e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
  - &svn {project_key: proj_a, repo_id: 1, source_type: svn, rev_or_sha: "100", sha256: *sha, ext: diff}
  - &git {project_key: proj_a, repo_id: 2, source_type: git, rev_or_sha: abc123def, sha256: *sha, ext: diff}
  - &current !join [scm/proj_a/1/svn/r100/, *sha, .diff]

cases:
  - id: paths/extensions
    clause: ledger.scm-path
    description: the file is named by its hash and one of three extensions
    steps:
      - {call: ledger.scm_path, with: *git, expect: !join [scm/proj_a/2/git/abc123def/, *sha, .diff]}
      - {call: ledger.scm_path, with: {<<: *git, ext: diffstat}, expect: !matching '.*855\.diffstat'}
      - {call: ledger.scm_path, with: {<<: *git, ext: ministat}, expect: !matching '.*855\.ministat'}
      - call: ledger.scm_path
        with: {<<: *svn, project_key: Proj-B.2, repo_id: 1024, rev_or_sha: 1234567, ext: diffstat}
        expect: !join [scm/Proj-B.2/1024/svn/r1234567/, *sha, .diffstat]
      - {call: ledger.scm_path, with: {<<: *git, ext: exe}, error: !any , clause: ledger.input-validation}

  - id: paths/parts-add-no-folder
    clause: ledger.input-validation
    description: a part that would add or leave a folder is refused
    steps:
      - {call: ledger.scm_path, with: {<<: *git, project_key: ".."}, error: !any }
      - {call: ledger.scm_path, with: {<<: *git, project_key: "."}, error: !any }
      - {call: ledger.scm_path, with: {<<: *git, project_key: a/b}, error: !any }
      - {call: ledger.scm_path, with: {<<: *git, project_key: ""}, error: !any }
      - {call: ledger.scm_path, with: {<<: *git, rev_or_sha: ../abc123}, error: !any }
      - {call: ledger.scm_path, with: {<<: *git, sha256: ../x}, error: !any }

  - id: paths/svn-revision
    clause: ledger.scm-path-svn
    description: 100 and r100 give the same folder
    steps:
      - {call: ledger.scm_path, with: *svn, expect: *current}
      - {call: ledger.scm_path, with: {<<: *svn, rev_or_sha: r100}, expect: *current}

  - id: paths/git-sha
    clause: ledger.scm-path-git
    description: a full SHA is not cut, and one of digits gets no r
    steps:
      - call: ledger.scm_path
        with: {<<: *git, rev_or_sha: &full !repeat [ab12, 10]}
        expect: !join [scm/proj_a/2/git/, *full, /, *sha, .diff]
      - call: ledger.scm_path
        with: {<<: *git, rev_or_sha: "0123456"}
        expect: !join [scm/proj_a/2/git/0123456/, *sha, .diff]

  - id: paths/svn-fallback
    clause: ledger.legacy-path-fallback
    description: the legacy path serves until the current one exists
    steps:
      - {call: ledger.resolve_scm_artifact_path, with: *svn, expect: null}
      - {call: ledger.artifact_write, with: {path: scm/1/svn/r100.diff, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *svn, expect: scm/1/svn/r100.diff}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *svn, rev_or_sha: r100}, expect: scm/1/svn/r100.diff}
      - {call: ledger.artifact_write, with: {path: scm/1/svn/r100.diffstat, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *svn, ext: diffstat}, expect: scm/1/svn/r100.diffstat}
      - {call: ledger.artifact_write, with: {path: *current, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *svn, expect: *current}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *svn, sha256: !repeat ["0", 64]}, expect: !none-of [*current]}

  - id: paths/git-fallback
    clause: ledger.legacy-path-fallback
    description: the legacy path of a commit is under git/commits
    steps:
      - {call: ledger.artifact_write, with: {path: scm/2/git/commits/abc123def.diff, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *git, expect: scm/2/git/commits/abc123def.diff}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *git, ext: diffstat}, expect: null}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *git, repo_id: 3}, expect: null}
      - {call: ledger.artifact_write, with: {path: &new !join [scm/proj_a/2/git/abc123def/, *sha, .diff], content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *git, expect: *new}
      - {call: ledger.artifact_write, with: {path: &long !join [scm/2/git/commits/, *full, .ministat], content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: {<<: *git, rev_or_sha: *full, ext: ministat}, expect: *long}

  - id: paths/reading-a-commit-falls-back
    clause: ledger.legacy-path-fallback
    description: a commit's patch is read at its current key though it lies at the old one
    steps:
      - {call: ledger.artifact_write, with: {path: scm/2/git/commits/abc123def.diff, content: ""}}
      - {call: ledger.artifact_read, with: {path: *new, verify_sha256: *sha}, expect: !has {size_bytes: 0}}
