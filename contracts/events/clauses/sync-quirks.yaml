- id: events.sync-spares-series
  level: must
  statement: An edit or a deletion of one event never reaches the master of a series, even if the event names it.
  reason: >-
    An item keeps its id when it is made recurring in Outlook. Deleting that id cancels every occurrence for everyone.
  remedy: Fetch the item before each write, and write nothing if its type is seriesMaster.

- id: events.sync-shows-series-once
  level: should
  statement: An event whose item becomes a series goes on as the occurrence of its day, and keeps its local fields.
  reason: A calendar lists the occurrences under new ids, so the first date would otherwise show twice.
  remedy: Match an unknown occurrence by its seriesMasterId and its day before importing it.

- id: events.sync-checks-answers
  level: must
  statement: >-
    An event is not shown as synced while it holds a value that the remote item did not take. The write is not
    repeated in each round.
  reason: To Do can answer a new deadline for a recurring task with success, leave the task as it is, and make another.
  remedy: Compare the answer with what was sent, and keep a difference as an error until the field is edited again.
