# Each case starts at 08:00 in Shanghai, which is 00:00 UTC.
shared:
  - &sync {call: events.sync}
  - &no-writes {call: events.remote_writes, expect: []}
  - &log {call: events.remote_items, with: {containerId: log}}
  - &host
    - {call: events.create, with: {event: {id: h, title: Report, eventlog: Figures, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00, calendarIds: [work]}}}
    - *sync
    - {call: events.remote_items, with: {containerId: work}, save: planned}
    - {call: events.get, with: {id: h}, save: host}
    - {call: events.remote_writes}
  - &host-is-untouched
    - {call: events.remote_items, with: {containerId: work}, expect: !ref planned}
    - {call: events.search, expect: [!has {id: h, updatedAt: !ref host.updatedAt, externalId: !ref host.externalId}]}
  - &block {hostEventId: h, type: manual, calendarIds: [log]}
  - &blocks
    - *host
    - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-10 07:00:00, endTime: 2026-01-10 08:00:00}}, save: past}
    - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-10 07:30:00, endTime: 2026-01-10 08:00:01}}, save: current}
    - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-10 12:00:00, endTime: 2026-01-10 13:00:00}}, save: future}
    - *sync
  - &past {end: !has {dateTime: "2026-01-10T00:00:00.0000000"}}
  - &current {end: !has {dateTime: "2026-01-10T00:00:01.0000000"}}
  - &future {end: !has {dateTime: "2026-01-10T05:00:00.0000000"}}
  - &old-text {subject: Report, body: !has {content: Figures}}
  - &new-text {subject: Summary, body: !has {content: Totals}}

