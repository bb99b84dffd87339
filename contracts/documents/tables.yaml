version: 2
clause: documents.record-shape

x-shared:
  - &id {required: true, type: [string, integer], pattern: '(?s).*\S.*', expected: an id}
  - &stamp {required: true, time: epoch-ms, minimum: 0}
  - &content {content_json: {}, content_text: {}, content_md: {}, content_hash: {}}

tables:
  - name: documents
    types: [Document, Doc]
    key: id
    optional: true
    aliases: [document, docs]
    spellings: {document_id: id, documentId: id, doc_id: id, content_markdown: content_md}
    marks: [[content_json]]
    clause: {key: documents.unique-id}
    fields:
      <<: *content
      id: *id
      project_id: *id
      title: {required: true, type: string}
      created_at: {}
      updated_at: *stamp

  - name: document_versions
    types: [DocumentVersion, DocVersion]
    key: id
    optional: true
    aliases: [document_version, doc_versions, versions]
    spellings: {version_id: id, versionId: id, doc_id: document_id, content_markdown: content_md}
    marks: [[content_json, actor], [content_json, id, document_id]]
    clause: {key: documents.unique-id}
    fields:
      <<: *content
      id: *id
      document_id: {<<: *id, references: documents}
      project_id: {}
      created_at: *stamp
      actor: {required: true, enum: [user, auto, ai], clause: documents.version-actor}
      reason: {type: string, clause: documents.version-actor}
      diff_format: {enum: [unified_text], empty: unset, clause: documents.version-diff}
      diff_text: {}
