- id: reminders.archived-is-grey
  level: must
  statement: An archived event is shown in a grey, and an active one in its own colour.
  reason: Grey is how the user sees, on any device, that the event was dismissed.
  remedy: Choose the colour from the status when drawing.

- id: reminders.archive-keeps-color
  level: should
  statement: Archiving changes an event's status, and leaves its metadata as it was, the colour included.
  reason: >-
    Showing grey does not call for a write. One is not forbidden, but an event that is restored has then lost its
    colour.
  remedy: Leave metadata.color alone, and choose grey when drawing.

- id: reminders.overlap-query
  level: should
  statement: >-
    The overlap query gives the active events with start_at <= window_end whose end_at is null or >= window_start.
    Both bounds are inclusive, and compare instants.
  reason: A query by start alone misses the events under way, which are the ones that need a reminder made up.
  remedy: Filter on the three conditions, and let a null end_at pass.

- id: reminders.server-drops-repeats
  level: should
  statement: A PATCH with an idempotency key that the item has seen changes nothing.
  reason: >-
    Looking for repeats on the device is not enough. A device that lost the reply sends its archive again,
    which would undo a restoring in between.
  remedy: >-
    Store each key with the change. Send the entry's opId as the key, since an actionExecutionId is the same on every
    device.
