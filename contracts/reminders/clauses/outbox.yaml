- id: reminders.execution-id
  level: must
  statement: >-
    actionExecutionId is notificationId, actionId and fireTimeBucket, joined by "|". The bucket is the fire time in
    whole minutes since the epoch, rounded down. A notificationId is the same as a number and as text.
  reason: The system may hand one tap to the app twice, by two routes, and both must give the same key.
  remedy: Use floor(millisecondsSinceEpoch / 60000) of the time at which the alert fired, not of the tap.

- id: reminders.exactly-once
  level: must
  statement: >-
    An action takes effect once for each actionExecutionId and event. A repeat is acknowledged and does nothing,
    also after a restart, and an entry that is done is never carried out again.
  reason: A second snooze moves the reminder again, and a second archive undoes the user's restoring of the event.
  remedy: Look the id up before acting, and store it in the transaction that queues the action.

- id: reminders.archive-patches-status
  level: must
  statement: >-
    Replaying an archive entry sends PATCH /schedule-items/{item_id} with {"status": "archived"} and nothing else,
    and the event does not ring again.
  reason: Any other field in the request would overwrite an edit that was made while the phone was offline.
  remedy: Send the status alone, and cancel the event's notifications.

- id: reminders.snooze
  level: must
  statement: snooze10m moves the event's next reminder to ten minutes after the tap, and leaves its status alone.
  reason: The user asked for ten minutes from now, however long the alert had been waiting.
  remedy: Replace the pending notification with one at now plus ten minutes.

- id: reminders.outbox-persists
  level: must
  statement: The outbox survives a restart with its order, states, retry counts and waiting times.
  reason: The system ends a background app at any moment, often before the network is back.
  remedy: Write an action to local storage before anything else is done about it.

- id: reminders.replay-order
  level: must
  statement: Replay carries out the entries that are due one at a time, in the order in which they were queued.
  reason: The user's last word on an event must win. Times cannot give the order, because a phone's clock can go back.
  remedy: Number the entries as they are queued, and finish each before starting the next.

- id: reminders.failure-does-not-block
  level: must
  statement: An entry that fails, waits or is dead does not hold up the entries behind it.
  reason: One event that the back end refuses would otherwise stop every later action for hours.
  remedy: Record the failure in that entry, and go on to the next.

- id: reminders.ack-after-success
  level: must
  statement: An entry is acknowledged and done only when it has succeeded. A failed one stays pending, with lastError.
  reason: An acknowledged action is never tried again, so an early acknowledgement loses it.
  remedy: Mark the entry after the back end has answered with success.

- id: reminders.retry-backoff
  level: must
  statement: A retryCount of 0 to 7 waits 0, 1, 2, 4, 8, 16, 32 and 64 minutes.
  reason: Both platforms must retry alike, at once after a blip and ever less often during an outage.
  remedy: Wait 0 minutes at 0, and 2 to the power of (retryCount - 1) after that.

- id: reminders.retry-limit
  level: must
  statement: From a retryCount of 8 there is no further retry, and so no waiting time.
  reason: There are eight waiting times, for the counts 0 to 7. An action that still fails needs a person.
  remedy: Give null when retryCount is 8 or more.

- id: reminders.failed-entry-waits
  level: must
  statement: >-
    A failed entry's nextRetryAt is the time of the failure plus the wait for its retryCount, and it is not tried
    before then. Each failed retry adds one to retryCount; at 8 the entry is dead and is never tried again. The
    first attempt may or may not count as a retry.
  reason: An app that queues an action only after a first attempt has failed counts one less than one that queues it first.
  remedy: After a failure, store retryCount and nextRetryAt together, and replay only the pending entries that are due.

- id: reminders.aggregate-action
  level: must
  statement: An action on an aggregate alert makes one outbox entry for each member, and each is retried alone.
  reason: The back end archives one event a request, and a member that fails must not repeat or hold up the others.
  remedy: Queue an entry for every id in aggregateIds, in one transaction.
