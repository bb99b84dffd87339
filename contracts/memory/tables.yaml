version: 1
tables:
  - name: user_memory
    aliases: [user_memories, memories, memory]
    fields:
      [
        id, type, content, project_id, created_at, updated_at, confidence, evidence_json, metadata_json, revision,
        deleted_at, origin,
      ]
    spellings: {memory_id: id, evidence: evidence_json, metadata: metadata_json}
    json_text: [evidence_json, metadata_json]
    iso_times: [created_at, updated_at, deleted_at]
    marks:
      - [type, content, project_id]
      - [type, content, created_at, updated_at]
      - [content, evidence_json]

  - name: user_memory_vec
    key: [memory_id]
    spellings: {id: memory_id}
    references: {memory_id: user_memory}

  # The app's own, where it keeps schema_version.
  - name: settings
    key: [key]
    fields: [value]
    spellings: {value_json: value}