cases:
  - id: sync/timer-waits-for-its-stop
    clause: events.timer-is-not-synced
    description: a save and an edit of the host send nothing, and the stop sends one block
    steps:
      - {call: events.create, with: {event: {id: h, title: Draft}}}
      - {call: events.start_timer, with: {hostEventId: h, calendarIds: [log]}}
      - *sync
      - {call: clock.set, with: {now: 2026-01-10T00:10:00Z}}
      - {call: events.save_timer}
      - {call: events.update, with: {id: h, changes: {title: Report}}}
      - {call: events.rebuild_sync_queue, optional: true}
      - *sync
      - *no-writes
      - {call: clock.set, with: {now: 2026-01-10T00:25:00Z}}
      - {call: events.stop_timer}
      - *sync
      - {<<: *log, expect: [!has {subject: Report, start: !has {dateTime: "2026-01-10T00:00:00.0000000"}, end: !has {dateTime: "2026-01-10T00:25:00.0000000"}}]}

  - id: sync/each-block-is-an-item
    clause: events.activity-remote-blocks
    description: three blocks have their host's text, a mapping each, and do not come back as events
    steps:
      - *blocks
      - *sync
      - {<<: *log, expect: !unordered [!has {<<: [*past, *old-text]}, !has {<<: [*current, *old-text]}, !has {<<: [*future, *old-text]}]}
      - {call: events.list_activities, expect: [&mapped !has {externalMappings: [!has {provider: outlook, resource: calendar, calendarId: log, externalId: !matching 'outlook:calendar:.+'}]}, *mapped, *mapped]}
      - *host-is-untouched

  - id: sync/a-block-has-its-own-intent
    clause: events.activity-remote-blocks
    description: without calendars of its own, or as local-only, it is not sent where its host is
    steps:
      - *host
      - {call: events.create_activity, with: {activity: &hour {hostEventId: h, type: manual, startTime: 2026-01-10 07:00:00, endTime: 2026-01-10 08:00:00}}}
      - {call: events.create_activity, with: {activity: {<<: *hour, calendarIds: [log], syncMode: local-only}}}
      - *sync
      - *no-writes

  - id: sync/delete-and-merge-blocks
    clause: events.activity-remote-blocks
    description: the remote blocks follow, and the host's item stays
    steps:
      - *blocks
      - {call: events.delete_activity, with: {id: !ref current.id}}
      - *sync
      - {<<: *log, expect: !unordered [!has {<<: *past}, !has {<<: *future}]}
      - {call: events.merge_activities, with: {ids: [!ref future.id, !ref past.id]}}
      - *sync
      - {<<: *log, expect: [!has {<<: *future, start: !has {dateTime: "2026-01-09T23:00:00.0000000"}}]}
      - *host-is-untouched

  - id: sync/blocks-outlive-the-plan
    clause: events.activity-remote-blocks
    description: clearing the host's time leaves them, and they can still be edited
    steps:
      - *blocks
      - {call: events.set_time, with: {id: h, time: {}}}
      - {call: events.update_activity, with: {id: !ref future.id, changes: {endTime: 2026-01-10 14:00:00}}}
      - *sync
      - {<<: *log, expect: !unordered [!has {<<: *past}, !has {<<: *current}, !has {end: !has {dateTime: "2026-01-10T06:00:00.0000000"}}]}

  - id: sync/host-edit-spares-history
    clause: events.activity-history-stays
    description: the block that ends this second keeps its text, and the one with a second left does not
    steps:
      - *blocks
      - {call: events.update, with: {id: h, changes: {title: Summary, eventlog: Totals}}}
      - *sync
      - {<<: *log, expect: !unordered [!has {<<: [*past, *old-text]}, !has {<<: [*current, *new-text]}, !has {<<: [*future, *new-text]}]}
      - {call: events.rebuild_sync_queue, optional: true}
      - *sync
      - {<<: *log, expect: !includes [!has {<<: [*past, *old-text]}]}

  - id: sync/a-block-follows-its-calendars
    clause: events.activity-remote-blocks
    description: it has an item and a mapping in each, and loses both with the calendar
    steps:
      - *host
      - {call: events.create_activity, with: {activity: {<<: *hour, calendarIds: [log, home]}}, save: made}
      - *sync
      - {call: events.list_activities, expect: [!has {externalMappings: !unordered [!has {calendarId: log}, !has {calendarId: home}]}]}
      - {call: events.update_activity, with: {id: !ref made.id, changes: {calendarIds: [home], startTime: 2026-01-10 06:00:00}}}
      - *sync
      - {<<: *log, expect: []}
      - {call: events.remote_items, with: {containerId: home}, expect: [!has {start: !has {dateTime: "2026-01-09T22:00:00.0000000"}}]}
      - *host-is-untouched

  - id: sync/running-timer-takes-a-calendar
    clause: events.timer-is-not-synced
    description: a calendar that is chosen while it runs gets the block only after the stop
    steps:
      - *host
      - {call: events.start_timer, with: {hostEventId: h}, save: timer}
      - [{call: clock.set, with: {now: 2026-01-10T00:10:00Z}}, {call: events.save_timer}]
      - [{call: events.update_activity, with: {id: !ref timer.id, changes: {calendarIds: [log]}}}, *sync, *no-writes]
      - [{call: events.stop_timer}, *sync, {<<: *log, expect: [!has {subject: Report}]}]
      - *host-is-untouched

  - id: sync/a-block-becomes-history
    clause: events.activity-history-stays
    description: one that was in the future when it was sent keeps its text once it has ended
    steps:
      - [*blocks, {call: clock.set, with: {now: 2026-01-10T05:00:01Z}}]
      - [{call: events.update, with: {id: h, changes: {eventlog: Totals}}}, *sync]
      - {<<: *log, expect: [!has {<<: *old-text}, !has {<<: *old-text}, !has {<<: *old-text}]}
      - [{call: events.update_activity, with: {id: !ref past.id, changes: {startTime: 2026-01-10 06:00:00}}}, *sync]
      - {<<: *log, expect: !includes [!has {start: !has {dateTime: "2026-01-09T22:00:00.0000000"}}], should: {events.sync-keeps-remote-detail: !each [!has {<<: *old-text}]}}
