shared:
  - &one !lines [one]
  - &two !lines [two]
  - &three !lines [three]
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: doc}
  - &before {call: documents.versions, with: {id: !ref doc.id}, save: before}

cases:
  - id: saving/custom-json-survives
    clause: documents.json-is-truth
    description: what Markdown cannot say is still there after a save
    only_with: [documents.custom-nodes]
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: &custom {type: doc, content: [{type: paragraph, attrs: {textAlign: center, indent: 0}, content: [{type: text, text: "a\r\nb", marks: [{type: highlight, attrs: {color: null}}]}]}, {type: paragraph}, {type: drawing, attrs: {points: [0.5, 2]}}]}}}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: !same-json {<<: *custom}}}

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
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !includes [!has {contentHash: !ref bold.contentHash}]}

  - id: saving/times-are-epoch-milliseconds
    clause: documents.record-shape
    description: a write takes its time from the clock
    steps:
      - {<<: *create, expect: !has {updatedAt: 1768003200000}}
      - {call: clock.set, with: {now: '2026-01-10T00:00:01.234Z'}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, expect: !has {id: !ref doc.id, projectId: p1, title: Draft, updatedAt: 1768003201234}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !includes [!has {documentId: !ref doc.id, createdAt: 1768003201234}]}

  - id: saving/list-is-by-project
    clause: documents.record-shape
    description: a project lists its own documents
    only_with: [documents.list]
    steps:
      - *create
      - {call: documents.create, with: {projectId: p10, title: Draft, contentJson: *two}, save: other}
      - {call: documents.list, with: {projectId: p1}, expect: [!has {id: !ref doc.id, title: Draft}]}

  - id: saving/creation-is-a-version
    clause: documents.write-has-version
    description: the first content is in the history
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {contentHash: !ref doc.contentHash}]}

  - id: saving/same-millisecond
    clause: documents.write-has-version
    description: saves within one millisecond each have a version
    steps:
      - *create
      - *before
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}, save: second}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *three}, save: third}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, &third !has {contentHash: !ref third.contentHash}, &second !has {contentHash: !ref second.contentHash}], should: {documents.history-explains: [*third, *second, !any ]}}

  - id: saving/by-the-user
    clause: documents.version-actor
    description: an explicit save is the user's
    steps:
      - *create
      - *before
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, !has {actor: user}]}

  - id: saving/diff-format
    clause: documents.version-diff
    description: a version names the format of its diff, in which each changed line is a line
    steps:
      - *create
      - {call: clock.set, with: {now: '2026-01-10T00:00:01Z'}, optional: true}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, save: all}
      - call: documents.version
        with: {id: !ref doc.id, versionId: !ref all.0.id}
        expect: !has {diffFormat: unified_text}
        should:
          documents.history-explains: !has {diffText: !one-of [!absent , null, '', !matching '(.*\n)?@@ [^\n]*\n-one\n(\\[^\n]*\n)?\+two(\n\\[^\n]*)?\n?']}

  - id: saving/markdown-falls-back
    clause: documents.markdown-fallback
    description: the draft is saved without its serializer
    steps:
      - *create
      - {call: documents.break_markdown}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: two}]}]}, contentMd: !includes [two]}}

  - id: saving/restore
    clause: documents.restore
    description: a restore adds a version and removes none
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, save: first}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - *before
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref first.0.id}, expect: !has {contentText: one}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, !has {contentHash: !ref doc.contentHash}]}

  - id: saving/restore-from-another-document
    clause: documents.refuses-bad-input
    description: a version of another document is not found
    steps:
      - *create
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *two}, save: other}
      - {call: documents.versions, with: {id: !ref other.id}, save: theirs}
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref theirs.0.id}, error: NOT_FOUND}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}

  - id: saving/unknown-document
    clause: documents.refuses-bad-input
    description: an unknown document is not found, and is not created
    steps:
      - {call: documents.save, with: {id: missing, contentJson: *one}, error: NOT_FOUND}
      - {call: documents.get, with: {id: missing}, error: NOT_FOUND}
      - {call: documents.versions, with: {id: missing}, error: NOT_FOUND}

  - id: saving/not-a-document
    clause: documents.refuses-bad-input
    description: text and malformed nodes are not content
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: '# Markdown'}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: paragraph}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: words}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [words]}}, error: INVALID_ARGUMENT}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: 1}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: one}]}]}}}

  - id: saving/without-content
    clause: documents.json-is-truth
    description: a document that is created without content has no text, and a caret can stand in it
    only_with: [documents.apply]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft}, expect: !has {contentText: "", contentJson: !has {type: doc}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 1, to: 1}, selectionTextHash: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855}, replacement: one}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: one}]}]}}}

  - id: saving/needs-a-project
    clause: documents.refuses-bad-input
    description: a document without a project is refused
    call: documents.create
    with: {projectId: "", title: Draft, contentJson: *one}
    error: INVALID_ARGUMENT

  - id: saving/first-diff-starts-from-nothing
    clause: documents.history-explains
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
    clause: documents.refuses-bad-input
    description: marks are a list of objects with a type
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a, marks: bold}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a, marks: [bold]}]}]}}, error: INVALID_ARGUMENT}
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [7, {type: paragraph}]}}, error: INVALID_ARGUMENT}

  - id: saving/selection-sees-a-waiting-edit
    clause: documents.selection-text
    description: a range is read from what the user has typed
    only_with: [documents.edit]
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 1, to: 4}}, expect: !has {text: two}}
