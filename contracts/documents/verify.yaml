version: 1
error_codes:
  clause: documents.error-codes
  specified:
    documents.apply: [CONFLICT]
