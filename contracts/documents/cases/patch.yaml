shared:
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}]}, {type: paragraph, content: [{type: text, text: b}]}, {type: paragraph, content: [{type: text, text: c}]}]}}, save: doc}
  - &unchanged [{call: documents.get, with: {id: !ref doc.id}, expect: !has {contentHash: !ref doc.contentHash}}, {call: documents.versions, with: {id: !ref doc.id}, expect: [!any ]}]

cases:
  - id: patch/as-git-writes-it
    clause: documents.apply-patch
    description: headers, and the note on the last line feed, are understood
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "diff --git a/t b/t\n--- a/t\n+++ b/t\n@@ -1,3 +1,3 @@\n a\n b\n-c\n\\ No newline at end of file\n+x\n\\ No newline at end of file\n"}, expect: !has {contentText: "a\nb\nx"}}

  - id: patch/last-line-feed
    clause: documents.apply-patch
    description: a patch can add a line feed at the end
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -3 +3 @@\n-c\n\\ No newline at end of file\n+c\n"}, expect: !has {contentText: "a\nb\nc\n"}}

  - id: patch/several-hunks
    clause: documents.apply-patch
    description: later hunks count the lines of the old text
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -0,0 +1,2 @@\n+x\n+y\n@@ -2 +3,0 @@\n-b\n"}, expect: !has {contentText: "x\ny\na\nc"}}

  - id: patch/untouched-blocks-stay
    clause: documents.apply-patch
    description: a heading and an image beside the changed line are kept
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [&title {type: heading, attrs: {level: 2}, content: [{type: text, text: Title, marks: [{type: italic}]}]}, {type: paragraph, content: [{type: text, text: b}]}, &image {type: image, attrs: {src: a.png}}, &end {type: paragraph, content: [{type: text, text: c}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n Title\n-b\n+x\n"}, expect: !has {contentJson: {type: doc, content: [*title, {type: paragraph, content: [{type: text, text: x}]}, *image, *end]}}}

  - id: patch/lines-within-blocks
    clause: documents.apply-patch
    description: lines of code, hard breaks and list items can be removed
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "a\r\nb\nc"}]}, {type: paragraph, content: [{type: text, text: d}, {type: hardBreak}, {type: text, text: e}]}, {type: bulletList, content: [{type: listItem, content: [{type: paragraph, content: [{type: text, text: f}]}]}]}, {type: paragraph, content: [{type: text, text: g}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,6 +1,2 @@\n-a\n b\n-c\n-d\n e\n-f\n"}, expect: !has {contentText: "b\ne\ng"}}

  - id: patch/is-the-runs-version
    clause: documents.version-actor
    description: the version of a patch names the run
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n"}}
      - {call: documents.versions, with: {id: !ref doc.id}, expect: [!has {actor: ai, reason: 'ai-apply:r1'}, !any ]}

  - id: patch/stale-base
    clause: documents.stale-evidence
    description: an old base hash is a conflict, though the patch would fit
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}]}, {type: paragraph, content: [{type: text, text: b}]}, {type: paragraph, content: [{type: text, text: other}]}]}}}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n"}, error: CONFLICT}

  - id: patch/second-hunk-fails
    clause: documents.failed-apply-changes-nothing
    description: a hunk that fits is not kept when another does not
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ -2 +2 @@\n-z\n+y\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: patch/not-a-patch
    clause: documents.failed-apply-changes-nothing
    description: prose, a cut-off hunk and overlapping hunks are refused
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "Here is a better text."}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n+x\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ -1 +1 @@\n-a\n+y\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: patch/without-the-note
    clause: documents.apply-patch
    description: a patch of the last line that omits the note adds no line feed
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -2,2 +2,2 @@\n b\n-c\n+x\n"}, expect: !has {contentText: "a\nb\nx"}}

  - id: patch/lines-after-the-hunk
    clause: documents.apply-patch
    description: all that follows the last hunk stays, an empty last line too
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "a\n\nlong line\nd\n"}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n+x\n \n"}, expect: !has {contentText: "x\n\nlong line\nd\n"}}

  - id: patch/words-within-a-line
    clause: documents.apply-patch
    description: words are changed, removed and added at both ends, around an emoji and a hard break
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: one 😀 two three}, {type: hardBreak}, {type: text, text: four five}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-one 😀 two three\n-four five\n+1 2 😀 three!\n+(four) five six\n"}, expect: !has {contentText: "1 2 😀 three!\n(four) five six"}}

  - id: patch/lines-that-end-in-cr-lf
    clause: documents.apply-patch
    description: a line is reworded and extended as if it ended in a line feed alone
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "one two\r\nthree\r\nend"}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,4 @@\n-one two\n+one 2 more\n three\n+new\n end\n"}, expect: !has {contentText: "one 2 more\nthree\nnew\nend"}}

  - id: patch/blocks-between-edits-stay
    clause: documents.apply-patch
    description: headings between removed, changed and added lines are kept as they are
    steps:
      - call: documents.create
        with:
          projectId: p1
          title: Draft
          contentJson:
            type: doc
            content:
              - {type: paragraph, content: [{type: text, text: a}]}
              - &h1 {type: heading, attrs: {level: 1}, content: [{type: text, text: First}]}
              - &h2 {type: heading, attrs: {level: 2}, content: [{type: text, text: Second}]}
              - {type: paragraph, content: [{type: text, text: b}]}
              - {type: paragraph, content: [{type: text, text: c}]}
              - &h3 {type: heading, attrs: {level: 3}, content: [{type: text, text: Third}]}
              - {type: paragraph, content: [{type: text, text: d}]}
              - &h4 {type: heading, attrs: {level: 4}, content: [{type: text, text: Fourth}]}
        save: doc
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,8 +1,9 @@\n-a\n First\n Second\n-b\n-c\n+x\n Third\n-d\n+y\n+z\n+w\n+v\n Fourth\n"}
        expect: !has {contentText: "First\nSecond\nx\nThird\ny\nz\nw\nv\nFourth", contentJson: !has {content: !includes [*h1, *h2, *h3, *h4]}}

  - id: patch/more-lines-than-counted
    clause: documents.failed-apply-changes-nothing
    description: a line beyond a hunk's count is not silently dropped
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n+y\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n-b\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ two @@\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: patch/cells-exchange-their-texts
    clause: documents.apply-patch
    description: lines that swap places in a table leave it its two cells
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: table, content: [{type: tableRow, content: [&left {type: tableCell, content: [{type: paragraph, content: [{type: text, text: a}]}]}, &right {type: tableCell, content: [{type: paragraph, content: [{type: text, text: b}]}]}]}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n b\n+a\n"}, expect: !has {contentJson: {type: doc, content: [{type: table, content: [{type: tableRow, content: [*right, *left]}]}]}}}

  - id: patch/image-comes-first
    clause: documents.apply-patch
    description: a leaf before the first line, and the paragraph after an edited hard break, stay
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [*image, {type: paragraph, content: [{type: text, text: a}, {type: hardBreak}, {type: text, text: b, marks: [{type: bold}]}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,2 @@\n-a\n b\n c\n"}
        expect: !has {contentText: "b\nc", contentJson: !has {content: [*image, !any , *end]}}
