shared:
  - &hit [!has {id: !ref doc.id}]

cases:
  - id: search/english
    clause: documents.search-matching
    description: a word is found in any case, and an absent one is not
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [The Storm came]}, save: doc}
      - {call: documents.search, with: {projectId: p1, query: storm}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: Storm came}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: sunshine}, expect: []}

  - id: search/chinese
    clause: documents.search-matching
    description: a word is found inside a sentence with no spaces
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [我们明天去图书馆看Python教程。]}, save: doc}
      - {call: documents.search, with: {projectId: p1, query: 明天}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: 图书馆}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: Python}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: 昨夜}, expect: []}

  - id: search/word-across-marks
    clause: documents.search
    description: a mark does not divide a word
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: paragraph, content: [{type: text, text: thunder, marks: [{type: bold}]}, {type: text, text: storm}]}]}}, save: doc}
      - {call: documents.search, with: {projectId: p1, query: thunderstorm}, expect: *hit}

  - id: search/json-is-not-text
    clause: documents.search
    description: node names and attributes are not found
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: {type: doc, content: [{type: codeBlock, attrs: {language: secret}, content: [{type: text, text: here}]}, {type: paragraph}]}}, save: doc}
      - {call: documents.search, with: {projectId: p1, query: paragraph}, expect: []}
      - {call: documents.search, with: {projectId: p1, query: secret}, expect: []}

  - id: search/follows-a-save
    clause: documents.search
    description: removed words are lost, and kept and added ones are found
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [apple pear]}, save: doc}
      - {call: documents.save, with: {id: !ref doc.id, contentJson: !lines [pear plum]}}
      - {call: documents.search, with: {projectId: p1, query: apple}, expect: []}
      - {call: documents.search, with: {projectId: p1, query: pear}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: plum}, expect: *hit}

  - id: search/own-project
    clause: documents.search
    description: another project's documents are not found
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [apple]}, save: doc}
      - {call: documents.create, with: {projectId: p2, title: Draft, contentJson: !lines [apple]}, save: other}
      - {call: documents.search, with: {projectId: p1, query: apple}, expect: *hit}

  - id: search/vowel-signs
    clause: documents.search-matching
    description: words of Devanagari that differ only in their vowel signs are different words
    steps:
      - {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [यह किताब है]}, save: doc}
      - {call: documents.search, with: {projectId: p1, query: किताब}, expect: *hit}
      - {call: documents.search, with: {projectId: p1, query: कातिब}, expect: []}

  - id: search/keeps-to-its-limit
    clause: documents.search-matching
    description: a limit of one gives one hit, with its title and the word
    steps:
      - &apple {call: documents.create, with: {projectId: p1, title: Draft, contentJson: !lines [apple]}}
      - *apple
      - {call: documents.search, with: {projectId: p1, query: apple, limit: 1}, expect: [!has {title: Draft, snippet: !includes [apple]}]}
      - {call: documents.search, with: {projectId: p1, query: apple, limit: 0}, attempt: true, expect: []}
