- id: documents.json-is-truth
  level: must
  statement: >-
    content_json is a document's only source of truth. It is a ProseMirror document, kept as it was saved, and is
    never rebuilt from content_text, content_md or an exported file.
  reason: Text and Markdown lose marks, attributes and custom nodes. Writing them back destroys what the user made.
  remedy: Edit the JSON with a transaction, and derive the text and the Markdown from the result.

- id: documents.derived-text
  level: must
  statement: >-
    A document's text is its text blocks in order, joined by one line feed. Wrappers add nothing, an empty paragraph
    is an empty line, a hard break is a line feed, and other leaves give nothing. CR LF becomes LF, and nothing is
    trimmed. TipTap's and ProseMirror's node names both count, and an unknown node keeps the text inside it.
  reason: >-
    Search, diffs and selection hashes all read this text. TipTap's getText and ProseMirror's textBetween disagree on
    nesting and hard breaks, and both have changed between releases, so the contract fixes one rule.
  remedy: Use textBetween with a line feed as the separator and as the text of a hard break, then replace CR LF.

- id: documents.markdown-deterministic
  level: must
  statement: The same content_json always gives the same Markdown, byte for byte. The dialect is free.
  reason: Markdown that varies shows changes in a diff that nobody made.
  remedy: Fix the markers and the blank lines, and keep no state between two runs of the serializer.

- id: documents.markdown-failure-reported
  level: must
  statement: >-
    When the Markdown serializer fails in any write, an autosave included, the reply says so with ENCODING_FAILED or
    INTERNAL.
  reason: A caller cannot otherwise tell an export that lost its formatting from one that had none.
  remedy: Catch the serializer's error, log it, and return its code.

- id: documents.markdown-fallback
  level: should
  statement: When the Markdown serializer fails, the save goes ahead, and content_md is the text made safe for Markdown.
  reason: A derived field is no reason to lose a draft, and a diff of plain text is still of use.
  remedy: Escape content_text and store that as content_md.

- id: documents.derived-fresh
  level: must
  statement: >-
    The content_text and content_md of every document and version are derived from the content_json beside them.
    Stored text that differs only in its line breaks is a warning.
  reason: >-
    Stale text makes search find what is gone and miss what is there. Line breaks alone depend on the release of the
    editor that wrote the row.
  remedy: Derive both fields in the write that stores the JSON. Repair old rows from content_json, never the reverse.

- id: documents.content-hash
  level: must
  statement: >-
    Every document and version has a content_hash: the SHA-256, in lower-case hexadecimal, of the UTF-8 of its stored
    content_json text, exactly as that is stored.
  reason: >-
    Autosave and patches compare hashes. Equal documents can differ in bytes, so only the stored text gives a hash that
    anyone can check.
  remedy: Serialize once, then store and hash that same text.

- id: documents.record-shape
  level: must
  statement: >-
    A document has an id, a project, a title, its content and updated_at. A version has an id, an existing document,
    its content and created_at. Times are whole milliseconds since the epoch, taken at the write.
  reason: Every reader of the store and of the replies relies on these fields and on their unit.
  remedy: Store Date.now() as it is, and check replies against the contract's JSON Schemas.

- id: documents.search
  level: must
  statement: >-
    Full-text search finds the documents of a project by the words of their current text. It does not find node names,
    attributes, or text that has been removed.
  reason: An index of the JSON matches "paragraph" everywhere, and misses a word that a mark divides.
  remedy: Index content_text in the transaction that writes it.

- id: documents.error-envelope
  level: must
  statement: An apply that fails is refused with a stable code and a readable message.
  reason: The interface decides what to offer from the code, and shows the message.
  remedy: Turn every failure into the error envelope at the service's boundary.

- id: documents.search-matching
  level: should
  statement: >-
    Search ignores case, finds a Chinese word inside a sentence, and tells apart words that differ in their vowel
    signs. It keeps to its limit, and each hit has a title and a snippet.
  reason: >-
    Chinese has no spaces, and most of its words are too short for an index of trigrams. A tokenizer that knows only
    letters drops the vowels of Devanagari and Thai.
  remedy: Use a tokenizer that divides Chinese and keeps combining marks inside a word.

- id: documents.error-codes
  level: should
  statement: >-
    A refusal has an upper-case code: NOT_FOUND for an unknown document or version, INVALID_ARGUMENT for a malformed
    request, and CONFLICT for a patch that no longer fits.
  reason: >-
    With common codes, one client serves any implementation.
  remedy: Map your own errors to these codes at the service's boundary.

- id: documents.refuses-bad-input
  level: should
  statement: >-
    A request is refused, and changes nothing, if it names an unknown document or version, or if its content, range or
    patch is malformed. Text that a database cannot hold is kept exactly or refused.
  reason: >-
    The editor makes no such mistake. Other callers do, and a guess at
    what they meant damages the document.
  remedy: Check each request before the write begins.

- id: documents.markdown-shows-formatting
  level: should
  statement: >-
    Headings, lists, quotes, code, rules, bold and italic each show in the Markdown, under any of their names. The
    dialect is free.
  reason: >-
    Otherwise an export loses the formatting, and a diff hides changes to it.
  remedy: Use a Markdown serializer that knows your schema.
