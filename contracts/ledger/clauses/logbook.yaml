- id: ledger.items
  level: must
  statement: >-
    Each create_item makes a new item, with the given type and title. Both are required. The status is `open` and
    scope_json is {} unless given.
  reason: Two tasks may well have one title, so items have no idempotency key.
  remedy: Insert a row for every call, and refuse a call with no type or title.

- id: ledger.append-only-events
  level: must
  statement: >-
    A logbook event belongs to an existing item, and is only ever added: it is never updated or deleted, and an equal
    event is added again.
  reason: The events are the history. Items and views can be rebuilt from them, but not they from anything.
  remedy: Record a correction as a new event.

- id: ledger.event-sets-status
  level: must
  statement: An event with status_to sets its item's status and replies status_updated. Any other leaves the status.
  reason: A status that changes apart from its event cannot be explained afterwards.
  remedy: Insert the event and update the item in one transaction.

- id: ledger.attachments
  level: must
  statement: >-
    An attachment belongs to an existing item, and holds a URI and a SHA-256, never the content. Hash and size are
    computed for a local file; otherwise the hash is required. What is in the artifact store is stored by its bare
    key. The same attachment may be added twice.
  reason: Large text belongs in the artifact store, and a pointer with no hash cannot be verified.
  remedy: Write the content to the artifact store, and attach its key.

- id: ledger.kv-upsert
  level: must
  statement: set_kv stores any JSON value under its namespace and key, and wholly replaces the value that was there.
  reason: Sync cursors live here, and an operator sets one by writing it again.
  remedy: Upsert on (namespace, key).

- id: ledger.views
  level: must
  statement: >-
    manifest.csv lists every item that passes the filters, and index.md the latest `limit` of them (50). Both are built
    from the database alone, and the reply gives each file's size and SHA-256.
  reason: A view is disposable. Whatever exists only in a view is lost at the next rendering.
  remedy: Write both files afresh from a query each time.

- id: ledger.titles-stay-text
  level: should
  statement: >-
    In the views a title is text. In the CSV it fills one cell and is no formula; in the Markdown it makes no row, cell,
    heading, link or HTML.
  reason: Titles come from anyone, and the views are opened in spreadsheets and browsers.
  remedy: Use a CSV writer, put an apostrophe before a leading =, +, - or @, and escape Markdown's punctuation.
