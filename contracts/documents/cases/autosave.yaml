shared:
  - &one {type: doc, content: [{type: paragraph, content: [{type: text, text: one}]}]}
  - &two {type: doc, content: [{type: paragraph, content: [{type: text, text: two}]}]}
  - &three {type: doc, content: [{type: paragraph, content: [{type: text, text: three}]}]}
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: doc}
  - &pause [{call: clock.set, with: {now: '2026-01-10T00:01:00Z'}}, {call: documents.tick}]

cases:
  - id: autosave/burst-is-one-version
    clause: documents.autosave-debounced
    description: nothing is saved during a burst, and its last edit afterwards
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: clock.set, with: {now: '2026-01-10T00:00:00.050Z'}}
      - {call: documents.tick}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *three}}
      - {call: clock.set, with: {now: '2026-01-10T00:00:00.100Z'}}
      - {call: documents.tick}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!any ]}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: three}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: auto}, !any ]}

  - id: autosave/documents-wait-apart
    clause: documents.autosave-debounced
    description: an edit of one document does not cancel another's
    steps:
      - *create
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: other}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.edit, with: {id: !ref other.id, contentJson: *three}}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: two}}
      - {call: documents.get, with: {id: !ref other.id}, expect: !has {contentText: three}}

  - id: autosave/save-overtakes-an-edit
    clause: documents.autosave-debounced
    description: a waiting edit does not undo a later save
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *three}}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: three}}

  - id: autosave/restore-overtakes-an-edit
    clause: documents.autosave-debounced
    description: a waiting edit does not undo a later restore
    steps:
      - *create
      - {call: documents.versions, with: {id: !ref doc.id}, save: all}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.restore, with: {id: !ref doc.id, versionId: !ref all.0.id}}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}

  - id: autosave/same-content
    clause: documents.autosave-deduplicated
    description: typing and undoing adds no version
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *one}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!any ]}

  - id: autosave/older-content
    clause: documents.autosave-deduplicated
    description: a return to older content is a version
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *one}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: auto, contentHash: !ref doc.contentHash}, !any , !any ]}
