shared:
  - &one {type: doc, content: [{type: paragraph, content: [{type: text, text: one}]}]}
  - &two {type: doc, content: [{type: paragraph, content: [{type: text, text: two}]}]}
  - &three {type: doc, content: [{type: paragraph, content: [{type: text, text: three}]}]}
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: doc}

cases:
  - id: saving/custom-json-survives
    clause: documents.json-is-truth
    description: what Markdown cannot say is still there after a save
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: &custom {type: doc, content: [{type: paragraph, attrs: {textAlign: center, indent: 0}, content: [{type: text, text: "a\r\nb", marks: [{type: highlight, attrs: {color: null}}]}]}, {type: paragraph}, {type: drawing, attrs: {points: [0.5, 2]}}]}}}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: *custom}}

  - id: saving/derived-fields-follow
    clause: documents.derived-fresh
    description: a save renews the text and the Markdown
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: two, contentMd: !includes [two]}}

  - id: saving/hash-follows-the-json
    clause: documents.content-hash
    description: a mark alone changes the hash, and the version has the same one
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: one, marks: [{type: bold}]}]}]}}, expect: !has {contentHash: !none-of [!ref doc.contentHash]}, save: bold}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {contentHash: !ref bold.contentHash}, !has {contentHash: !ref doc.contentHash}]}

  - id: saving/times-are-epoch-milliseconds
    clause: documents.record-shape
    description: a write takes its time from the clock
    steps:
      - *create
      - {call: clock.set, with: {now: '2026-01-10T00:00:01.234Z'}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, expect: !has {id: !ref doc.id, projectId: p1, title: Draft, updatedAt: 1768003201234}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {documentId: !ref doc.id, createdAt: 1768003201234}, !has {createdAt: 1768003200000}]}

  - id: saving/list-is-by-project
    clause: documents.record-shape
    description: a project lists its own documents
    steps:
      - *create
      - {call: documents.create, with: {projectId: p2, title: Draft, contentJson: *two}, save: other}
      - {call: documents.list, with: {projectId: p1}, expect: [!has {id: !ref doc.id, title: Draft}]}

  - id: saving/creation-is-a-version
    clause: documents.write-has-version
    description: the first content is in the history
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {contentHash: !ref doc.contentHash}]}

  - id: saving/same-millisecond
    clause: documents.write-has-version
    description: saves within one millisecond keep their order
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, save: second}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *three}, save: third}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {contentHash: !ref third.contentHash}, !has {contentHash: !ref second.contentHash}, !any ]}

  - id: saving/by-the-user
    clause: documents.version-actor
    description: an explicit save is the user's
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: user}, !any ]}

  - id: saving/diff-format
    clause: documents.version-diff
    description: a version names the format of its diff
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, save: all}
      - {call: documents.version, with: {id: !ref doc.id, versionId: !ref all.0.id}, expect: !has {diffFormat: unified_text, diffText: !one-of [!absent , null, '', !includes [-one, +two]]}}

  - id: saving/unchanged-content
    clause: documents.manual-save-consistent
    description: two unchanged saves add two versions or none
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *one}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *one}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !one-of [[!any ], [!any , !any , !any ]]}

  - id: saving/failed-write
    clause: documents.atomic-write
    description: a save whose first write fails changes nothing
    steps:
      - *create
      - {call: documents.fail_write, with: {nth: 1}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, error: !any }
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!any ]}

  - id: saving/markdown-falls-back
    clause: documents.markdown-fallback
    description: the draft is saved without its serializer
    steps:
      - *create
      - {call: documents.break_markdown}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: *two, contentMd: !includes [two]}}

  - id: saving/restore
    clause: documents.restore
    description: a restore adds a version and removes none
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, save: before}
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref before.1.id}, expect: !has {contentJson: *one, contentText: one}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {contentHash: !ref doc.contentHash}, !ref before.0, !ref before.1]}

  - id: saving/restore-from-another-document
    clause: documents.restore
    description: a version of another document is not found
    steps:
      - *create
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *two}, save: other}
      - {call: documents.versions, with: {id: !ref other.id}, save: theirs}
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref theirs.0.id}, error: NOT_FOUND}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}

  - id: saving/unknown-document
    clause: documents.error-envelope
    description: an unknown document is not found, and is not created
    steps:
      - {call: documents.save, with: {id: missing, contentJson: *one}, error: NOT_FOUND}
      - {call: documents.get, with: {id: missing}, error: NOT_FOUND}
      - {call: documents.versions, with: {id: missing}, error: NOT_FOUND}

  - id: saving/not-a-document
    clause: documents.error-envelope
    description: text and malformed nodes are not content
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: '# Markdown'}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: paragraph}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: words}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [words]}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: 1}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: *one}}

  - id: saving/without-content
    clause: documents.json-is-truth
    description: a document that is created without content has no text, and a caret can stand in it
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft}, expect: !has {contentText: "", contentJson: !has {type: doc}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 1, to: 1}}, save: caret}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: !ref caret.selectionRef, replacement: one}, expect: !has {contentJson: *one}}

  - id: saving/needs-a-project
    clause: documents.record-shape
    description: a document without a project is refused
    call: documents.create
    with: {projectId: "", title: Draft, contentJson: *one}
    error: INVALID_ARGUMENT

  - id: saving/first-and-restored-are-the-users
    clause: documents.version-actor
    description: creating and restoring are explicit saves
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, save: first}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref first.0.id}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: user}, !has {actor: user, reason: !one-of [manual-save, null, !absent ]}, !has {actor: user}]}

  - id: saving/first-diff-starts-from-nothing
    clause: documents.version-diff
    description: the first version's diff removes no line
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, save: all}
      - {call: documents.version, with: {id: !ref doc.id, versionId: !ref all.0.id}, expect: !has {diffText: !one-of [!absent , null, !matching '(?s)(?!.*\n-[^-\n]).*']}}

  - id: saving/escapes-are-text
    clause: documents.json-is-truth
    description: text that spells an escape is kept
    call: documents.create
    with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: '\u0000'}]}]}}
    expect: !has {contentText: '\u0000'}

  - id: saving/malformed-marks
    clause: documents.error-envelope
    description: marks are a list of objects with a type
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a, marks: bold}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a, marks: [bold]}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [7, {type: paragraph}]}}, error: INVALID_ARGUMENT}

  - id: saving/selection-sees-a-waiting-edit
    clause: documents.selection-text
    description: a range is read from what the user has typed
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 1, to: 4}}, expect: !has {text: two}}

  - id: saving/failed-autosave
    clause: documents.atomic-write
    description: an autosave that fails says so, and stores nothing
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: clock.set, with: {now: '2026-01-10T00:01:00Z'}}
      - {call: documents.fail_write, with: {nth: 1}}
      - {call: documents.tick, error: !none-of [UNCAUGHT]}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}

  - id: saving/search-keeps-to-its-limit
    clause: documents.search
    description: a limit of one gives one hit, with its title and the word
    steps:
      - *create
      - *create
      - {call: documents.search, with: {projectId: p1, query: one, limit: 1}, expect: [!has {title: Draft, snippet: !includes [one]}]}

  - id: saving/markdown-failure-is-readable
    clause: documents.markdown-failure-reported
    description: the report has a message beside its code
    steps:
      - *create
      - {call: documents.break_markdown}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, expect: !has {markdownError: !has {message: !matching '(?s).+'}}}

  - id: saving/diff-has-whole-lines
    clause: documents.version-diff
    description: the removed and the added line are each a line of the diff
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, save: all}
      - {call: documents.version, with: {id: !ref doc.id, versionId: !ref all.0.id}, expect: !has {diffText: !one-of [!absent , null, '', !matching '(?s)(.*\n)?@@ [^\n]*\n-one\n(\\[^\n]*\n)?\+two(\n\\[^\n]*)?\n?']}}
