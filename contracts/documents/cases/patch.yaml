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
