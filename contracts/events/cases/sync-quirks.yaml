# Series, and what Graph is only reported to do. These need a fake Graph that has events.remote_quirks.
shared:
  - &sync {call: events.sync}
  - &at-10 {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
  - &at-12 {call: clock.set, with: {now: 2026-01-10T04:00:00Z}}
  - &at-14 {call: clock.set, with: {now: 2026-01-10T06:00:00Z}}
  - &recover {call: events.remote_fail, with: {requests: []}}
  - &get {call: events.get, with: {id: e}}
  - &work {call: events.remote_items, with: {containerId: work}}
  - &chores {call: events.remote_items, with: {containerId: chores}}
  - &create {call: events.create, with: {event: {id: e, title: Review, tags: [t], startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00, calendarIds: [work]}}}
  - &sent [*create, *sync, {<<: *work, save: items}, *at-10]
  - &edit-here {call: events.update, with: {id: e, changes: {title: Local}}}
  - &occurrence {type: occurrence, seriesMasterId: !ref items.0.id, subject: Review}
  - &master {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, type: seriesMaster}}}
  - &first {call: events.remote_put, with: {containerId: work, payload: {<<: *occurrence, id: first, start: {dateTime: "2026-01-11T01:00:00", timeZone: UTC}, end: {dateTime: "2026-01-11T02:00:00", timeZone: UTC}}}}
  - &second {call: events.remote_put, with: {containerId: work, payload: {<<: *occurrence, id: second, start: {dateTime: "2026-01-18T01:00:00", timeZone: UTC}, end: {dateTime: "2026-01-18T02:00:00", timeZone: UTC}}}}
  - &series-is-whole {<<: *work, expect: !includes [!has {id: !ref items.0.id, subject: Review}, !has {id: second, subject: Review}]}
  - &deleted-events-answer {call: events.remote_quirks, with: {quirks: [deleted-events-answer]}}
  - &quirks {only_with: [events.remote_quirks]}

cases:
  - <<: *quirks
    id: sync/series-outlives-one-deletion
    clause: events.sync-spares-series
    description: the event is deleted before any round has shown that its item is now a series
    steps: [*sent, *master, *first, *second, {call: events.delete, with: {id: e}}, *sync, *at-12, *sync, *series-is-whole]

  - <<: *quirks
    id: sync/series-takes-no-edit
    clause: events.sync-spares-series
    description: the event's own date was taken from the series, so only the master is left to it
    steps: [*sent, *master, *second, *at-12, *edit-here, *sync, *at-14, *sync, *series-is-whole]

  - <<: *quirks
    id: sync/first-date-shows-once
    clause: events.sync-shows-series-once
    description: two occurrences are two events, and one of them has the tag
    steps:
      - [*sent, *master, *first, *second, *sync, *at-12, *sync, *at-14, *sync]
      - {call: events.search, expect: !unordered [!has {startTime: 2026-01-11 09:00:00, tags: [t]}, !has {startTime: 2026-01-18 09:00:00}]}

  - <<: *quirks
    id: sync/deadline-that-is-not-taken
    clause: events.sync-checks-answers
    description: the event either shows the gap or returns to the task's deadline, and one more task is made at most
    steps:
      - {call: events.remote_quirks, with: {quirks: [recurring-tasks-split]}}
      - {call: events.create, with: {event: {id: e, title: Report, checkType: once, todoListIds: [chores], dueDateTime: 2026-01-16 17:30:00}}}
      - [*sync, {<<: *chores, save: items}]
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, recurrence: {pattern: {type: daily, interval: 1}}}}}
      - [*at-10, {call: events.update, with: {id: e, changes: {dueDateTime: 2026-01-20 09:00:00}}}, *sync]
      - &honest {<<: *get, expect: !one-of [!has {syncStatus: !none-of [synced]}, !has {syncStatus: !absent }, !has {dueDateTime: !matching '2026-01-16 .*'}]}
      - [*at-12, *sync, *at-14, *sync, *honest]
      - {<<: *chores, expect: !one-of [[!any ], [!any , !any ]]}

  - <<: *quirks
    id: sync/deleted-item-that-still-answers
    clause: events.sync-deletes-after-two-rounds
    description: two listings lack it, although it can be fetched from Deleted Items
    steps:
      - [*deleted-events-answer, *sent, {call: events.remote_delete, with: {id: !ref items.0.id}}]
      - [*sync, {call: events.search, expect: [!has {id: e}]}]
      - [*at-12, *sync, {call: events.search, expect: []}]

  - <<: *quirks
    id: sync/second-deletion-is-refused
    clause: events.sync-tombstone
    description: an item that lies in Deleted Items already counts as deleted, although a DELETE gets 403
    steps:
      - [*deleted-events-answer, *sent, {call: events.remote_delete, with: {id: !ref items.0.id}}]
      - [{call: events.delete, with: {id: e}}, *sync, *at-12, *sync, *at-14, *sync]
      - {call: events.get, with: {id: e, includeDeleted: true}, expect: !has {externalMappings: !one-of [!absent , []]}}

  - <<: *quirks
    id: sync/changed-retry-is-refused
    clause: events.sync-creates-once
    description: a retry with an edited body gets 400, and still ends as one item with the edit
    steps:
      - {call: events.remote_quirks, with: {quirks: [changed-retries-fail]}}
      - [{call: events.remote_fail, with: {requests: [create, list], status: 504, applied: true}}, *create, *sync]
      - [*at-10, *edit-here, {call: events.remote_fail, with: {requests: [list]}}, *sync]
      - [*recover, *at-12, *sync, *at-14, *sync]
      - [{<<: *work, expect: [!has {subject: Local}]}, {call: events.search, expect: [!has {id: e, syncStatus: synced}]}]
