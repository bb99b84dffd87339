version: 1
error_codes:
  clause: memory.error-codes
  specified:
    memory.update: [CONFLICT]
    memory.delete: [CONFLICT, NOT_FOUND]
