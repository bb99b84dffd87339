- id: events.title-layers-agree
  level: must
  statement: >-
    An edit of one layer of a title carries over to the others. colorTitle has the formatting of fullTitle without
    its tag and date mentions, and simpleTitle has the text alone. Sync sending back the text that it was given
    changes no layer.
  reason: Each editor changes its own layer, and each reader trusts another. Sync knows only the plain text.
  remedy: Derive the other layers from the one that changed, and compare with the sync title before merging a subject.

- id: events.title-tags
  level: must
  statement: >-
    The tags that fullTitle mentions are among the event's tags: adding or removing a mention adds or removes the
    tag, and removing a tag removes its mention. An edit of a layer that shows no mentions keeps the tags. A date
    mention sets no time by itself.
  reason: Plan shows tags inside the title and the editor shows them beside it, and the two must agree.
  remedy: Reconcile mentions and tags in the write that changes either, and write times through the time hub.

- id: events.eventlog-forms
  level: must
  statement: >-
    An eventlog keeps its lines, its formatting and its characters from HTML to Slate and from Slate to HTML. Text
    that merely holds angle brackets stays text, and scripts and styles never become text.
  reason: The editor reads slateJson and other views read html, so what one form loses is lost to the user.
  remedy: Convert with an HTML parser, map marks both ways, and escape text on the way out.

- id: events.description-follows-eventlog
  level: must
  statement: When the text of an eventlog changes, description takes that text, unless the same write sets it.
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
  statement: The title that sync sends is plain text. It is simpleTitle, or else the text of a rich layer, or else a stand-in.
  reason: The remote side would show Slate JSON as it is, and To Do refuses a task with no title.
  remedy: Call the resolver for every outbound title, and never store its stand-in.

- id: events.time-intent
  level: must
  statement: >-
    Setting a time replaces the event's whole time. An intent that resolves to a range gives startTime and endTime,
    and one that resolves to a moment gives no block. When a block moves or is cleared, no intent is left behind
    that names the old time.
  reason: timeSpec is the truth and the block is derived from it. A stale intent would become the event's anchor.
  remedy: Write timeSpec and the block together, in the time hub.

- id: events.date-range
  level: must
  statement: >-
    An event's date range is its time block, or else its resolved intent. With neither, it starts on the day of the
    deadline or of the creation.
  reason: The task bar and Plan place an event on a day without storing a made-up time.
  remedy: Derive the range when it is shown.

- id: events.check-ins
  level: must
  statement: >-
    Ticking a task appends the present to checked and records a checkin activity. Unticking appends to unchecked.
    A task that is done once has isCompleted to match, and a recurring one can be ticked again on a later day. An
    event with no checkbox cannot be ticked.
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
