- id: events.activity-shape
  level: must
  statement: >-
    An activity has a host, a type of timer, checkin, manual or outside_app, and local times. It has no title or text of
    its own. Its sync intent is the user's, and its mappings are written by sync alone, with canonical ids.
  reason: The host holds the content once, for all of its blocks, and each block is a remote event of its own.
  remedy: Send the editor's content to the host, and its times and calendars to the activity.

- id: events.activity-spares-host
  level: must
  statement: Creating, editing, merging or deleting an activity never changes its host, and never creates an event.
  reason: The user sees each block as a calendar entry of its own, and does not expect the task to go with it.
  remedy: Write only the activities table.

- id: events.activity-outlives-plan
  level: must
  statement: Editing a host, or clearing its time block, leaves its activities as they are, and they stay listed by their own times.
  reason: The host's block is what was planned, and the activities are what happened.
  remedy: Do not cascade from an event's fields to its activities.

- id: events.activity-merge
  level: must
  statement: >-
    Merging finished activities of one host leaves one, from the earliest start to the latest end, and the others are
    gone.
  reason: The user sees one block on the calendar where there were several.
  remedy: Extend one block or create a new one, and delete the rest in the same transaction.

- id: events.timer-has-host
  level: must
  statement: A timer never runs for an event that does not exist. Starting one is refused, or creates its host as an ordinary event.
  reason: An activity has no text of its own, so a block without a host could be neither shown nor synced.
  remedy: Save a draft before starting its timer, and give that event no time block.

- id: events.timer
  level: must
  statement: >-
    Starting the timer creates one timer activity at the present. Saving and stopping move the end of that same
    activity, and each run is an activity of its own.
  reason: Three sessions of work are three blocks on the calendar, and a crash must lose little of the last.
  remedy: Keep the running activity's id, and update only its endTime.
