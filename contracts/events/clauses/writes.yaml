- id: events.writes-are-normalized
  level: must
  statement: >-
    Every create and update is normalized before it is stored, and reads back with nothing added. An update touches
    only the fields that it names: null unsets one, and a list that the user cleared earlier stays empty.
  reason: Views, history and sync compare stored values, and can do so only if each has one form.
  remedy: Normalize inside the event service, and merge only the fields that the caller gave.

- id: events.immutable-source
  level: must
  statement: >-
    An event gets a namespaced source when it is created: the given one, or that of the page that creates it. No
    later write changes its source or its id, not even sync.
  reason: The source says where the event began. Where it is synced now is told by other fields.
  remedy: Refuse or ignore a change of source, and never fall back to a bare local.

- id: events.updated-at
  level: must
  statement: >-
    updatedAt moves to the present when a write really changes the event, and at no other time. Saving the same
    values and recording sync state are no change. A change of position or backlinks alone may count or not.
  reason: The later updatedAt wins a sync conflict, so one that moves for nothing overwrites a real edit elsewhere.
  remedy: Compare the normalized values before stamping, and leave sync state out of the comparison.

- id: events.passive-storage
  level: must
  statement: >-
    Storage keeps what it is given. A createdAt or updatedAt that is passed on creation, or by sync with a change,
    reads back as it was, and so does any text unless the write is refused.
  reason: A remote time of change that storage replaces with its own makes every inbound edit look local and newer.
  remedy: Remove triggers and hooks that stamp or reformat fields in the storage layer.

- id: events.soft-delete
  level: must
  statement: >-
    Deleting an event sets deletedAt and keeps the record. Reads leave it out unless they ask for it, no edit or sync
    brings it back, and deleting it again changes nothing.
  reason: Without the tombstone, sync cannot delete the remote item, and brings the event back.
  remedy: Write deletedAt instead of removing the row, and filter on it in every default query.

- id: events.refusal-changes-nothing
  level: must
  statement: A write that is refused leaves the event as it was.
  reason: The caller reports a failure, so half a write would be a change that nobody knows of.
  remedy: Validate the whole write before storing any of it.

- id: events.task-by-intent
  level: must
  statement: >-
    Choosing a To Do list turns a checkType of none into once, and an event that Plan creates is once unless it
    says otherwise.
  reason: Only a checkable event is a task, and both acts say that the user wants one.
  remedy: Set checkType in the same write, and leave recurring as it is.

- id: events.subscriptions
  level: must
  statement: >-
    A subscriber hears, in order, of each creation, change and deletion of the event that it follows, or of all events,
    whichever operation made it. It hears nothing after it has left.
  reason: Pages keep no copy of the events, so they stay current only through these notices.
  remedy: Publish from the event service, after the commit.

- id: events.search
  level: must
  statement: Search finds live events by their plain title, and by tag.
  reason: The rich layers are JSON, so searching them matches words such as paragraph in every event.
  remedy: Index title.simpleTitle, and leave deleted events out.

- id: events.history-records
  level: must
  statement: >-
    History has one entry for each creation, meaningful update, check-in and deletion, AI cards included. An entry
    has the event's updatedAt as its time and the changed values, and tells a change by sync from a local one.
  reason: It is the audit trail, and a remote edit must not pass for the user's own.
  remedy: Record from the event service's changes, and never write back to the event.

- id: events.history-ignores-noise
  level: must
  statement: >-
    History ignores updatedAt, localVersion, lastSyncTime, lastNonBlankAt, syncStatus, externalId, position,
    bestSnapshot, fourDNoteSource and every field that starts with an underscore. Tags are compared as a set, and
    an eventlog by its text. A description may be ignored, or compared without its signature.
  reason: These change with every sync or save, and would bury the edits that someone looks for.
  remedy: Filter and compare in the history layer. Never change the event to quieten its history.
