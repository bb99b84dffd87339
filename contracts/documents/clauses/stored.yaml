- id: documents.unique-id
  level: must
  statement: No two documents share an id, and no two versions do.
  reason: A version finds its document by id, and a restore finds its version so. Either would find one of two.
  remedy: Give one of the records a new id, or delete the copy. Only someone who knows the data can say which.

- id: documents.text-line-breaks
  level: should
  statement: Stored content_text has the line breaks that the contract's rule gives.
  reason: >-
    Editors have changed how they join blocks, so such text is not stale. A diff against newer text still shows changes
    that nobody made.
  remedy: Derive the text by the contract's rule. `driftgate migrate --option rewrite-text` does that for stored rows.

- id: documents.text-omits-leaves
  level: should
  statement: Stored content_text has no text for a leaf, such as a mention, an image or an emoji.
  reason: >-
    An editor can render a leaf as text, such as @Robin, and an app may search for that. Such text is not stale, but it
    does not match the offsets and the patches that are computed from the contract's text.
  remedy: Keep it if your app relies on it. `driftgate migrate --option rewrite-text` derives the text without leaves.

- id: documents.markdown-holds-text
  level: should
  statement: Stored content_md has the letters and digits of the document's text, in their order.
  reason: >-
    The dialect is free, so this is all that an audit can know of it. Markdown that lacks some is stale, or its
    serializer leaves out a custom node.
  remedy: Serialize the document again in your app. `driftgate migrate` replaces Markdown only along with stale text.

- id: documents.hash-checkable
  level: should
  statement: >-
    Where content_json is stored as a JSON object and not as text, content_hash is that of its RFC 8785 text, or of what
    JSON.stringify gives.
  reason: An object has no stored text, so any other hash may be stale and nobody can tell.
  remedy: Export content_json as the text that was hashed.
