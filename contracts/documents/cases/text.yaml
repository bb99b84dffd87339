shared:
  - &a {type: text, text: a}
  - &b {type: text, text: b}
  - &pa {type: paragraph, content: [*a]}
  - &pb {type: paragraph, content: [*b]}
  - &text {clause: documents.derived-text, call: documents.derive}

cases:
  - id: text/one-line-feed-between-blocks
    <<: *text
    description: two paragraphs are two lines, with no line feed at the end
    with: {contentJson: {type: doc, content: [*pa, *pb]}}
    expect: !has {text: "a\nb"}

  - id: text/no-content
    <<: *text
    description: a document without content has no text
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc}}
    expect: !has {text: ""}

  - id: text/only-an-empty-paragraph
    <<: *text
    description: one empty paragraph is one empty line
    with: {contentJson: {type: doc, content: [{type: paragraph}]}}
    expect: !has {text: ""}

  - id: text/empty-paragraph-between
    <<: *text
    description: an empty paragraph is an empty line
    with: {contentJson: {type: doc, content: [*pa, {type: paragraph}, {type: paragraph, content: []}, *pb]}}
    expect: !has {text: "a\n\n\nb"}

  - id: text/empty-paragraphs-at-the-edges
    <<: *text
    description: empty lines stay at both ends
    with: {contentJson: {type: doc, content: [{type: paragraph}, *pa, {type: paragraph}]}}
    expect: !has {text: "\na\n"}

  - id: text/other-empty-text-blocks
    <<: *text
    description: an empty heading and an empty code block are lines too
    with: {contentJson: {type: doc, content: [*pa, {type: heading, attrs: {level: 1}}, {type: codeBlock}, *pb]}}
    expect: !has {text: "a\n\n\nb"}

  - id: text/marks-add-nothing
    <<: *text
    description: neighbouring text nodes join without a gap
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [*a, {type: text, text: b, marks: [{type: italic}]}, {type: text, text: '0', marks: [{type: bold}]}]}]}}
    expect: !has {text: "ab0"}

  - id: text/hard-break
    <<: *text
    description: each hard break is a line feed, at the edges too
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: hardBreak}, *a, {type: hardBreak}, {type: hardBreak}, *b, {type: hardBreak}]}, *pa]}}
    expect: !has {text: "\na\n\nb\n\na"}

  - id: text/wrappers-add-nothing
    <<: *text
    description: a list adds no line and no marker
    with: {contentJson: {type: doc, content: [*pa, {type: bulletList, content: [{type: listItem, content: [*pb]}]}]}}
    expect: !has {text: "a\nb"}

  - id: text/wrapper-at-the-start
    <<: *text
    description: a wrapper at the start adds no line feed
    with: {contentJson: {type: doc, content: [{type: blockquote, content: [{type: orderedList, attrs: {start: 3}, content: [{type: listItem, content: [*pa]}, {type: listItem, content: [*pb]}]}]}]}}
    expect: !has {text: "a\nb"}

  - id: text/table-cells
    <<: *text
    description: each paragraph in a table is a line
    only_with: [documents.official-nodes]
    with: {contentJson: {type: doc, content: [{type: table, content: [{type: tableRow, content: [{type: tableHeader, content: [*pa]}, {type: tableCell, content: [{type: paragraph}]}, {type: tableCell, content: [*pb]}]}]}]}}
    expect: !has {text: "a\n\nb"}

  - id: text/block-leaves
    <<: *text
    description: a rule is not a line
    with: {contentJson: {type: doc, content: [{type: horizontalRule}, *pa, {type: horizontalRule}, {type: horizontalRule}, *pb]}}
    expect: !has {text: "a\nb"}

  - id: text/inline-leaves
    <<: *text
    description: a mention, an address and an image give no text
    only_with: [documents.official-nodes]
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [*a, {type: mention, attrs: {id: u1, label: Ann}}, {type: text, text: b, marks: [{type: link, attrs: {href: /to}}]}]}, {type: image, attrs: {src: a.png, alt: A cat}}]}}
    expect: !has {text: "ab"}

  - id: text/cr-lf
    <<: *text
    description: every CR LF becomes LF, in code too
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: "a\r\nb\r\nc"}]}, {type: codeBlock, content: [{type: text, text: "d\r\n"}]}]}}
    expect: !has {text: "a\nb\nc\nd\n"}

  - id: text/lone-cr
    <<: *text
    description: a carriage return alone stays
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: "a\rb"}]}]}}
    expect: !has {text: "a\rb"}

  - id: text/nothing-is-trimmed
    <<: *text
    description: white space stays, at the edges and in runs
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: " a  b\t"}]}, {type: paragraph, content: [{type: text, text: " "}]}, {type: paragraph, content: [{type: text, text: "\u3000c\u00a0"}]}]}}
    expect: !has {text: " a  b\t\n \n\u3000c\u00a0"}

  - id: text/characters-are-kept
    <<: *text
    description: text is neither normalized nor unescaped
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: "😀e\u0301Ａ\u200b&amp;<b>*\\n"}]}]}}
    expect: !has {text: "😀e\u0301Ａ\u200b&amp;<b>*\\n"}

  - id: text/prosemirror-names
    <<: *text
    description: ProseMirror's names work as TipTap's do
    only_with: [documents.prosemirror-names]
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [*a, {type: hard_break}, *b]}, {type: horizontal_rule}, {type: code_block}, {type: code_block, content: [*a]}, {type: bullet_list, content: [{type: list_item, content: [*pb]}]}]}}
    expect: !has {text: "a\nb\n\na\nb"}

  - id: text/unknown-wrapper
    <<: *text
    description: an unknown wrapper keeps its paragraphs
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc, content: [{type: callout, attrs: {title: Note}, content: [*pa, *pb]}]}}
    expect: !has {text: "a\nb"}

  - id: text/unknown-text-block
    <<: *text
    description: an unknown node keeps the text that lies directly in it
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc, content: [{type: caption, content: [*a, *b]}]}}
    expect: !has {text: "ab"}

  - id: text/unknown-inline
    <<: *text
    description: an unknown mark and an unknown inline node keep their text
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: one, marks: [{type: spoiler}]}, {type: ruby, content: [{type: text, text: "two"}]}]}]}}
    expect: !has {text: !includes [one, two]}

  - id: text/markdown-repeats
    clause: documents.markdown-deterministic
    description: a second call gives the same Markdown
    steps:
      - {call: documents.derive, with: &list {contentJson: {type: doc, content: [{type: orderedList, content: [{type: listItem, content: [*pa]}]}]}}, save: first}
      - {call: documents.derive, with: *list, expect: !has {markdown: !ref first.markdown}}

  - id: text/cr-lf-across-nodes
    <<: *text
    description: a CR LF is one line feed, even where a mark begins between the two
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: "a\r"}, {type: text, text: "\nb", marks: [{type: bold}]}]}]}}
    expect: !has {text: "a\nb"}

  - id: text/attributes-fail-no-serializer
    clause: documents.derived-fresh
    call: documents.derive
    description: the Markdown has the words of each kind of block, with attributes and without
    with:
      contentJson:
        type: doc
        content:
          - {type: heading, attrs: {level: 2}, content: [{type: text, text: one}]}
          - {type: codeBlock, content: [{type: text, text: two}]}
          - {type: codeBlock, attrs: {language: null}, content: [{type: text, text: three}]}
          - {type: blockquote, content: [{type: bulletList, content: [{type: listItem, content: [{type: paragraph, content: [{type: text, text: four, marks: [{type: strike}]}]}]}]}]}
    expect: !has {markdown: !includes [one, two, three, four], markdownError: !one-of [!absent , null]}

  - id: text/block-inside-a-line
    <<: *text
    description: a footnote's paragraph keeps its text
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc, content: [{type: paragraph, content: [*a, {type: footnote, content: [*pb]}]}]}}
    expect: !has {text: !matching 'a\n?b\n?'}

  - id: text/empty-summary
    <<: *text
    description: the summary of details is a line, also when it is empty
    only_with: [documents.official-nodes]
    with: {contentJson: {type: doc, content: [*pa, {type: details, content: [{type: detailsSummary}, {type: detailsContent, content: [*pb]}]}]}}
    expect: !has {text: "a\n\nb"}

  - id: text/unknown-block-of-leaves
    <<: *text
    description: an unknown node that holds an inline leaf is a line
    only_with: [documents.custom-nodes]
    with: {contentJson: {type: doc, content: [{type: caption, content: [{type: mention}]}, {type: caption, content: [{type: emoji}]}, {type: caption, content: [{type: inlineMath}]}, {type: caption, content: [{type: hardBreak}]}, *pb]}}
    expect: !has {text: "\n\n\n\n\nb"}
