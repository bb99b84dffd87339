shared:
  - &b 3e23e8160039594a33894f6564e1b1348bbd7a0088d42c4acb73eeaed59c009d  # SHA-256 of "b"
  - &nothing e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855  # SHA-256 of ""
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [a😀b, cd]}, save: doc}
  - &the-b {selectionRange: {from: 4, to: 5}, selectionTextHash: *b}
  - &before {call: documents.versions, with: {id: !ref doc.id}, save: before}
  - &unchanged [{call: documents.get, with: {id: !ref doc.id}, expect: !has {contentHash: !ref doc.contentHash}}, {call: documents.versions, with: {id: !ref doc.id}, expect: !ref before}]

cases:
  - id: apply/emoji-is-two-positions
    clause: documents.selection-text
    description: the letter after an emoji spans 4 to 5
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 5}}, expect: !has {text: b, selectionRef: !has {<<: *the-b}}}

  - id: apply/across-blocks
    clause: documents.selection-text
    description: a line feed stands between blocks, up to the document's edges
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 8}}, expect: !has {text: "b\nc"}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 5, to: 7}}, expect: !has {text: "\n"}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 0, to: 10}}, expect: !has {text: "a😀b\ncd"}}

  - id: apply/unknown-nodes-have-sizes
    clause: documents.selection-text
    description: an unknown leaf is one position, and an unknown container two more than its content
    only_with: [documents.custom-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: drawing}, {type: caption, content: [{type: text, text: x}, {type: ruby, content: [{type: text, text: y}]}, {type: text, text: "z\r\nw"}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 5}}, expect: !has {text: y}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 6, to: 10}}, expect: !has {text: "z\nw"}}

  - id: apply/impossible-ranges
    clause: documents.refuses-bad-input
    description: a range must be in order, inside the document and between characters
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 2, to: 1}}, error: INVALID_ARGUMENT}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: -1, to: 1}}, error: INVALID_ARGUMENT}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 0, to: 11}}, error: INVALID_ARGUMENT}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 1, to: 3}}, error: INVALID_ARGUMENT}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 3, to: 4}}, error: INVALID_ARGUMENT}

  - id: apply/after-an-emoji
    clause: documents.apply-selection
    description: only the selected letter is replaced, and markup is text
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: '<b>*x*'}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: 'a😀<b>*x*'}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}}

  - id: apply/the-selected-occurrence
    clause: documents.apply-selection
    description: the position decides, not the first equal text
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [b b]}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 3, to: 4}, selectionTextHash: *b}, replacement: x}, expect: !has {contentText: "b x"}}

  - id: apply/empty-replacement
    clause: documents.apply-selection
    description: an empty suggestion deletes the selection
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: ''}, expect: !has {contentText: "a😀\ncd"}}

  - id: apply/joins-paragraphs
    clause: documents.apply-selection
    description: a range across two paragraphs joins what is left of them
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 4, to: 8}, selectionTextHash: 6c516cfc306e53636a409aa84780db9730490c6b3928ccab0f183a8fbc39124e}, replacement: x}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀xd}]}]}}}

  - id: apply/select-all
    clause: documents.apply-selection
    description: a range may begin at 0 and end at the document's size
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 0, to: 10}, selectionTextHash: b6a3358805df0999f300face293833a518c2c6484e65711930b43a71e0a9ecf6}, replacement: "x\r\ny"}, expect: !has {contentText: "x\ny"}}

  - id: apply/rest-is-kept
    clause: documents.apply-selection
    description: marks, attributes and leaves outside the range stay
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [&title {type: heading, attrs: {level: 2}, content: [{type: text, text: T}]}, {type: paragraph, content: [&bold {type: text, text: a, marks: [{type: bold}]}, {type: text, text: ' b c'}]}, &rule {type: horizontalRule}, {type: paragraph}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 6, to: 7}, selectionTextHash: *b}, replacement: x}, expect: !has {contentJson: !same-json {type: doc, content: [*title, {type: paragraph, content: [*bold, {type: text, text: ' x c'}]}, *rule, {type: paragraph}]}}}

  - id: apply/is-the-runs-version
    clause: documents.version-actor
    description: the version names the run
    steps:
      - *create
      - *before
      - {call: documents.apply, with: {id: !ref doc.id, runId: run-7, selectionRef: *the-b, replacement: x}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: !plus [!ref before, !has {actor: ai, reason: 'ai-apply:run-7'}]}

  - id: apply/needs-a-run
    clause: documents.version-actor
    description: a suggestion without a run is refused
    steps:
      - *create
      - *before
      - {call: documents.apply, with: {id: !ref doc.id, runId: '', selectionRef: *the-b, replacement: x}, error: INVALID_ARGUMENT}
      - {call: documents.apply, with: {id: !ref doc.id, selectionRef: *the-b, replacement: x}, error: INVALID_ARGUMENT}
      - *unchanged

  - id: apply/selection-changed
    clause: documents.stale-evidence
    description: other text in the range is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [a😀B, cd]}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/selection-moved
    clause: documents.stale-evidence
    description: the same text at another place is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [aa😀b, cd]}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/document-shrank
    clause: documents.stale-evidence
    description: a range beyond the end is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [a]}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/change-elsewhere
    clause: documents.stale-evidence
    description: a change after the range is no conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [a😀b, other]}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, expect: !has {contentText: "a😀x\nother"}}

  - id: apply/unsaved-typing
    clause: documents.stale-evidence
    description: an edit that still waits for its autosave counts
    only_with: [documents.edit]
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !lines [a😀B, cd]}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}
      - {call: clock.set, with: {now: '2026-01-10T00:10:00Z'}}
      - {call: documents.tick}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: "a😀B\ncd"}}

  - id: apply/needs-evidence
    clause: documents.stale-evidence
    description: a suggestion is refused without its range and the very hash of that range
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, replacement: x}, error: INVALID_ARGUMENT}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 4, to: 5}}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionTextHash: *b}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {<<: *the-b, selectionTextHash: ''}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {<<: *the-b, selectionTextHash: 3e23e8160039594a33894f6564e1b1348bbd7a0088d42c4acb73eeaed59c009e}, replacement: x}, error: CONFLICT}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {<<: *the-b, selectionTextHash: *nothing}, replacement: x}, error: CONFLICT}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {<<: *the-b, selectionRange: {from: 4, to: 4}}, replacement: x}, error: CONFLICT}

  - id: apply/conflict-leaves-no-trace
    clause: documents.failed-apply-changes-nothing
    description: a refused suggestion adds no version
    steps:
      - *create
      - *before
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 1, to: 2}, selectionTextHash: *b}, replacement: x}, error: !any }
      - *unchanged

  - id: apply/half-an-emoji
    clause: documents.failed-apply-changes-nothing
    description: a range that cuts an emoji is refused
    steps:
      - *create
      - *before
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 3, to: 5}, selectionTextHash: *b}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: apply/empty-range
    clause: documents.apply-selection
    description: a caret is a range, and the suggestion is inserted there
    only_with: [documents.select]
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 2, to: 2}}, expect: !has {text: ""}, save: caret}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: !ref caret.selectionRef, replacement: x}, expect: !has {contentText: "ax😀b\ncd"}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 4}}, error: INVALID_ARGUMENT, clause: documents.refuses-bad-input}

  - id: apply/leaves-in-a-range
    clause: documents.selection-text
    description: a hard break is a line feed, and a mention is one position without text
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}, {type: hardBreak}, {type: mention, attrs: {id: u1}}, {type: text, text: b}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 1, to: 5}}, expect: !has {text: "a\nb"}}

  - id: apply/empty-blocks-have-two-positions
    clause: documents.selection-text
    description: an empty paragraph, heading or code block is a line, and no leaf
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph}, {type: heading}, {type: codeBlock}, {type: paragraph, content: [{type: text, text: b}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 7, to: 8}}, expect: !has {text: b}}

  - id: apply/marks-around-the-range
    clause: documents.apply-selection
    description: the text on both sides of the range keeps its mark
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [&left {type: text, text: xyz, marks: [{type: bold}]}, {type: text, text: b}, &right {type: text, text: c, marks: [{type: italic}]}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: ""}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [*left, *right]}]}}}

  - id: apply/lines-in-code
    clause: documents.edits-keep-structure
    description: a suggestion of two lines leaves a code block one block
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: xyzb}]}, {type: paragraph}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1\n2"}, expect: !has {contentJson: !same-json {type: doc, content: [{type: codeBlock, content: [{type: text, text: "xyz1\n2"}]}, {type: paragraph}]}}}

  - id: apply/emptied-paragraph
    clause: documents.apply-selection
    description: a paragraph whose whole text is deleted stays, as an empty line
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [a, b]}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: ""}, expect: !has {contentText: "a\n"}}

  - id: apply/in-an-unknown-node
    clause: documents.apply-selection
    description: text that lies directly in an unknown node is replaced there
    only_with: [documents.custom-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: caption, content: [{type: text, text: xyzb}, &ruby {type: ruby, content: [{type: text, text: c}]}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1"}, expect: !has {contentJson: !same-json {type: doc, content: [{type: caption, content: [{type: text, text: xyz1}, *ruby]}]}}}

  - id: apply/enter-in-a-heading
    clause: documents.edits-keep-structure
    description: the words after the range stay in a heading of the same level
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: xyzbc}]}, {type: paragraph}]}}, save: doc}
      - call: documents.apply
        with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1\n2"}
        expect: !has {contentText: "xyz1\n2c\n", contentJson: !has {content: !each [!one-of [!like {type: heading, attrs: {level: 2}}, !same-json {type: paragraph}]]}}

  - id: apply/empty-row-has-two-positions
    clause: documents.selection-text
    description: a row whose cells are all merged into the one above is no leaf
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: table, content: [{type: tableRow}, {type: tableRow}]}, {type: paragraph, content: [{type: text, text: b}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 7, to: 8}}, expect: !has {text: b}}

  - id: apply/custom-json-is-kept
    clause: documents.apply-selection
    description: attributes, marks and nodes that no schema has stay
    only_with: [documents.custom-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [&drawing {type: drawing, attrs: {points: [1, 2]}}, {type: paragraph, attrs: {textAlign: center}, content: [&spoiler {type: text, text: a, marks: [{type: spoiler, attrs: {until: 2}}]}, {type: text, text: ' b'}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, expect: !has {contentJson: !same-json {type: doc, content: [*drawing, {type: paragraph, attrs: {textAlign: center}, content: [*spoiler, {type: text, text: ' x'}]}]}}}

  - id: apply/takes-the-marks
    clause: documents.edits-keep-structure
    description: a suggestion for a bold word is bold, and so is one at a caret in it
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [&plain {type: text, text: xyz}, {type: text, text: b, marks: [{type: bold}]}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: '13'}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 5, to: 5}, selectionTextHash: *nothing}, replacement: '2'}, expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [*plain, {type: text, text: '123', marks: [{type: bold}]}]}]}}}

  - id: apply/twice
    clause: documents.stale-evidence
    description: a suggestion that was applied has made its own evidence stale
    steps:
      - *create
      - &first {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}}
      - {<<: *first, error: CONFLICT}

  - id: apply/only-marks-changed
    clause: documents.stale-evidence
    description: the hash is of the text, so a mark in the range is no conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀b, marks: [{type: bold}]}]}]}}}
      - {<<: *first, expect: !has {contentText: a😀x}}

  - id: apply/selection-cut-short
    clause: documents.refuses-bad-input
    description: a range that leaves the document is not cut to fit
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [b]}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {<<: *the-b, selectionRange: {from: 1, to: 9}}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}

  - id: apply/after-unsaved-typing
    clause: documents.autosave-debounced
    description: a suggestion keeps what was typed elsewhere, and the waiting autosave does not undo it
    only_with: [documents.apply]
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !lines [a😀b, typed]}}
      - {<<: *first, expect: !has {contentText: "a😀x\ntyped"}}
      - {call: clock.set, with: {now: '2026-01-10T00:10:00Z'}}
      - {call: documents.tick}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: "a😀x\ntyped"}}

  - id: apply/selecting-writes-nothing
    clause: documents.selection-text
    description: making the evidence adds no version
    only_with: [documents.versions, documents.get]
    steps:
      - *create
      - *before
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 5}}}
      - *unchanged

  - id: apply/no-text-block
    clause: documents.refuses-bad-input
    description: a range that holds only a rule is no place for text
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [*rule, {type: paragraph}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 0, to: 1}, selectionTextHash: *nothing}, replacement: x}, error: INVALID_ARGUMENT}

  - id: apply/code-takes-no-marks
    clause: documents.apply-selection
    description: bold text that a suggestion draws into a code block loses its mark, or stays outside
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: a}]}, {type: paragraph, content: [*bold]}, {type: paragraph}]}}, save: doc}
      - call: documents.apply
        with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 2, to: 4}, selectionTextHash: &line-feed 01ba4719c80b6fe911b091a7c05124b64eeece964e09c058ef8f9805daca546b}, replacement: x}
        expect: !has {contentJson: !has {content: !includes [!one-of [!same-json {type: codeBlock, content: [{type: text, text: ax}]}, !same-json {type: codeBlock, content: [{type: text, text: axa}]}]]}}

  - id: apply/task-takes-only-paragraphs
    clause: documents.edits-keep-structure
    description: a task that is joined with a list item does not take the item's heading, which TipTap would reject
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: taskList, content: [{type: taskItem, content: [&line {type: paragraph, content: [{type: text, text: a}]}]}]}, {type: bulletList, content: [{type: listItem, content: [*line, *title]}]}, *line]}}, save: doc}
      - call: documents.apply
        with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 4, to: 10}, selectionTextHash: *line-feed}, replacement: x}
        expect: !has {contentJson: !has {content: !includes [!has {type: taskList, content: [!has {content: !each [!has {type: paragraph}]}]}]}}

  - id: apply/out-of-a-summary
    clause: documents.edits-keep-structure
    description: a range from a summary into its content, or out of details, is refused
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: details, content: [{type: detailsSummary, content: [{type: text, text: More}]}, {type: detailsContent, content: [*line]}]}, *line]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 6, to: 9}, selectionTextHash: *line-feed}, replacement: x}, error: INVALID_ARGUMENT}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 10, to: 14}, selectionTextHash: *line-feed}, replacement: x}, error: INVALID_ARGUMENT}
