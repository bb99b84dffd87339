- id: documents.write-has-version
  level: must
  statement: Every write of content adds a version that holds it, so a document's content is always in its history.
  reason: Content with no version cannot be explained, and is lost for good by the next write.
  remedy: Send every write, the first one included, through one function that stores the content and its version.

- id: documents.atomic-write
  level: must
  statement: Content and its version are stored together or not at all, whichever write fails, and a restart keeps that so.
  reason: Half a save leaves a history that disagrees with the document, and nothing tells which of them is right.
  remedy: Put both writes, and the search index, in one database transaction.

- id: documents.version-actor
  level: must
  statement: >-
    A version's actor is user for an explicit save, auto for an autosave and ai for an applied suggestion. The reason
    of an ai version is ai-apply, a colon, and the id of the run.
  reason: The history must tell the user's words from a model's, and lead back to the run that wrote them.
  remedy: Set the actor where the write begins, and refuse to apply a suggestion that has no run id.

- id: documents.version-diff
  level: must
  statement: >-
    A version's diff_format is unified_text. Its diff_text is empty, or a unified diff that turns the text or the
    Markdown of the version before it into its own. For a suggestion, it may turn the selection into its replacement.
  reason: A diff that does not apply misleads whoever reviews the history.
  remedy: Compare with the content that is being replaced, in the transaction that replaces it.

- id: documents.autosave-debounced
  level: must
  statement: >-
    A burst of edits ends with its last content saved, and not with a version for each edit. An edit that is still
    waiting never overwrites a later write.
  reason: A version for each keystroke buries the history, and a late timer must not undo newer work.
  remedy: Restart the timer on each edit, and cancel it when the document is saved in another way.

- id: documents.autosave-deduplicated
  level: must
  statement: An autosave whose content_hash is that of the current content adds no version. A return to older content adds one.
  reason: Equal neighbours say nothing, but skipping a return to older content would leave the wrong version newest.
  remedy: Compare with the current hash only, not with the whole history.

- id: documents.manual-save-consistent
  level: must
  statement: Saving unchanged content by hand either always adds a version or never does.
  reason: Both are reasonable, but the user must be able to predict which will happen.
  remedy: Choose one behaviour, and let nothing else decide it.

- id: documents.restore
  level: must
  statement: Restoring a version makes its content_json current, as a new version. The versions before it stay as they are.
  reason: A restore is a write like any other, and must itself be reversible.
  remedy: Save the old version's JSON through the ordinary write, and check that it belongs to this document.

- id: documents.autosave-is-patient
  level: should
  statement: >-
    A burst of edits gives exactly one version. An autosave that fails says so, and its edit keeps waiting for the
    next one.
  reason: >-
    Throttling is allowed too, but it stores half-typed words. An edit that is dropped after one failure
    is lost when the app closes.
  remedy: Restart the timer on each edit, and forget the edit only after its transaction has committed.

- id: documents.history-explains
  level: should
  statement: >-
    A creation is the user's version. A save has the reason manual-save, and an autosave the reason autosave. Versions
    of one millisecond keep their order, and a diff shows whole lines of what was there before.
  reason: These make the history easier to read.
  remedy: Give each version a reason and a sequence number.
