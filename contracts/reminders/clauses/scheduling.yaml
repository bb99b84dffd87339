- id: reminders.normal-schedule
  level: must
  statement: >-
    Before remindAt, a reminder fires at remindAt, which is reminderMinutes of elapsed time before startAt. 0 minutes
    means at the start. A snooze of an earlier alert does not take its place.
  reason: Offsets and summer time change how an instant is written, and must not change when the phone rings.
  remedy: Subtract from the instant, not from the wall clock, and do not take 0 for "no reminder".

- id: reminders.compensation
  level: must
  statement: From remindAt until just before endAt, a reminder that is scheduled afresh fires 5 seconds from now.
  reason: The reminder was missed while the app was gone, and systems drop a notification whose time has passed.
  remedy: When remindAt <= now < endAt, schedule it for now plus 5 seconds.

- id: reminders.no-reminder-after-end
  level: must
  statement: From endAt on, no missed reminder is made up.
  reason: After a reinstall, every past event would ring.
  remedy: Give null when now >= endAt.

- id: reminders.open-ended
  level: must
  statement: An event whose endAt is null never ends, so its missed reminder is made up however late it is.
  reason: Nothing says that such an event is over until the user archives it.
  remedy: Skip the test of endAt when it is null, and do not put startAt or a default length in its place.

- id: reminders.rebuild
  level: must
  statement: Rebuilding, at start-up or after a reinstall, schedules each active event's reminder and no archived event's.
  reason: A reinstall loses every notification, and another device may have archived an event.
  remedy: Fetch the active events that have not ended, schedule those, and cancel the rest.

- id: reminders.cadence
  level: must
  statement: After a made-up reminder has fired, it repeats every ten minutes until the user acts or the event ends.
  reason: The user has already missed it once.
  remedy: When it fires, schedule the next for ten minutes later, unless that is at or after endAt.

- id: reminders.dedupe-key
  level: must
  statement: >-
    A notification's key is a hash of its eventId, its fire time in whole minutes since the epoch, and its mode.
    It depends on each of the three and on nothing else. Any hash will do.
  reason: The key is how a later run finds the notification that an earlier run scheduled.
  remedy: Round the fire time down to the minute, and use a hash that is the same in every process.

- id: reminders.upsert
  level: must
  statement: Scheduling a reminder replaces the one that was pending, so that no event rings twice in one cycle.
  reason: The app rebuilds its reminders at every start, and after every edit.
  remedy: Cancel the notification with the same key, and any for the event's old time, before creating one.

- id: reminders.compensate-once
  level: must
  statement: A missed reminder is made up at most once in a cycle, which lasts until its next repeat would be due.
  reason: Otherwise the alert returns 5 seconds after each start of the app.
  remedy: Store that the cycle has fired, and look there and at the pending notifications before compensating.

- id: reminders.rebuild-reads-outbox
  level: must
  statement: Rebuilding does not bring back an event whose archive is still in the outbox, nor cut a snooze short.
  reason: The back end still calls the event active until the outbox has reached it.
  remedy: Consult the outbox and the pending notifications as well as the back end's list.

- id: reminders.same-minute-aggregate
  level: must
  statement: >-
    Reminders that fire in the same minute of the clock form one alert, whose mode is aggregate and whose
    aggregateIds lists them all. A reminder that is alone in its minute has the mode single.
  reason: Alerts that open together hide one another.
  remedy: Group by the fire time rounded down to the minute, not by the distance between two times.

- id: reminders.no-needless-alert
  level: should
  statement: >-
    Nothing stays pending that the user has no use for: a reminder of an event that is over, a second making-up in the
    last ten minutes of an event, or repeats of an alert from before the event was moved.
  reason: Each of these rings at a time that the user did not choose.
  remedy: Remember the last cycle that fired, and go back to remindAt whenever that is still to come.
