# What the reference does where the specification is silent, or allows more than one behaviour.
- id: events.error-codes
  level: should
  statement: A refusal has the code that the contract's pages give for it, such as NOT_FOUND or FIELD_NOT_OWNED.
  reason: With these codes a client can tell its own mistake from a record that is gone, and both from a crash.
  remedy: Give each refusal its code, or translate your own codes in the adapter.

- id: events.refuses-bad-requests
  level: should
  statement: >-
    A request that is malformed, names a missing record or asks for a forbidden change is refused. It is not ignored,
    repaired or carried out in part.
  reason: An ignored write looks like a saved one, and a repaired one hides the caller's mistake.
  remedy: Validate each request before anything is written.

- id: events.no-extra-keys
  level: should
  statement: A result has only the keys that the contract's pages list for it.
  reason: Clients that are written against one implementation then work with the next.
  remedy: Leave your own keys out in the adapter, or turn this clause off.

- id: events.tidy-input
  level: should
  statement: >-
    A location with no name is absent, and midnight UTC on an all-day event keeps its date. An eventlog that has only
    plainText gains slateJson, and HTML that was cut inside an emoji keeps its other text. History takes empty tags for
    no tags.
  reason: Outlook and older versions send such values, and each would otherwise be a second form of the same fact.
  remedy: Handle them in normalize, beside the rules for the usual forms.

- id: events.write-details
  level: should
  statement: >-
    A write keeps the checkType or the description that it sets itself, even where one would be derived. An updatedAt
    that sync passes without any change is not stored.
  reason: What the user typed beats a derived value, and a time of change that moves for nothing wins sync conflicts.
  remedy: Derive a field only when the write changes its source and leaves the field alone.

- id: events.atomic-batch
  level: should
  statement: A batch of updates applies whole or not at all.
  reason: The caller reports one failure, so the updates before it would be changes that nobody knows of.
  remedy: Run the batch in one transaction.

- id: events.quiet-subscriptions
  level: should
  statement: A subscriber hears of each change once, and nothing of a write that changed nothing.
  reason: Each notice makes a page draw again, and editors save many times a minute.
  remedy: Publish only when the stored event differs from the one before.

- id: events.title-edits
  level: should
  statement: >-
    Removing a mention removes its tag, and removing a tag removes its mention. An edit of a layer that shows no
    mentions keeps them. Emptying a layer removes the title. A title without simpleTitle is sent as the text of a rich
    layer, and one that comes back as it was sent is no edit.
  reason: Plan shows tags inside the title and the editor shows them beside it, and the two should agree.
  remedy: Reconcile mentions and tags in the write that changes either, and compare a subject with the sync title.

- id: events.eventlog-conversion
  level: should
  statement: >-
    A stored eventlog has slateJson, plainText and html. Lines, marks, headings, bullets and safe links carry over between
    HTML and Slate. Text that merely holds angle brackets stays text, and scripts and styles never become text.
  reason: The editor reads slateJson and other views read html, so what one form loses is lost to the user.
  remedy: Convert with an HTML parser, map marks both ways, and escape text on the way out.

- id: events.intent-follows-block
  level: should
  statement: >-
    When a time block moves or is cleared, no timeSpec or fuzzy wording is left that names the old time. The date range
    of an event with no whole block is its one time, or else its resolved intent.
  reason: A stale intent would become the event's anchor, and "morning" would label a meeting in the afternoon.
  remedy: Write timeSpec, the wording and the block together, also when sync moves the block.

- id: events.check-in-state
  level: should
  statement: >-
    A task is ticked by its last click, even within one second, or as To Do last said. Ticking a ticked task changes
    nothing. A recurring task is never completed, and starts each local day unticked.
  reason: Stored times have no fraction, so the latest times alone cannot order two quick clicks.
  remedy: Read isCompleted for a task that is done once, and count the day's entries for a recurring one.

- id: events.links-are-live
  level: should
  statement: No live event keeps a link to a deleted one.
  reason: The link would lead nowhere, and cannot be removed from its other end.
  remedy: Remove the other end of each link when an event is deleted.

- id: events.card-details
  level: should
  statement: >-
    A Root's eventlog is a Slate element of the type toggle. A Sprout has no conversationId. An inline Sprout with no
    given place is mentioned at the end of the host's eventlog.
  reason: One editor can then show the cards of any implementation, and the Sprout's own id names the conversation.
  remedy: Wrap the question and the answer in a toggle, and find a conversation's turns by their parent.

