- id: reminders.label-is-not-action
  level: must
  statement: >-
    The button that reads 取消 (cancel) reports the action archive. Neither 取消 nor cancel is ever sent or stored
    as an action.
  reason: >-
    A label changes with the language and the design, and the other platform knows only the action. An outbox entry
    that holds the label is never carried out, so the event keeps ringing.
  remedy: Write archive, and keep the label for display. A migration turns a stored cancel or 取消 into archive.

- id: reminders.known-action
  level: must
  statement: An action is archive or snooze10m, spelled exactly so. Any other is refused.
  reason: Android and iOS must give each action one meaning, and the action is part of the idempotency key.
  remedy: Use one of the two. What a stored entry with another action meant is for its author to say.

- id: reminders.payload-shape
  level: must
  statement: >-
    A reminder's payload has a UUID as eventId, a title, startAt, an IANA timezone, the mode single or aggregate,
    and version 1. endAt, location, notes and color may be null, and a color is #RRGGBB.
  reason: The payload is all that a notification's handler has when the app is not running.
  remedy: Build payloads in one place, and check them against schemas/payload.json.

- id: reminders.time-offset
  level: must
  statement: startAt, endAt, occurredAt and nextRetryAt are real ISO 8601 times with Z or a numeric offset.
  reason: A time without an offset moves when the phone changes zone, and the back end reads it as another instant.
  remedy: Write the offset. A migration does not guess the zone of a stored time that has none.

- id: reminders.aggregate-members
  level: must
  statement: A payload whose mode is aggregate lists at least two event ids in aggregateIds.
  reason: An action on the alert reaches only the events that it lists.
  remedy: List every member, and use the mode single when only one is left.

- id: reminders.entry-shape
  level: must
  statement: >-
    An outbox entry has a UUID of its own as opId, a UUID as eventId, an action, occurredAt, a state, and a whole
    number from 0 as retryCount. lastError is text or null.
  reason: Replay reads these after a restart, perhaps in a later version of the app, with nothing else to go on.
  remedy: Set them when the action is queued, and check entries against schemas/outbox-entry.json.

- id: reminders.target-status
  level: must
  statement: An archive entry has the targetStatus archived, and a snooze10m entry has none (null).
  reason: targetStatus is what the back end is told. A snooze that carries one would archive the event.
  remedy: Derive targetStatus from the action.

- id: reminders.outbox-state
  level: must
  statement: An entry's state is pending, done or dead. An entry whose retryCount has reached 8 is not pending.
  reason: Replay skips a state that it does not know, and has no waiting time for a ninth retry.
  remedy: Mark an entry done when it succeeds, and dead when its eighth retry fails.

- id: reminders.settled-entry-rests
  level: should
  statement: An entry that is done or dead has no nextRetryAt (null).
  reason: A replay that selects entries by their time alone would carry it out again.
  remedy: Clear nextRetryAt in the write that changes the state.

- id: reminders.strict-validation
  level: should
  statement: >-
    Validation also refuses a number that is written as text, a payload without a title or a mode, an aggregate that
    lists one event twice, and an entry with the other action's targetStatus.
  reason: >-
    Such a record is a sign of a fault in whatever wrote it.
  remedy: Check records against the JSON Schemas in schemas/, with no conversion of types.
