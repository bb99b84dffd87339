version: 2
clause: {key: off, time: memory.iso-time}

x-shared:
  - &shape memory.record-shape
  - &words '(?s).*\S.*'
  - &id {type: [string, integer], pattern: *words, expected: an id, clause: *shape}

tables:
  - name: user_memory
    types: [UserMemory, Memory]
    key: id
    optional: true
    aliases: [user_memories, memories, memory]
    spellings: {memory_id: id, evidence: evidence_json, metadata: metadata_json}
    marks: [[type, content, project_id], [type, content, created_at, updated_at], [content, evidence_json]]
    clause: {key: memory.unique-id}
    fields:
      id: {<<: *id, required: true}
      type: {required: true, enum: [preference, feedback, style], clause: *shape}
      content: {required: true, type: string, pattern: *words, expected: text that is not blank, clause: *shape}
      project_id: *id
      created_at: &stamp {required: true, time: iso, clause: memory.iso-time}
      updated_at: *stamp
      deleted_at: {time: iso}
      confidence: {minimum: 0, maximum: 1, clause: memory.confidence-bounds}
      evidence_json: {json_text: true}
      metadata_json: {json_text: true}
      revision: {type: integer, minimum: 1, clause: memory.revision}
      origin: {}

  - name: user_memory_vec
    key: memory_id
    optional: true
    spellings: {id: memory_id}
    fields:
      memory_id: {references: user_memory, tombstone: deleted_at, clause: memory.vector-removed}

  - name: settings
    description: The app's own, where it keeps schema_version.
    key: key
    optional: true
    spellings: {value_json: value}
    fields: {value: {}}
