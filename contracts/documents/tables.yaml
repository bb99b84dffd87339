version: 1
tables:
  - name: documents
    aliases: [document, docs]
    fields: [id, project_id, title, content_json, content_text, content_md, content_hash, created_at, updated_at]
    spellings: {document_id: id, documentId: id, doc_id: id, content_markdown: content_md}
    marks: [[content_json]]

  - name: document_versions
    aliases: [document_version, doc_versions, versions]
    fields:
      [
        id, document_id, project_id, created_at, actor, reason, content_json, content_text, content_md,
        content_hash, diff_format, diff_text,
      ]
    spellings: {version_id: id, versionId: id, doc_id: document_id, content_markdown: content_md}
    references: {document_id: documents}
    marks: [[content_json, actor], [content_json, id, document_id]]
