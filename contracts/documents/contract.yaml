version: 1
summary: Rich-text documents stored as TipTap JSON, with derived text, a version history and edits by an AI.
