- id: events.signal-shape
  level: must
  statement: >-
    A signal has one of the 22 known types, an author (user, ai or system) and a status, active by default. It keeps the
    node path and text range that it was given, and an update changes only what it names.
  reason: >-
    Search, summaries and learning all select by these fields. Where two drafts of the schema differ, the fuller one
    holds: the creation time is timestamp, and objection is a type.
  remedy: Validate a signal in the signal service, on creation and on every update.

- id: events.signal-id-form
  level: should
  statement: A new signal's id is signal_ and 21 characters of the URL-safe alphabet.
  reason: The prefix tells a signal from an event wherever either may be named, as in the log of applied manners.
  remedy: Build the id as `signal_${nanoid(21)}`.

- id: events.signal-content
  level: must
  statement: A signal's content is kept, up to 500 characters. A longer one is kept whole or cut at the end.
  reason: It is the evidence that reviews and search quote, so it is never reworded.
  remedy: Store the text as given.

- id: events.signal-confidence
  level: must
  statement: A confidence is a number from 0 to 1.
  reason: It says how sure an inference is, and zero is a value.
  remedy: Check the range on creation and on every update.

- id: events.signal-status
  level: must
  statement: >-
    An active signal made by the AI can be confirmed or rejected. An active or confirmed signal can expire. A confirmed,
    rejected or expired signal takes no other status.
  reason: A review is the user's verdict on an inference. A signal that came back to life would undo it.
  remedy: Check each change of status against the table of transitions.

- id: events.signal-deduplication
  level: must
  statement: >-
    Marking the same text twice in the same way stores one signal. Signals that differ in event, type or content are all
    kept.
  reason: A double click must not count twice.
  remedy: Look for the twin before inserting.

- id: events.signal-text-change
  level: must
  statement: >-
    When marked text changes by less than 10%, the signal takes the new text. From 10% to 50%, both included, it keeps
    its status and records updatedAt. Above 50% it expires with its old text. The share is the Levenshtein distance
    over the longer length, in code points.
  reason: A mark should survive a corrected typo and not a rewrite. UTF-16 lengths would count an emoji twice.
  remedy: Split both texts into code points, and compare distance and length as whole numbers.

- id: events.signal-follows-node
  level: must
  statement: >-
    Removing a Slate node deletes every signal on or inside it, whatever its status. Signals on other nodes stay.
  reason: The user deleted that text.
  remedy: Pass the editor's node operations to the signal service, and compare paths as lists, not as text.

- id: events.signal-expiry
  level: must
  statement: >-
    An active signal made by the AI expires 90 days after its creation. An expired signal is deleted 90 days after it
    expired. No other signal ages.
  reason: >-
    Unreviewed guesses pile up. The second period starts at expiry, since an expired signal is meant to stay as
    history for a while, however old it was.
  remedy: Record the time of expiry in updatedAt, and sweep regularly.

- id: events.signal-queries
  level: must
  statement: >-
    Signals are found by event or by a range of timestamps, and filtered by type, status and author. Expired ones are
    left out unless that status is asked for.
  reason: An expired signal no longer describes the text, and must not reach the AI by default.
  remedy: Apply all given filters together, and exclude expired when no status is given.

- id: events.bounded-behavior-meta
  level: must
  statement: >-
    behaviorMeta holds totals, short summaries, related ids and where the signal came from. It never holds a raw stream
    or another list.
  reason: A signal is meant to take about a kilobyte. Keystrokes and mouse paths grow without end and are private.
  remedy: Aggregate before writing, and refuse or drop any list, on updates too.

- id: events.signal-index
  level: must
  statement: >-
    event_signal_index counts an event's active and confirmed highlights, questions and action items, and holds the
    timestamp of its latest signal of any type.
  reason: Filters such as "has a highlight" read it in place of the signals. Rejected and expired ones mark nothing.
  remedy: Recompute the event's row with every write to one of its signals.

- id: events.signal-export
  level: must
  statement: An export of events holds all of their signals, whatever their status, and no other event's.
  reason: Signals are never synced, so the export is the user's only copy of this personal data.
  remedy: Write the signals beside the events, under the key signals.

- id: events.format-is-not-signal
  level: must
  statement: >-
    Formatting text creates no signal. A scan may promote formatted text to suggestions: active, made by the AI, with
    a confidence, and extracted from format. Neither a scan nor a review changes the eventlog.
  reason: Formatting is presentation and is synced. A signal is meaning and stays local, so only the user links the two.
  remedy: Create suggestions through the signal service, and let the user confirm them.
