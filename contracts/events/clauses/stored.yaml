- id: events.unique-id
  level: must
  statement: No two events, activities or signals share an id, and creating a record with an id that is taken is refused.
  reason: Parents, activities, signals and sync all find a record by its id, and would find either of the two.
  remedy: Give one of the records a new id, or delete the copy. Only someone who knows the data can say which.

- id: events.required-fields
  level: must
  statement: >-
    An event has id, createdAt and updatedAt. An activity also has hostEventId, type and startTime. A signal has
    id, eventId, type, content, timestamp, createdBy and status.
  reason: createdAt is the last fallback of every timeline, and updatedAt decides sync conflicts.
  remedy: Set them when the record is created. A migration never invents one, so fill in stored records by hand.

- id: events.parent-exists
  level: must
  statement: parentEventId names an event of the same store.
  reason: The parent pointer is the only truth of the tree. A child of nothing is in no list, top-level or nested.
  remedy: Refuse an unknown parent on write. In stored data, restore the parent or remove the pointer.

- id: events.no-parent-cycles
  level: must
  statement: No event is its own ancestor.
  reason: A cycle has no root, so its events vanish from the tree and a walk up the parents never ends.
  remedy: Refuse a move under the event's own subtree. In stored data, remove one parentEventId of the cycle.

- id: events.layered-title
  level: must
  statement: >-
    A title is an object whose layers, fullTitle, colorTitle and simpleTitle, are text. A title given as a string
    becomes all three. A stored title may lack layers, and an absent title stays absent.
  reason: Editors, lists and sync each read their own layer, and find nothing in a bare string.
  remedy: Pass titles through the normalizer; `driftgate migrate` converts stored strings.

- id: events.structured-location
  level: must
  statement: A location is an object. One given as a string becomes its displayName.
  reason: Outlook often delivers a string, while every reader expects location.displayName.
  remedy: Pass locations through the normalizer; `driftgate migrate` converts stored strings.

- id: events.check-type
  level: must
  statement: >-
    checkType is none, once or recurring. Normalizing turns a missing or illegal one into none. A stored event
    may have no checkType, which means none.
  reason: Any other value counts as "not none", and so puts a synced meeting among the tasks.
  remedy: Pass events through the normalizer. Set an illegal stored value by hand, since it may have meant a task.

- id: events.one-mapping-per-calendar
  level: must
  statement: A calendarId occurs at most once in externalMappings.
  reason: Sync finds the remote event by its calendar. With two, one is updated and the other is left behind.
  remedy: Replace a calendar's mapping instead of appending. In stored data, delete the surplus remote event and its mapping.

- id: events.activity-has-host
  level: must
  statement: An activity's hostEventId names an event of the same store.
  reason: An activity has no title or text of its own. Without its host it can be neither shown nor synced.
  remedy: Refuse an unknown host on write. In stored data, restore the host or delete the activity.

- id: events.signal-has-event
  level: must
  statement: A signal's eventId names an event of the same store, and deleting an event deletes its signals.
  reason: A signal quotes private text. One that outlives its event keeps feeding search and summaries.
  remedy: Delete signals together with their event, and refuse a signal for an unknown one.

- id: events.derived-equals-rebuild
  level: must
  statement: >-
    A derived store, such as view_membership or event_signal_index, holds what a rebuild from the events, the
    signals and the reference tables would give.
  reason: Views read the derived store instead of the records, so a wrong row shows an event where it does not belong.
  remedy: Update derived stores with every write that they depend on, and rebuild them after a migration.

- id: events.derived-lag
  level: should
  statement: A stored event_tree is up to date, and no stored derived table lacks rows.
  reason: These may lag or be emptied, since they can be rebuilt. Until they are, counts and lists come out short.
  remedy: Rebuild the derived stores in the app.

- id: events.reference-has-event
  level: should
  statement: Every row of lib_store, workspace_store and sky_store names an event that exists and is not deleted.
  reason: The app hides such a shortcut, so it does no harm, but it shows that a deletion did not clean up.
  remedy: Delete the row.

- id: events.field-types
  level: must
  statement: >-
    A stored field holds a value of its type. An event's id is text, isAllDay and isCompleted are booleans, lists
    and objects are not JSON text, a mapping names its calendar and its remote event, and an activity's type is
    timer, checkin, manual or outside_app.
  reason: Readers trust these types. The text "false" is true, and the id 7 does not find the record "7".
  remedy: "`driftgate migrate` mends the values whose meaning is clear. Correct the other values by hand."

- id: events.no-trajectory-events
  level: must
  statement: >-
    Tracked time is stored as an activity, never as an event with a startTime and timerSessionId, isTimer,
    isTimeLog or isOutsideApp.
  reason: Such events clutter the tree and every view, each of which then needs a rule to hide them.
  remedy: "`driftgate migrate` makes the activity, and keeps the event if it has text of its own or is referred to."

- id: events.timelog-block
  level: should
  statement: An event whose source is local:timelog has no time block.
  reason: >-
    It may be tracked time from an old version. But TimeLog also creates ordinary notes with that source, so the
    source alone proves nothing, and converting on it would destroy notes.
  remedy: If all of these are tracked time, run `driftgate migrate` with `--option timelog-blocks`.

- id: events.stored-empty-list
  level: should
  statement: A stored event holds no empty list.
  reason: It is most often an injected default, but stored data cannot show whether the user cleared the list.
  remedy: "`driftgate migrate` removes it."

- id: events.unregistered-data
  level: should
  statement: A stored event holds no emoji, color or notes, and no other field that the registry lacks or has retired.
  reason: No module owns such a field. It is the user's data all the same, so a migration keeps it.
  remedy: Move the value to a registered field or a store of its own, or list the field under [extra_fields].

- id: events.suspect-virtual-time
  level: should
  statement: A stored startTime differs from createdAt.
  reason: Old versions copied createdAt in order to sort notes. A user can also create an event that starts now.
  remedy: Remove the time block if nobody chose it.

- id: events.repeated-hour
  level: should
  statement: A converted time does not fall in the hour that occurs twice when daylight saving ends.
  reason: Local text cannot say which of the two was meant, so it may be read back an hour off.
  remedy: Check the time in the app. The journal holds the original instant.

- id: events.day-is-kept
  level: should
  statement: Converting a deadline or an all-day time at exact UTC midnight does not move it to another day.
  reason: A date picker often stores a bare day as UTC midnight, and west of Greenwich that is the day before.
  remedy: Check the day in the app. The journal holds the original value.

- id: events.deadline-is-explicit
  level: should
  statement: An event that was flagged isDeadline has a dueDateTime.
  reason: The end of a time block is not a deadline, so a migration never copies endTime into dueDateTime.
  remedy: Set dueDateTime in the app if the event has a deadline.

- id: events.parent-is-explicit
  level: should
  statement: Every event that childEventIds listed names that event as its parent.
  reason: The list went stale whenever a child moved, so a migration never sets a parent from it.
  remedy: Move the child in the app if it belongs there. The journal holds the list.