- id: events.activity-bookkeeping
  level: should
  statement: >-
    A deleted activity leaves a tombstone, and a deleted running one frees the timer. A merge keeps every calendar.
    A timer that runs while the clock goes back does not end before it starts. Sync state leaves updatedAt alone.
  reason: Sync needs the tombstone to delete the remote block, and Graph refuses a block that ends before it starts.
  remedy: Write deletedAt instead of removing the row, and never set an end before the start.

- id: events.tag-bookkeeping
  level: should
  statement: A tag has createdAt and an updatedAt that moves only with a change. It can still be edited once its parent is deleted.
  reason: Tags may be synced between devices one day, and then need the same bookkeeping as events.
  remedy: Stamp tags as you stamp events, and move the children of a deleted tag up a level.

- id: events.signal-repeats
  level: should
  statement: >-
    Creating a signal that equals an unexpired one in event, type, author, content and place gives that one, even if it
    was reviewed. Captured behaviour repeats only within one local day, conversation and session, and adds to its totals.
  reason: A rejected suggestion should not return, and a daily review finds behaviour by its timestamp.
  remedy: Look for the twin before inserting. Add up actionCount, where absent means one, and totalDwellTime.

- id: events.signal-review
  level: should
  statement: >-
    Only the AI's signals have a confidence. A review records reviewedAt and reviewedBy, and a confirmed suggestion
    becomes a highlight or a question. An edit records updatedAt, and null unsets a field.
  reason: Filters on highlights then find what the user confirmed, and learning can tell the user's verdict from the system's.
  remedy: Set these fields in the update that changes the status.

- id: events.signal-paths-follow
  level: should
  statement: A signal's node path follows when a sibling is inserted or removed before its node.
  reason: A path that did not follow would let the next removal delete the wrong signal.
  remedy: Pass the editor's node operations to the signal service, and shift the paths as Slate does.

- id: events.signal-bounds
  level: should
  statement: >-
    A range of timestamps includes both ends, an empty list of types matches nothing, and 90 days end to the second.
    Content is never trimmed, may be empty, and is cut between code points. A text in behaviorMeta has at most 1000
    characters. lastSignalTime leaves out rejected and expired signals.
  reason: Two implementations then agree at the edges too, and half an emoji cannot be stored as UTF-8.
  remedy: Compare with both ends included, and count code points.

- id: events.format-scan
  level: should
  statement: A scan suggests each highlighted stretch of text once, with its place in UTF-16 units, and nothing for plain text.
  reason: A suggestion that the user rejected should not come back with each scan.
  remedy: Walk the Slate leaves, and leave out text that already has a signal.

- id: events.embedding-jobs
  level: should
  statement: >-
    Exactly the records with text have an embedding of the current version, pending until the background job computes it,
    once. A rebuild makes all of them pending. After a migration, the new version is the current one.
  reason: Each vector costs a model call, and a retired model should not be called to refresh what it left stale.
  remedy: Keep the current version in the store, and compute only its pending and stale rows.

- id: events.search-ranking
  level: should
  statement: >-
    A search leaves out rejected signals, and a zero vector resembles nothing. Events are ranked by similarity times the
    given weights, before the cut to topK. By default, sprouts come before roots.
  reason: Results are handed to the AI as facts about the user, and a rejected signal is one that the user called wrong.
  remedy: Filter first, then weigh, then sort, then cut.

- id: events.manner-bookkeeping
  level: should
  statement: >-
    A user has one manner for each category and trigger pattern, and each application is judged once, by the user. Mining
    keeps the most confident patterns. A rebuild restores a weight by replaying its feedback in the order given.
  reason: The same pattern twice would split its feedback, a retry should not count twice, and a moving average depends on order.
  remedy: Derive a manner's id from its user, category and trigger pattern, and number feedback as it arrives.

- id: events.summary-periods
  level: should
  statement: >-
    A day runs from 21:00 to 21:00, and a period with no sources has no summary. A week that straddles two months gives
    each month its own days. A run catches up on all that fell due. A chat summary goes with its sources.
  reason: Each signal then reaches the year exactly once, also on a laptop that sleeps through 21:00.
  remedy: Remember how far the schedule has run, and make the shorter periods first.

- id: events.one-way-modes
  level: should
  statement: A send-only or local-only event takes no remote edit and no remote deletion.
  reason: The user chose that mode to keep other people's changes out.
  remedy: Check syncMode before merging an inbound change.

- id: events.sync-bookkeeping
  level: should
  statement: >-
    An event with no route is not pending. A push sets lastSyncTime, and a refused one the status error. A tombstone
    takes sync state too. The queue lists each unfinished entry with its attempts. A cleared reminder is switched off
    remotely.
  reason: The status badge and the queue are all that the user sees of sync, and a PATCH leaves alone what it does not name.
  remedy: Set the sync state from the result of each request, and send an explicit blank for what is gone.
