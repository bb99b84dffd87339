version: 1
error_codes:
  clause: ledger.other-error-codes
  specified:
    ledger.artifact_write*: [PATH_TRAVERSAL, PREFIX_NOT_ALLOWED, CHECKSUM_MISMATCH, FILE_EXISTS, QUOTA_EXCEEDED, PERMISSION_DENIED]
    ledger.artifact_read*: [NOT_FOUND, CHECKSUM_MISMATCH, PERMISSION_DENIED]
    ledger.materialize_patch_blob: [CHECKSUM_MISMATCH, PAYLOAD_TOO_LARGE, FETCH_ERROR, VALIDATION_ERROR]
extra_keys: ledger.exact-replies
