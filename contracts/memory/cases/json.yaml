cases:
  - id: json/keys-are-sorted
    clause: memory.stable-json
    description: keys are sorted at every depth, and arrays are not
    steps:
      - {call: memory.stable_json, with: {value: {b: [2, 1, {z: null, y: true}], a: {}}}, expect: '{"a":{},"b":[2,1,{"y":true,"z":null}]}'}

  - id: json/keys-sort-as-utf16
    clause: memory.stable-json
    description: digits sort as text, and an emoji before a full-width letter
    steps:
      - {call: memory.stable_json, with: {value: {'9': 0, '10': 0, a: 0, B: 0, Ａ: 0, 😀: 0}}, expect: '{"10":0,"9":0,"B":0,"a":0,"😀":0,"Ａ":0}'}

  - id: json/numbers
    clause: memory.stable-json
    description: numbers are written as JavaScript writes them
    steps:
      - {call: memory.stable_json, with: {value: [1.0, -0.0, 0.000001, 1e-7, 100000000000000000000, 1e21, 9007199254740992]}, expect: '[1,0,0.000001,1e-7,100000000000000000000,1e+21,9007199254740992]'}

  - id: json/strings
    clause: memory.stable-json
    description: only quotes, backslashes and control characters are escaped
    steps:
      - {call: memory.stable_json, with: {value: ["中/\n\u001f\"\\"]}, expect: '["中/\n\u001f\"\\"]'}

  - id: json/stored-text
    clause: memory.stable-json
    description: the columns hold the canonical text
    steps:
      - {call: memory.create, with: {type: style, content: Short sentences, evidence: [{runId: r1, at: 2}], metadata: {b: 1, a: 2}}, save: m}
      - {call: memory.stored, with: {id: !ref m.id}, expect: !has {evidence_json: '[{"at":2,"runId":"r1"}]', metadata_json: '{"a":2,"b":1}'}}

  - id: json/large-number-in-an-object
    clause: memory.stable-json
    description: a member is written as an item is
    call: memory.stable_json
    with: {value: {a: 100000000000000000000}}
    expect: '{"a":100000000000000000000}'

  - id: json/half-an-emoji
    clause: memory.refuses-bad-writes
    description: RFC 8785 has no text for a lone surrogate
    call: memory.stable_json
    with: {value: [!json '"\ud83d"']}
    error: INVALID_ARGUMENT
