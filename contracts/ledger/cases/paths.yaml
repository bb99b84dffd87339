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
      - {call: ledger.scm_path, with: {<<: *git, ext: exe}, error: !any }

  - id: paths/parts-add-no-folder
    clause: ledger.scm-path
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
      - {call: ledger.artifact_write, with: {path: *current, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *svn, expect: *current}

  - id: paths/git-fallback
    clause: ledger.legacy-path-fallback
    description: the legacy path of a commit is under git/commits
    steps:
      - {call: ledger.artifact_write, with: {path: scm/2/git/commits/abc123def.diff, content: ""}}
      - {call: ledger.resolve_scm_artifact_path, with: *git, expect: scm/2/git/commits/abc123def.diff}
