- id: events.title-layers-agree
  level: must
  statement: >-
    An edit of one layer of a title carries over to the others. colorTitle has the formatting of fullTitle without its
    tag and date mentions, and simpleTitle has the text alone.
  reason: Each editor changes its own layer, and each reader trusts another. Sync knows only the plain text.
  remedy: Derive the other layers from the one that changed.

- id: events.title-tags
  level: must
  statement: >-
    A tag that Plan mentions in fullTitle is among the event's tags. An edit of a title keeps the tags that the user
    chose, and one by sync keeps them all. A date mention sets no time by itself.
  reason: Plan shows tags inside the title and the editor shows them beside it, and the two must agree.
  remedy: Add the mentioned tags in the write that changes the title, and write times through the time hub.

- id: events.eventlog-forms
  level: must
  statement: >-
    An eventlog keeps its text and its Slate marks. Where it also has html, that shows the same text with its styles.
  reason: The editor reads slateJson and other views read html, so what one form loses is lost to the user.
  remedy: Store the Slate document as it is, and derive html from it with each edit.

- id: events.description-follows-eventlog
  level: must
  statement: When the text of an eventlog changes, description takes that text.
  reason: The eventlog is never synced itself. Its text travels in description.
  remedy: Derive description in the event service. A signature, or lines written in Outlook, may follow the text.

- id: events.display-title
  level: must
  statement: >-
    Plan shows the first that is set of fullTitle, colorTitle and simpleTitle. Every other view starts at colorTitle.
    With no title the result is empty.
  reason: Only Plan draws tags inside a title, and TimeLog shows an untitled note by its body alone.
  remedy: Read titles through one resolver, and pass it the view.

- id: events.sync-title
  level: must
  statement: The title that sync sends is plain text. It is simpleTitle, or else a stand-in that is not empty.
  reason: The remote side would show Slate JSON as it is, and To Do refuses a task with no title.
  remedy: Call the resolver for every outbound title, and never store its stand-in.

- id: events.time-intent
  level: must
  statement: >-
    Setting a time replaces the event's block. An intent that resolves to a range gives startTime and endTime, and one
    that resolves to a moment gives no block.
  reason: timeSpec is the truth and the block is derived from it.
  remedy: Write timeSpec and the block together, in the time hub.

- id: events.date-range
  level: must
  statement: >-
    An event's date range is its time block. With no time, it starts on the day of the deadline or of the creation.
  reason: The task bar and Plan place an event on a day without storing a made-up time.
  remedy: Derive the range when it is shown.

- id: events.check-ins
  level: must
  statement: >-
    Ticking a task appends the present to checked and records a checkin activity. Unticking appends to unchecked. A task
    that is done once has isCompleted to match.
  reason: The two lists are the task's record, and isCompleted is what To Do reads and writes.
  remedy: Append in the event service, and never remove an earlier time.

- id: events.sync-pickers
  level: must
  statement: >-
    The editor offers calendars for an event with both times or from the library, and To Do lists for any event. It
    says that a time is missing when a calendar is chosen that the event cannot go to.
  reason: >-
    A calendar needs a time, which a library note is lent. The rules disagree on To Do lists for a TimeLog note, so
    either answer is accepted there.
  remedy: Derive the pickers from the fields, and warn instead of inventing a time.
