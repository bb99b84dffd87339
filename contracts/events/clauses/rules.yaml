- id: events.time-format
  level: must
  statement: >-
    Formatting an instant gives the user's wall clock with the fraction cut off. Parsing a stored time gives an instant
    that formats back to the same text.
  reason: >-
    The stored form has no offset, so writer and reader must agree on the zone, summer time included. A wall
    clock that occurs twice may be read as either instant.
  remedy: Build the text from the local parts of the date, never by trimming UTC text.

- id: events.normalize-idempotent
  level: must
  statement: Normalizing an event a second time changes nothing.
  reason: Every save normalizes again. A second change would look like an edit and move updatedAt.
  remedy: Make each rule leave a value alone that already has its canonical form.

- id: events.normalize-preserves
  level: must
  statement: >-
    Normalizing keeps every value that breaks no rule, zero and false included. It adds no field but checkType, and
    perhaps a description that it derives from the eventlog.
  reason: A reminder of 0 minutes and a position of 0 are choices. Any mix of startTime, endTime and isAllDay is legal.
  remedy: Test for absence rather than for falsiness, and copy the fields that have no rule.

- id: events.clean-lists
  level: must
  statement: >-
    tags, calendarIds, todoListIds, checked, unchecked and subEventConfig.calendarIds hold trimmed, non-empty
    strings in their given order. A lone string becomes a list of one. syncMode is trimmed.
  reason: A blank id would count as a chosen container and route the event nowhere.
  remedy: Drop what is not a string, trim the rest, and drop what is then empty.

- id: events.structured-eventlog
  level: must
  statement: >-
    An eventlog is stored as an object, whether it came as Slate JSON, HTML or plain text. Its slateJson holds the
    text. Input that was not Slate JSON may instead be kept as html or plainText.
  reason: With one stored form, every reader parses the body in the same way.
  remedy: Convert the input in normalize, and leave an absent eventlog absent.

- id: events.routing
  level: must
  statement: >-
    An event goes to To Do when it is checkable or has a deadline, and todoListIds is not empty. It goes to the
    calendar when it has both times, or is a library note with neither, and calendarIds is not empty. targets
    lists both, todo first; target is the first of them, or none.
  reason: >-
    Roles coexist, so both targets can apply, and code that handles one target needs a fixed order. Nothing leaves
    the device unless the user chose a container.
  remedy: Decide from checkType, dueDateTime, the times and the id lists, never from a legacy flag.

- id: events.never-pushed
  level: must
  statement: An event that is receive-only or local-only, or is an AI card, has no sync target.
  reason: The user, or the privacy of a conversation, forbids sending it, whichever containers are chosen.
  remedy: Check syncMode and conversationType before any other routing rule.

- id: events.timeline-anchor
  level: must
  statement: >-
    An event's anchor is the first that is set of startTime, timeSpec.resolved (its start, when it is a range),
    dueDateTime and createdAt. The library scope skips dueDateTime.
  reason: Every view needs a sortable position for an event with no time, without storing a made-up one.
  remedy: Use one resolver for every view, and accept both forms of timeSpec.resolved, since real data has both.

- id: events.calendar-zones
  level: must
  statement: >-
    An event is all-day only when isAllDay is true; otherwise it is a block when it has both times; otherwise it is
    in the task bar when it is checkable. A deadline is marked beside any of these. An all-day task with no time
    block may be in the task bar as well.
  reason: Times that happen to fall on midnight do not make an event all-day, and a deadline takes up no time.
  remedy: Derive the zones from the fields, in this order, and never store them.
