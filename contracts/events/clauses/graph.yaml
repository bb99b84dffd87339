- id: events.graph-inbound-fields
  level: must
  statement: >-
    A Graph event gives its subject as simpleTitle, its body without tags, its location, its attendees and perhaps its
    calendar. Its source is outlook:calendar, and its externalId is canonical, with the id unchanged. What is blank
    stays absent, though a title may be empty. If reminders are read, one of 0 minutes counts and one that is switched
    off does not.
  reason: >-
    Graph sends HTML bodies, empty objects for what is unset, and the year 1 for an answer that never came. Its ids
    are case-sensitive and hold dashes.
  remedy: Map the named fields only, strip the body's markup, and put a prefix before the id as it is.

- id: events.graph-body-text
  level: should
  statement: >-
    An HTML body gives the text that a reader sees: no styles, entities read, and paragraphs apart. A body that Graph
    calls text is kept as it is.
  reason: Outlook's HTML carries a style sheet and entities, which removing the tags alone leaves in the description.
  remedy: Look at contentType first, and read an HTML body with a parser.

- id: events.graph-inbound-times
  level: must
  statement: >-
    An inbound time becomes the user's wall clock, with the fraction cut off. Its zone is the offset in its text,
    or else its timeZone by Windows or IANA name, or else UTC. Beyond China's and the Pacific zone, a Windows name that
    the app does not know may be refused, but is never guessed. An event's createdAt and updatedAt are the remote ones.
  reason: >-
    A real reply has seven fraction digits and no Z. Read without its timeZone, it is off by the user's whole
    offset. The remote time of change decides conflicts.
  remedy: Resolve the zone first, with a table of Windows names, and then convert the instant.

- id: events.graph-all-day
  level: must
  statement: >-
    The dates of an all-day event are never converted between zones. It is sent from midnight to midnight with an
    exclusive end: an end within a day takes in that day, and the event lasts at least one.
  reason: >-
    Graph labels those midnights with a zone that means nothing, so converting them moves a holiday to the day
    before. It refuses an all-day event with any other times.
  remedy: Keep the date part on the way in, and round the block out to whole days in the payload.

- id: events.graph-inbound-tasks
  level: must
  statement: >-
    A To Do task gives a checkable event with the source outlook:todo, its list, its deadline in local time, and no
    time block. Of the five statuses, only completed is complete. If createdAt and updatedAt are given, they are the
    remote ones.
  reason: A deadline takes up no time, and a task that is deferred or waits on others is still open.
  remedy: Set checkType to once, map dueDateTime alone, and compare the status with completed.

- id: events.graph-outbound-fields
  level: must
  statement: >-
    A calendar payload has the sync title as its subject, the description as a text body without the app's
    signature, the location's name, the attendees that have an email, and a reminder when one is set, even of 0
    minutes. It has isAllDay only when the event does. The form of the signature is the app's own.
  reason: Graph refuses an attendee without an address and a nested location, and shows Slate JSON as it is.
  remedy: Build the payload field by field, and test for absence rather than for falsiness.

- id: events.graph-outbound-times
  level: must
  statement: An outbound time is the stored wall clock in the form with a T, beside the IANA or Windows name of the user's zone.
  reason: >-
    That is the form that Graph documents. A local time that is labelled UTC, or with a fixed zone, lands hours
    off. This holds for To Do too.
  remedy: Replace the space with a T, and take the zone from the user's settings.

- id: events.graph-outbound-tasks
  level: must
  statement: A task payload has the sync title, the description, the completion as its status, and dueDateTime as its only deadline.
  reason: The end of a time block is when the user meant to work, and would make the task overdue too early.
  remedy: Never fall back to endTime or startTime.

- id: events.graph-stand-in-time
  level: must
  statement: A library note with neither time is sent as the hour from its createdAt. No other event is sent with a made-up time.
  reason: Graph needs both ends of an event, and only a note may be placed where the user did not put it.
  remedy: Add the stand-in to the payload alone, and only for the source local:library.

- id: events.graph-payload-is-closed
  level: must
  statement: A payload holds no local field, such as tags, structure, check-ins, the rich layers or sync state.
  reason: They mean nothing to Outlook, and a shared calendar shows its items to other people.
  remedy: Name each field that is sent, instead of copying the event and removing some.
