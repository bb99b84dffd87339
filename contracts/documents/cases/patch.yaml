shared:
  - &create {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [a, b, c]}, save: doc}
  - &before {call: documents.versions, with: {id: !ref doc.id}, save: before}
  - &unchanged [{call: documents.get, with: {id: !ref doc.id}, expect: !has {contentHash: !ref doc.contentHash}}, {call: documents.versions, with: {id: !ref doc.id}, expect: !ref before}]

cases:
  - id: patch/as-git-writes-it
    clause: documents.patch-accepted
    description: headers, and the note on the last line feed, are understood
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "diff --git a/t b/t\n--- a/t\n+++ b/t\n@@ -1,3 +1,3 @@\n a\n b\n-c\n\\ No newline at end of file\n+x\n\\ No newline at end of file\n"}, expect: !has {contentText: "a\nb\nx"}}

  - id: patch/last-line-feed
    clause: documents.patch-accepted
    description: a patch can add a line feed at the end
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -3 +3 @@\n-c\n\\ No newline at end of file\n+c\n"}, expect: !has {contentText: "a\nb\nc\n"}}

  - id: patch/several-hunks
    clause: documents.patch-accepted
    description: later hunks count the lines of the old text
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -0,0 +1,2 @@\n+x\n+y\n@@ -2 +3,0 @@\n-b\n"}, expect: !has {contentText: "x\ny\na\nc"}}

  - id: patch/untouched-blocks-stay
    clause: documents.edits-keep-structure
    description: a heading and an image beside the changed line are kept
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [&title {type: heading, attrs: {level: 2}, content: [{type: text, text: Title, marks: [{type: italic}]}]}, {type: paragraph, content: [{type: text, text: b}]}, &image {type: image, attrs: {src: a.png}}, &end {type: paragraph, content: [{type: text, text: c}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n Title\n-b\n+x\n"}, expect: !has {contentJson: !same-json {type: doc, content: [*title, {type: paragraph, content: [{type: text, text: x}]}, *image, *end]}}}

  - id: patch/lines-within-blocks
    clause: documents.patch-accepted
    description: lines of code, hard breaks and list items can be removed
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "a\r\nb\nc"}]}, {type: paragraph, content: [{type: text, text: d}, {type: hardBreak}, {type: text, text: e}]}, {type: bulletList, content: [{type: listItem, content: [{type: paragraph, content: [{type: text, text: f}]}]}]}, {type: paragraph, content: [{type: text, text: g}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,6 +1,2 @@\n-a\n b\n-c\n-d\n e\n-f\n"}, expect: !has {contentText: "b\ne\ng"}}

  - id: patch/needs-a-run
    clause: documents.version-actor
    description: a patch without a run is refused
    only_with: [documents.apply_patch]
    steps:
      - *create
      - *before
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: '', baseHash: !ref doc.contentHash, patch: &first "@@ -1 +1 @@\n-a\n+x\n"}, error: INVALID_ARGUMENT}
      - *unchanged

  - id: patch/stale-base
    clause: documents.stale-evidence
    description: an old, an empty or no base hash is refused, though the patch would fit
    only_with: [documents.apply_patch]
    steps:
      - *create
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [a, b, other]}}
      - &stale {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: *first}, error: CONFLICT}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: '', patch: *first}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, patch: *first}, error: INVALID_ARGUMENT}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: "a\nb\nother"}}

  - id: patch/base-differs-in-a-mark
    clause: documents.stale-evidence
    description: the base hash is of the JSON, so a mark alone makes it old
    only_with: [documents.apply_patch]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [a]}, save: doc}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a, marks: [{type: bold}]}]}]}}}
      - *stale

  - id: patch/unsaved-typing
    clause: documents.stale-evidence
    description: an edit that still waits for its autosave makes the base old, and is saved all the same
    only_with: [documents.apply_patch, documents.edit]
    steps:
      - *create
      - {call: documents.edit, with: {id: !ref doc.id, contentJson: !lines [a, b, typed]}}
      - *stale
      - {call: clock.set, with: {now: '2026-01-10T00:10:00Z'}}
      - {call: documents.tick}
      - {call: documents.get, with: {id: !ref doc.id}, expect: !has {contentText: "a\nb\ntyped"}}

  - id: patch/second-hunk-fails
    clause: documents.failed-apply-changes-nothing
    description: a hunk that fits is not kept when another does not, and prose is no patch
    only_with: [documents.apply_patch]
    steps:
      - *create
      - *before
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ -2 +2 @@\n-z\n+y\n"}, error: CONFLICT}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -7 +7 @@\n-z\n+y\n"}, error: CONFLICT}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "Here is a better text."}, error: INVALID_ARGUMENT}
      - *unchanged

  - id: patch/not-a-patch
    clause: documents.refuses-bad-input
    description: wrong context, a cut-off hunk and overlapping hunks are refused
    steps:
      - *create
      - *before
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n+x\n z\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n+x\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ -1 +1 @@\n-a\n+y\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: patch/without-the-note
    clause: documents.patch-accepted
    description: a patch of the last line that omits the note adds no line feed
    steps:
      - *create
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -2,2 +2,2 @@\n b\n-c\n+x\n"}, expect: !has {contentText: "a\nb\nx"}}

  - id: patch/lines-after-the-hunk
    clause: documents.patch-accepted
    description: all that follows the last hunk stays, an empty last line too
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "a\n\nlong line\nd\n"}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n+x\n \n"}, expect: !has {contentText: "x\n\nlong line\nd\n"}}

  - id: patch/words-within-a-line
    clause: documents.patch-accepted
    description: words are changed, removed and added at both ends, around an emoji and a hard break
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: one 😀 two three}, {type: hardBreak}, {type: text, text: four five}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-one 😀 two three\n-four five\n+1 2 😀 three!\n+(four) five six\n"}, expect: !has {contentText: "1 2 😀 three!\n(four) five six"}}

  - id: patch/lines-that-end-in-cr-lf
    clause: documents.patch-accepted
    description: a line is reworded and extended as if it ended in a line feed alone
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "one two\r\nthree\r\nend"}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,4 @@\n-one two\n+one 2 more\n three\n+new\n end\n"}, expect: !has {contentText: "one 2 more\nthree\nnew\nend"}}

  - id: patch/blocks-between-edits-stay
    clause: documents.edits-keep-structure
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
        expect: !has {contentText: "First\nSecond\nx\nThird\ny\nz\nw\nv\nFourth", contentJson: !has {content: !includes [!like {<<: *h1}, !like {<<: *h2}, !like {<<: *h3}, !like {<<: *h4}]}}

  - id: patch/more-lines-than-counted
    clause: documents.refuses-bad-input
    description: a line beyond a hunk's count is not silently dropped
    steps:
      - *create
      - *before
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n+y\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n-b\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-a\n+x\n@@ two @@\n"}, error: !one-of [CONFLICT, INVALID_ARGUMENT]}
      - *unchanged

  - id: patch/cells-exchange-their-texts
    clause: documents.edits-keep-structure
    description: lines that swap places in a table leave it its two cells
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: table, content: [{type: tableRow, content: [&left {type: tableCell, content: [{type: paragraph, content: [{type: text, text: a}]}]}, &right {type: tableCell, content: [{type: paragraph, content: [{type: text, text: b}]}]}]}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n b\n+a\n"}, expect: !has {contentJson: !same-json {type: doc, content: [{type: table, content: [{type: tableRow, content: [*right, *left]}]}]}}}

  - id: patch/image-comes-first
    clause: documents.edits-keep-structure
    description: a leaf before the first line, and the paragraph after an edited hard break, stay
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [*image, {type: paragraph, content: [{type: text, text: a}, {type: hardBreak}, {type: text, text: b, marks: [{type: bold}]}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,2 @@\n-a\n b\n c\n"}
        expect: !has {contentText: "b\nc", contentJson: !has {content: [!like {<<: *image}, !any , !like {<<: *end}]}}

  - id: patch/the-named-empty-line-goes
    clause: documents.edits-keep-structure
    description: of two lines without text, the one with a mention stays when the hunk names the other
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph}, &mentioned {type: paragraph, content: [&ann {type: mention, attrs: {id: ann}}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1 @@\n-\n \n"}
        expect: !has {contentJson: !same-json {type: doc, content: [*mentioned, *end]}}

  - id: patch/leaves-outlive-their-words
    clause: documents.edits-keep-structure
    description: a mention stays when all the words around it change
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: 😀a}, *ann, {type: text, text: b c}]}, {type: paragraph, content: [{type: text, text: d}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-😀ab c\n-d\n+d\n+e\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: d}, *ann]}, {type: paragraph, content: [{type: text, text: e}]}, *end]}}

  - id: patch/lines-become-the-most-alike
    clause: documents.edits-keep-structure
    description: among more lines or fewer, a reworded heading stays the heading
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: The storm}]}, *end, {type: paragraph, content: [{type: text, text: Gone}]}, {type: heading, attrs: {level: 2}, content: [{type: text, text: The calm}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,4 +1,4 @@\n-The storm\n+Preface\n+The storms\n c\n-Gone\n-The calm\n+The calms\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: Preface}]}, {type: heading, attrs: {level: 2}, content: [{type: text, text: The storms}]}, *end, {type: heading, attrs: {level: 2}, content: [{type: text, text: The calms}]}, *end]}}

  - id: patch/a-line-that-is-written-again
    clause: documents.edits-keep-structure
    description: a heading that is removed and added in one change stays
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}]}, {type: heading, attrs: {level: 2}, content: [{type: text, text: Title}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n-a\n-Title\n+Title\n+b\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: Title}]}, {type: paragraph, content: [{type: text, text: b}]}, *end]}}

  - id: patch/a-line-between-hard-breaks
    clause: documents.edits-keep-structure
    description: a line that is added inside a paragraph does not divide it
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: a}, &break {type: hardBreak}, {type: text, text: b}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,3 @@\n a\n+x\n b\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: a}, *break, {type: text, text: x}, *break, {type: text, text: b}]}, *end]}}

  - id: patch/marks-outlive-a-rewording
    clause: documents.edits-keep-structure
    description: the words of a line that stay keep their marks
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: 'It '}, &rained {type: text, text: rained, marks: [{type: bold}]}, {type: text, text: ' all day'}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1 +1 @@\n-It rained all day\n+Then it rained all night\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: 'Then it '}, *rained, {type: text, text: ' all night'}]}, *end]}}

  - id: patch/formatted-cells-do-not-move
    clause: documents.refuses-bad-input
    description: a patch that would part a cell's text from its mark or its mention is refused
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: table, content: [{type: tableRow, content: [*left, *right, {type: tableCell, content: [{type: paragraph, content: [*rained]}]}, {type: tableCell, content: [*mentioned]}, *left]}]}]}}, save: doc}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -2,2 +2,2 @@\n-b\n rained\n+b\n"}, error: INVALID_ARGUMENT}
      - {call: documents.apply_patch, with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -4,2 +4,2 @@\n-\n a\n+\n"}, error: INVALID_ARGUMENT}

  - id: patch/each-line-keeps-its-block
    clause: documents.edits-keep-structure
    description: three lines that are reworded together stay what they were
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: a}]}, {type: paragraph, content: [{type: text, text: b}]}, {type: heading, attrs: {level: 2}, content: [{type: text, text: d}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,3 @@\n-a\n-b\n-d\n+x\n+y\n+z\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: x}]}, {type: paragraph, content: [{type: text, text: y}]}, {type: heading, attrs: {level: 2}, content: [{type: text, text: z}]}, *end]}}

  - id: patch/deletion-after-a-rewording
    clause: documents.edits-keep-structure
    description: a line that is removed after the added one is the one that goes, however alike it is
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: a}]}, {type: paragraph, content: [{type: text, text: bb}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1 @@\n-a\n+b\n-bb\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: b}]}, *end]}}

  - id: patch/emptied-last-line
    clause: documents.edits-keep-structure
    description: a last line that diff shows as removed, since it is now empty, keeps its mention
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: a}]}, *end, {type: paragraph, content: [{type: text, text: b}, *ann]}]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,2 @@\n-a\n+x\n c\n-b\n\\ No newline at end of file\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: heading, attrs: {level: 2}, content: [{type: text, text: x}]}, *end, *mentioned]}}

  - id: patch/carriage-returns
    clause: documents.edits-keep-structure
    description: a line of code is extended before its CR LF, and the last one goes with the CR LF before it
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, content: [{type: text, text: "one\r\nb\r\nd"}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,3 +1,2 @@\n-one\n+one 2\n b\n-d\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: codeBlock, content: [{type: text, text: "one 2\r\nb"}]}, *end]}}

  - id: patch/around-a-summary
    clause: documents.edits-keep-structure
    description: a line before details goes before them, and one after their summary into their content
    only_with: [documents.official-nodes]
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: details, content: [{type: detailsSummary, content: [{type: text, text: More}]}, {type: detailsContent, content: [*end]}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,4 @@\n+x\n More\n+y\n c\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph, content: [{type: text, text: x}]}, {type: details, content: [{type: detailsSummary, content: [{type: text, text: More}]}, {type: detailsContent, content: [{type: paragraph, content: [{type: text, text: y}]}, *end]}]}, *end]}}

  - id: patch/stripped-context
    clause: documents.patch-accepted
    description: an empty line of context may have lost its space
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph}, {type: paragraph, content: [{type: text, text: a}]}, *end]}}, save: doc}
      - call: documents.apply_patch
        with: {id: !ref doc.id, runId: r1, baseHash: !ref doc.contentHash, patch: "@@ -1,2 +1,2 @@\n\n-a\n+x\n"}
        expect: !has {contentJson: !same-json {type: doc, content: [{type: paragraph}, {type: paragraph, content: [{type: text, text: x}]}, *end]}}
