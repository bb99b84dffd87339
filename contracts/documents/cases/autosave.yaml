shared:
  - &one !lines [one]
  - &two !lines [two]
  - &three !lines [three]
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: doc}
  - &before {call: documents.versions, with: {id: !ref doc.id}, save: before}
  - &pause [{call: clock.set, with: {now: '2026-01-10T00:10:00Z'}}, {call: documents.tick}]

cases:
  - id: autosave/burst-is-one-version
    clause: documents.autosave-debounced
    description: a burst of edits ends with its last content saved, and not with a version for each
    steps:
      - *create
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !lines [t]}}
      - [{call: clock.set, with: {now: '2026-01-10T00:00:00.030Z'}}, {call: documents.tick}]
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !lines [th]}}
      - [{call: clock.set, with: {now: '2026-01-10T00:00:00.060Z'}}, {call: documents.tick}]
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *three}}
      - [{call: clock.set, with: {now: '2026-01-10T00:00:00.090Z'}}, {call: documents.tick}]
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: three}}
      - call: documents.versions
        with: {id: !ref doc.id}
        expect: !one-of [&once !plus [!ref before, &auto !has {actor: auto}], !plus [!ref before, *auto, *auto]]
        should: {documents.autosave-is-patient: *once}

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
    only_with: [documents.restore]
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
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *one}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !ref before}

  - id: autosave/older-content
    clause: documents.autosave-deduplicated
    description: a return to older content is a version
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *one}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, !has {actor: auto, contentHash: !ref doc.contentHash}]}

  - id: autosave/unchanged-save-overtakes-an-edit
    clause: documents.autosave-debounced
    description: a waiting edit does not come back after the user undid it and saved
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *one}}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: one}}

  - id: autosave/save-of-a-waiting-edit
    clause: documents.version-actor
    description: saving what was just typed is the user's version, and the timer adds none
    only_with: [documents.edit]
    steps:
      - *create
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !one-of [!plus [!ref before, &user !has {actor: user}], !plus [!ref before, *auto, *user]], save: saved}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !ref saved, clause: documents.autosave-deduplicated}

  - id: autosave/save-of-another-document
    clause: documents.autosave-debounced
    description: a save does not cancel the waiting edit of another document
    steps:
      - *create
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: *one}, save: other}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.save, with: {id: !ref other.id, contentJson: *three}}
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: two}}

  - id: autosave/same-as-a-save
    clause: documents.autosave-deduplicated
    description: content that was saved by hand is not saved again, after a restart either
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *two}}
      - *before
      - {call: documents.restart, optional: true}
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !ref before}

  - id: autosave/same-as-the-last-autosave
    clause: documents.autosave-deduplicated
    description: the content of the last autosave is saved again when a save came in between
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - *pause
      - {call: documents.save, with: {id: !ref doc.id, contentJson: *three}}
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - [{call: clock.set, with: {now: '2026-01-10T00:20:00Z'}}, {call: documents.tick}]
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, *auto]}

  - id: autosave/same-as-a-suggestion
    clause: documents.autosave-deduplicated
    description: the editor's echo of a suggestion adds no version
    only_with: [documents.apply]
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 1, to: 4}, selectionTextHash: 7692c3ad3540bb803c020b3aee66cd8887123234ea0c6e7143c0add73ff431ed}, replacement: two}, save: applied}
      - *before
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !ref applied.contentJson}}
      - *pause
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !ref before}

  - id: autosave/failure-is-told-and-retried
    clause: documents.autosave-is-patient
    description: an autosave that fails says so, and its edit is stored by the next one
    only_with: [documents.fail_write]
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: *two}}
      - {call: documents.fail_write, with: {nth: 1}}
      - {call: clock.set, with: {now: '2026-01-10T00:05:00Z'}}
      - {call: documents.tick, error: !any }
      - *pause
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: two}}
