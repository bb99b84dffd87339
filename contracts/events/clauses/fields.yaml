- id: events.local-time
  level: must
  statement: >-
    Every stored time, nested ones included, is local wall-clock text of the form YYYY-MM-DD HH:mm:ss: a real
    date in ASCII digits, with no T, Z, offset or fraction. Other input is converted or refused.
  reason: >-
    Stored times are sorted and compared as text. One ISO or epoch value among them sorts wrongly and is shown
    hours off.
  remedy: Write times through the app's one storage formatter, and convert stored ones with `driftgate migrate`.

- id: events.no-legacy-flags
  level: must
  statement: >-
    An event never carries isPlan, isTask, isTimeCalendar, isTimer, isTimeLog, isOutsideApp, isDeadline or
    isNote, and no code reads or writes them.
  reason: An event has several roles at once. A flag caches one of them and drifts from the fields that decide it.
  remedy: Derive the role from checkType, the time fields and source; `driftgate migrate` converts stored flags.

- id: events.no-legacy-fields
  level: must
  statement: >-
    An event never carries type, category, content, creator, pageOrigin, fourDNoteSource, childEventIds,
    timerSessionId, syncedPlanCalendars or syncedActualCalendars.
  reason: Each has one successor, and two fields that hold the same fact come to disagree.
  remedy: Use source, title, parentEventId, activities and externalMappings; `driftgate migrate` moves stored values.

- id: events.no-signal-fields
  level: must
  statement: >-
    An event never carries signal state: isImportant, isHighlight, hasDoubt, hasQuestions, needsAction,
    signalCount or importanceLevel.
  reason: Signals are private records with a life cycle of their own. A copy on the event goes stale and is synced.
  remedy: Create a signal through the signal service, and read counts from the signal index.

- id: events.namespaced-source
  level: must
  statement: An event's source is one of the namespaced values, such as local:plan or outlook:calendar.
  reason: A bare local or outlook does not say which page or resource made the event, and routing depends on that.
  remedy: Set a namespaced source when the event is created; `driftgate migrate` infers it for stored events.

- id: events.canonical-external-id
  level: must
  statement: >-
    externalId has the form provider:resource:remoteId. The prefixes outlook- and todo- are upgraded. A bare id
    is upgraded only when the source, or exactly one kind of sync target, names its provider and resource;
    otherwise the write is refused.
  reason: >-
    Remote ids are unique only within one provider and resource, so a guess can update or delete the wrong
    remote item. This holds for inbound sync too.
  remedy: Store the canonical form. Strip a known prefix only, and never split a remote id or change its case.

- id: events.no-empty-defaults
  level: must
  statement: >-
    An unset field is absent. Null and the empty string are never stored, except that deletedAt may be null,
    and an empty array is stored only when the user cleared it.
  reason: An injected default looks like an edit. It fills the history with noise and wins sync conflicts.
  remedy: Leave the field out, and pass the intent user_clear when the user really empties a list.

- id: events.no-virtual-time
  level: must
  statement: An event with no time block is stored with none. A time that was made up for display or sync is never stored.
  reason: Once stored, a made-up time cannot be told from one that the user chose, and it reaches their calendar.
  remedy: Sort by the timeline anchor, and add a stand-in time to the outbound payload only.

- id: events.no-derived-writeback
  level: must
  statement: The result of a resolver, such as a display title or a timeline anchor, is never stored on the event.
  reason: A stored fallback hides that the field is unset, and goes stale when its inputs change.
  remedy: Call the resolver where the value is shown or sent.

- id: events.sync-owns-sync-state
  level: must
  statement: Only sync writes externalId, externalMappings, syncStatus and lastSyncTime.
  reason: They record what the remote side has. A guess by other code makes sync skip or duplicate an item.
  remedy: Write the user's intent (calendarIds, todoListIds, syncMode), and let sync set its own state.

- id: events.single-writer
  level: must
  statement: Each field domain and each store has one owner, and every other module writes through that owner.
  reason: The owner normalizes, validates and keeps the derived stores in step. A write that goes around it does none of that.
  remedy: Call the owning service instead of writing the field or the table.

- id: events.registered-fields
  level: must
  statement: Every field of an event is in the field registry.
  reason: A field that is not registered has no owner, no default and no rule for sync.
  remedy: Register the field with its domain and owner, or keep the value in a store of its own.
