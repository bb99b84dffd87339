- id: documents.selection-text
  level: must
  statement: >-
    A selection is a range of ProseMirror positions, in which text counts UTF-16 units. Its text follows the rule for
    a document's text, and selectionTextHash is the lower-case hexadecimal SHA-256 of that text's UTF-8.
  reason: The editor supplies the positions. Counting code points or bytes shifts every range that follows an emoji.
  remedy: Count a text node in UTF-16 units, another leaf as 1, and any other node as its content plus 2.

- id: documents.apply-selection
  level: must
  statement: Applying a suggestion replaces exactly the selected range with its text, and leaves the rest of the JSON as it is.
  reason: The user agreed to the diff of that range, and to nothing else.
  remedy: Replace the range in one ProseMirror transaction, and insert the suggestion as text, not as markup.

- id: documents.apply-patch
  level: must
  statement: >-
    A unified diff that is accepted gives a document whose text is the patched text. A patch applies whole or not at
    all.
  reason: >-
    The user agreed to that diff. A target that does not support patches may refuse them.
  remedy: Turn each changed line into an edit of the block that holds it.

- id: documents.stale-evidence
  level: must
  statement: >-
    A suggestion is refused with CONFLICT when the text now in its range does not have its selectionTextHash. A patch
    is refused when its base hash is not the current content_hash. A change outside a selection is no conflict.
  reason: The user keeps typing while the model runs. Applying an old suggestion would silently overwrite that work.
  remedy: Require the evidence, and compare it inside the transaction that writes.

- id: documents.failed-apply-changes-nothing
  level: must
  statement: An apply that fails, for any reason, returns an error, leaves the document as it was and adds no ai version.
  reason: The user is told to try again, which is safe only if nothing happened.
  remedy: Compute the whole new content first, and write only when that has succeeded.

- id: documents.patch-accepted
  level: should
  statement: >-
    A well-formed unified diff of a document's text is accepted, as git or diff writes it, wherever its lines lie.
  reason: A model sees only the text, and cannot know which lines are code, list items or parts of one paragraph.
  remedy: Map each line of the text to its positions in the document, and edit there.

- id: documents.edits-keep-structure
  level: should
  statement: >-
    A suggestion takes the marks at its place, its lines stay in their heading, list, quote or cell, and it joins
    nothing across the border of a cell or of details. A patch changes only the lines that its hunks name, and an
    image or a mention goes only with a line that is deleted.
  reason: The diff that the user saw shows text alone, so any other loss comes unannounced.
  remedy: Edit a changed line word by word, and let the hunk's line numbers say which line that is.
