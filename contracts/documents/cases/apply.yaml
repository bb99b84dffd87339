shared:
  - &b 3e23e8160039594a33894f6564e1b1348bbd7a0088d42c4acb73eeaed59c009d  # SHA-256 of "b"
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀b}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}, save: doc}
  - &the-b {selectionRange: {from: 4, to: 5}, selectionTextHash: *b}
  - &unchanged [{call: documents.get, with: {id: !ref doc.id}, expect: !has {contentHash: !ref doc.contentHash}}, {call: documents.versions, with: {id: !ref doc.id}, expect: [!any ]}]

cases:
  - id: apply/emoji-is-two-positions
    clause: documents.selection-text
    description: the letter after an emoji spans 4 to 5
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 5}}, expect: !has {text: b, selectionRef: *the-b}}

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
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: drawing}, {type: caption, content: [{type: text, text: x}, {type: ruby, content: [{type: text, text: y}]}, {type: text, text: "z\r\nw"}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 5}}, expect: !has {text: y}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 6, to: 10}}, expect: !has {text: "z\nw"}}

  - id: apply/impossible-ranges
    clause: documents.selection-text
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
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: '<b>*x*'}, expect: !has {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: 'a😀<b>*x*'}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}}

  - id: apply/the-selected-occurrence
    clause: documents.apply-selection
    description: the position decides, not the first equal text
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: b b}]}]}}, save: doc}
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
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 4, to: 8}, selectionTextHash: 6c516cfc306e53636a409aa84780db9730490c6b3928ccab0f183a8fbc39124e}, replacement: x}, expect: !has {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀xd}]}]}}}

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
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: &rich {type: doc, content: [&title {type: heading, attrs: {level: 2}, content: [{type: text, text: T}]}, {type: paragraph, attrs: {textAlign: center}, content: [&bold {type: text, text: a, marks: [{type: bold}]}, {type: text, text: ' b c'}]}, &image {type: image, attrs: {src: a.png}}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 6, to: 7}, selectionTextHash: *b}, replacement: x}, expect: !has {contentJson: &reworded {type: doc, content: [*title, {type: paragraph, attrs: {textAlign: center}, content: [*bold, {type: text, text: ' x c'}]}, *image]}}}

  - id: apply/is-the-runs-version
    clause: documents.version-actor
    description: the version names the run
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: run-7, selectionRef: *the-b, replacement: x}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: ai, reason: 'ai-apply:run-7'}, !any ]}

  - id: apply/needs-a-run
    clause: documents.version-actor
    description: a suggestion without a run is refused
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: '', selectionRef: *the-b, replacement: x}, error: INVALID_ARGUMENT}
      - *unchanged

  - id: apply/selection-changed
    clause: documents.stale-evidence
    description: other text in the range is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀B}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/selection-moved
    clause: documents.stale-evidence
    description: the same text at another place is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: aa😀b}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/document-shrank
    clause: documents.stale-evidence
    description: a range beyond the end is a conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}]}]}}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}

  - id: apply/change-elsewhere
    clause: documents.stale-evidence
    description: a change after the range is no conflict
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀b}]}, {type: paragraph, content: [{type: text, text: other}]}]}}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, expect: !has {contentText: "a😀x\nother"}}

  - id: apply/unsaved-typing
    clause: documents.stale-evidence
    description: an edit that still waits for its autosave counts
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a😀B}]}, {type: paragraph, content: [{type: text, text: cd}]}]}}}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: x}, error: CONFLICT}
      - {call: clock.set, with: {now: '2026-01-10T00:01:00Z'}}
      - {call: documents.tick}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: "a😀B\ncd"}}

  - id: apply/needs-evidence
    clause: documents.stale-evidence
    description: a suggestion without a selectionRef is refused
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, replacement: x}, error: INVALID_ARGUMENT}

  - id: apply/conflict-leaves-no-trace
    clause: documents.failed-apply-changes-nothing
    description: a refused suggestion adds no version
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 1, to: 2}, selectionTextHash: *b}, replacement: x}, error: !any }
      - *unchanged

  - id: apply/half-an-emoji
    clause: documents.failed-apply-changes-nothing
    description: a range that cuts an emoji is refused
    steps:
      - *create
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: {selectionRange: {from: 3, to: 5}, selectionTextHash: *b}, replacement: x}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: apply/empty-range
    clause: documents.apply-selection
    description: a caret is a range, and the suggestion is inserted there
    steps:
      - *create
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 2, to: 2}}, expect: !has {text: ""}, save: caret}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: !ref caret.selectionRef, replacement: x}, expect: !has {contentText: "ax😀b\ncd"}}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 4, to: 4}}, error: INVALID_ARGUMENT}

  - id: apply/leaves-in-a-range
    clause: documents.selection-text
    description: a hard break is a line feed, and a mention is one position without text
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
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [&left {type: text, text: xyz, marks: [{type: bold}]}, {type: text, text: b}, &right {type: text, text: c, marks: [{type: link, attrs: {href: /to}}]}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: ""}, expect: !has {contentJson: {type: doc, content: [{type: paragraph, content: [*left, *right]}]}}}

  - id: apply/lines-in-code
    clause: documents.apply-selection
    description: a suggestion of two lines leaves a code block one block
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: xyzb}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1\n2"}, expect: !has {contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "xyz1\n2"}]}]}}}

  - id: apply/emptied-paragraph
    clause: documents.apply-selection
    description: a paragraph whose whole text is deleted stays, as an empty line
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}]}, {type: paragraph, content: [{type: text, text: b}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: ""}, expect: !has {contentText: "a\n"}}

  - id: apply/in-an-unknown-node
    clause: documents.apply-selection
    description: text that lies directly in an unknown node is replaced there
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: caption, content: [{type: text, text: xyzb}, &ruby {type: ruby, content: [{type: text, text: c}]}]}]}}, save: doc}
      - {call: documents.apply, with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1"}, expect: !has {contentJson: {type: doc, content: [{type: caption, content: [{type: text, text: xyz1}, *ruby]}]}}}

  - id: apply/enter-in-a-heading
    clause: documents.apply-selection
    description: the words after the range stay in a heading of the same level
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: xyzbc}]}]}}, save: doc}
      - call: documents.apply
        with: {id: !ref doc.id, runId: r1, selectionRef: *the-b, replacement: "1\n2"}
        expect: !has {contentText: "xyz1\n2c", contentJson: !has {content: !each [!has {type: heading, attrs: {level: 2}}]}}

  - id: apply/empty-row-has-two-positions
    clause: documents.selection-text
    description: a row whose cells are all merged into the one above is no leaf
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: table, content: [{type: tableRow}, {type: table_row}]}, {type: paragraph, content: [{type: text, text: b}]}]}}, save: doc}
      - {call: documents.select, with: {id: !ref doc.id, selectionRange: {from: 7, to: 8}}, expect: !has {text: b}}
