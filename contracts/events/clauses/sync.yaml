- id: events.sync-follows-intent
  level: must
  statement: >-
    An event is sent once it has a route, and is pending until then and synced afterwards. With no route, nothing is
    sent. With two routes it reaches To Do, and may reach the calendar as well.
  reason: Nothing leaves the device unless the user chose a container, and nothing that they chose is left behind.
  remedy: Route after every write, and let sync set syncStatus.

- id: events.sync-sends-changes
  level: must
  statement: >-
    A change of title, description, time, location, attendees, reminder, deadline or completion reaches the same remote
    item, and so does clearing any but the reminder. A change of local fields sends nothing.
  reason: A PATCH leaves alone what it does not name, so a cleared field that is merely left out stays remotely.
  remedy: Compare with what was last sent, and send an explicit blank for what is gone.

- id: events.sync-queue
  level: must
  statement: >-
    A write that fails stays queued and is not shown as synced, while the others go on. A later round sends the event as
    it then is, and takes no one else's item for it. The queue can be thrown away and derived again without losing or
    repeating anything.
  reason: Devices are offline and Graph throttles. The queue is bookkeeping, so the truth must be in the events.
  remedy: Queue the event's id rather than a payload, and back off between attempts.

- id: events.sync-creates-once
  level: should
  statement: A calendar creation whose answer is lost still ends as one remote item and one event.
  reason: A time-out does not say whether the request took effect, and a second meeting invites everyone again.
  remedy: Send a transactionId that is the same for each attempt, and recognise the item when a listing shows it.

- id: events.sync-recovers-lost-answers
  level: should
  statement: >-
    A task whose creation got no answer is still made once. An edit that got no answer and was then taken back ends
    as taken back on both sides.
  reason: To Do has no transactionId, and a write that took effect unseen comes back looking like someone else's edit.
  remedy: Record each attempt before the request, and compare it with what the next read shows.

- id: events.sync-imports
  level: must
  statement: >-
    A new remote item becomes one synced event, and later edits change that same event, with the remote time of
    change. Each occurrence of a series is an event of its own. Nothing is sent back.
  reason: Items are matched by their external id. Matching by anything else joins occurrences or doubles meetings.
  remedy: Look the id up among all mappings, tombstones included, before creating.

- id: events.sync-protects-local-fields
  level: must
  statement: A remote edit never changes an event's source, tags, structure, links, eventlog, task semantics or shelves.
  reason: Outlook knows none of them, so a merge that replaces the record erases the user's own work.
  remedy: Merge through the event service, and write only the fields that Graph has.

- id: events.sync-echo
  level: must
  statement: >-
    What comes back as it was sent is no edit. A stand-in time or title is never stored, a deadline that stays on
    its local day keeps its hour, and a round with nothing new writes nothing on either side.
  reason: To Do drops the hour of a deadline. An echo that is taken for an edit destroys data and never settles.
  remedy: Compare an inbound value with what Graph makes of the local one.

- id: events.sync-last-writer-wins
  level: must
  statement: >-
    When both sides have changed a field, the later of updatedAt and lastModifiedDateTime wins on both. Once sync
    has caught up, every remote copy agrees with its event.
  reason: The order in which a round happens to read and send says nothing about which edit the user made last.
  remedy: Compare the two times in one zone before overwriting either side.

- id: events.sync-deletes-after-two-rounds
  level: must
  statement: >-
    An event is deleted when its remote item is absent from two complete listings in a row. A listing that failed
    part way does not count, nor does one whose window does not hold the item.
  reason: A missing page or a moved meeting looks just like a deletion, and a deletion takes the user's notes with it.
  remedy: Count misses only after the last page and inside the window, and start again when the item is seen.

- id: events.sync-tombstone
  level: must
  statement: Deleting an event deletes each of its remote items and removes its mappings. No listing brings it back.
  reason: The remote item is still listed until the deletion has been sent, and would be imported as new.
  remedy: Match inbound items against tombstones too, and treat an item that is already gone as deleted.

- id: events.sync-mappings
  level: must
  statement: >-
    An event has one remote item and one mapping in each chosen calendar, and its externalId names one of them. An
    edit reaches them all. Taking a calendar from a local event deletes that item and its mapping.
  reason: Each calendar has an item with an id of its own, and one that is forgotten goes stale there for ever.
  remedy: Find each item through externalMappings, by its calendar.

- id: events.sync-spares-remote
  level: must
  statement: >-
    Taking a calendar from an event that came from outside only removes the mapping. A receive-only event never
    changes or deletes a remote item. Neither is imported a second time.
  reason: The item is someone else's, or the user's original, and deleting a meeting cancels it for everyone.
  remedy: Check the source and syncMode before each remote deletion, and remember the items that were let go.

- id: events.sync-keeps-remote-detail
  level: should
  statement: >-
    An edit leaves alone a task's open status and the body of an online meeting, and an edit of the eventlog keeps the
    lines that were added to the body remotely. Attendees keep their details, and an event follows its item to another
    calendar. An event without a reminder does not gain Outlook's default one, and a copy in a second calendar does not
    invite the attendees again.
  reason: >-
    To Do has four open statuses to the app's one, an online meeting's body holds the means to join it, remote text
    never reaches the eventlog, and Graph mails the attendees of each item that is created.
  remedy: >-
    Send only what changed, replace only the eventlog's own lines, switch the reminder off explicitly, and give the
    attendees to one copy.

- id: events.sync-keeps-ai-data-local
  level: must
  statement: Nothing of a signal, the signal index, an embedding, a manner, its log or an AI card is sent, and writing one sends nothing.
  reason: They record what the user read, doubted and tends to do, which is more private than the event itself.
  remedy: Build payloads from the event's mapped fields alone, and queue only events and activities.

- id: events.timer-is-not-synced
  level: must
  statement: A timer is not sent while it runs, however often it is saved. Once stopped, it is sent with its final end.
  reason: Each save would be a request, and the calendar would show a block that is not over.
  remedy: Queue the activity when the timer stops. A saved endTime does not mean that it has.

- id: events.activity-remote-blocks
  level: must
  statement: >-
    Each activity is a remote event of its own, in its own calendars, with its times and its host's text, and is
    never imported as an event. Deleting or merging activities does the same to their remote events and leaves the
    host's alone. Clearing the host's time block leaves theirs alone.
  reason: The user sees each block as a calendar entry of its own, apart from the plan.
  remedy: Keep the mappings on the activity, and route it by its own intent.

- id: events.activity-history-stays
  level: must
  statement: An edit of a host's text reaches the remote events of its current and future activities, and none that has ended.
  reason: A past block records what the work was called at the time.
  remedy: Compare each activity's endTime with the present before sending the host's text.
