# What sync does with imported stores, lost answers, several copies and meetings' people.
# Each case starts at 08:00 in Shanghai, which is 00:00 UTC.
shared:
  - &sync {call: events.sync}
  - &at-10 {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
  - &at-12 {call: clock.set, with: {now: 2026-01-10T04:00:00Z}}
  - &at-14 {call: clock.set, with: {now: 2026-01-10T06:00:00Z}}
  - &recover {call: events.remote_fail, with: {requests: []}}
  - &get {call: events.get, with: {id: e}}
  - &work {call: events.remote_items, with: {containerId: work}}
  - &home {call: events.remote_items, with: {containerId: home}}
  - &chores {call: events.remote_items, with: {containerId: chores}}
  - &no-writes {call: events.remote_writes, expect: []}
  - &event {id: e, title: Review, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00, calendarIds: [work]}
  - &task {id: e, title: Report, checkType: once, todoListIds: [chores]}
  - &item {id: A, subject: Review, start: {dateTime: "2026-01-11T01:00:00", timeZone: UTC}, end: {dateTime: "2026-01-11T02:00:00", timeZone: UTC}}
  - &put {call: events.remote_put, with: {containerId: work, payload: *item}}
  - &sent [{call: events.create, with: {event: *event}}, *sync, {<<: *work, save: items}, {call: events.remote_writes}]
  - &edit-here {call: events.update, with: {id: e, changes: {title: Local}}}
  - &restored {<<: *event, source: local:event_edit}

cases:
  - id: sync/stored-id-is-matched
    clause: events.sync-imports
    description: an item that a stored event names is that event, in both directions
    steps:
      - *put
      - {call: events.create, with: {event: {<<: *restored, externalId: outlook:calendar:A}, writer: repair}}
      - {call: events.rebuild_sync_queue, optional: true}
      - *sync
      - {call: events.search, expect: [!has {id: e, externalId: outlook:calendar:A, calendarIds: [work]}]}
      - *at-10
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {id: A, subject: Local}]}
      - *at-12
      - {call: events.remote_put, with: {containerId: work, payload: {id: A, subject: Remote}}}
      - *sync
      - {call: events.search, expect: [!has {title: !has {simpleTitle: Remote}}]}

  - id: sync/stored-mappings-are-matched
    clause: events.sync-mappings
    description: an edit of a stored event reaches the item of each mapping, and makes no other
    steps:
      - *put
      - {call: events.remote_put, with: {containerId: home, payload: {<<: *item, id: B}}}
      - call: events.create
        with:
          writer: repair
          event:
            <<: *restored
            calendarIds: [work, home]
            externalId: outlook:calendar:B
            externalMappings: [{calendarId: work, remoteEventId: A, scope: plan}, {calendarId: home, remoteEventId: B}]
      - *at-10
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {id: A, subject: Local}]}
      - {<<: *home, expect: [!has {id: B, subject: Local}]}
      - call: events.search
        expect: [!has {externalId: outlook:calendar:B, externalMappings: !unordered [!has {remoteEventId: A, scope: plan}, !has {remoteEventId: B}]}]

  - id: sync/stored-task-is-matched
    clause: events.sync-imports
    description: a task that a stored event names is not made or imported again
    steps:
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Report}}}
      - {call: events.create, with: {event: {<<: *task, source: outlook:todo, externalId: outlook:todo:T}, writer: repair}}
      - *at-10
      - *edit-here
      - *sync
      - {<<: *chores, expect: [!has {id: T, title: Local}]}
      - {call: events.search, expect: [!has {id: e}]}

  - id: sync/stored-tombstone-stays
    clause: events.sync-tombstone
    description: the item of an event that was stored as deleted is not imported
    steps:
      - *put
      - {call: events.create, with: {event: {<<: *restored, externalId: outlook:calendar:A, deletedAt: 2026-01-09 08:00:00}, writer: repair}}
      - {call: events.rebuild_sync_queue, optional: true}
      - *sync
      - {call: events.search, expect: []}

  - id: sync/stored-deletion-is-sent
    clause: events.sync-queue
    description: a deletion that was still pending is sent once the queue is derived again
    steps:
      - *put
      - {call: events.create, with: {event: {<<: *restored, externalId: outlook:calendar:A, deletedAt: 2026-01-09 08:00:00, syncStatus: pending}, writer: repair}}
      - {call: events.rebuild_sync_queue}
      - *sync
      - {<<: *work, expect: []}

  - id: sync/lost-answer-of-a-task
    clause: events.sync-recovers-lost-answers
    description: a task has no transaction id, and is still made once and told from its neighbour
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 504, applied: true}}
      - {call: events.create, with: {event: *task}}
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Other}}}
      - *sync
      - *recover
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: U, title: Another}}}
      - *at-10
      - *sync
      - {<<: *chores, expect: [!has {id: T}, !has {title: Report}, !has {id: U}], save: items}
      - {<<: *get, expect: !has {syncStatus: synced, externalId: !join ["outlook:todo:", !ref items.1.id]}}
      - {call: events.search, expect: [!any , !any , !any ]}

  - id: sync/failed-task-takes-no-stranger
    clause: events.sync-queue
    description: a task that was never made is not mistaken for another that appears meanwhile
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 504}}
      - {call: events.create, with: {event: *task}}
      - *sync
      - *recover
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Other}}}
      - *at-10
      - *sync
      - {<<: *chores, expect: !unordered [!has {id: T, title: Other}, !has {title: Report}]}

  - id: sync/edit-after-a-lost-answer
    clause: events.sync-creates-once
    description: the one item ends with the edit that was made meanwhile
    steps:
      - {call: events.remote_fail, with: {requests: [create, list], status: 504, applied: true}}
      - {call: events.create, with: {event: *event}}
      - *sync
      - *at-10
      - *edit-here
      - *sync
      - *recover
      - *at-14
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}
      - {call: events.search, expect: [!has {title: !has {simpleTitle: Local}}]}

  - id: sync/revert-after-a-lost-answer
    clause: events.sync-recovers-lost-answers
    description: the title and the deadline that reached To Do unseen do not come back
    steps:
      - {call: events.create, with: {event: {<<: *task, dueDateTime: 2026-01-16 17:30:00}}}
      - *sync
      - {call: events.remote_fail, with: {requests: [update], status: 504, applied: true}}
      - *at-10
      - {call: events.update, with: {id: e, changes: {title: Local, dueDateTime: 2026-01-20 09:00:00}}}
      - *sync
      - *recover
      - *at-12
      - {call: events.update, with: {id: e, changes: {title: Report, dueDateTime: 2026-01-16 17:30:00}}}
      - *at-14
      - *sync
      - {<<: *chores, expect: [!has {title: Report, dueDateTime: !has {dateTime: "2026-01-15T16:00:00.0000000"}}]}
      - {<<: *get, expect: !has {title: !has {simpleTitle: Report}, dueDateTime: 2026-01-16 17:30:00, syncStatus: synced}}

  - id: sync/refused-event-is-sent-after-an-edit
    clause: events.sync-queue
    description: an edit gives it a new chance
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 400}}
      - {call: events.create, with: {event: *event}}
      - {call: events.sync_queue, should: {events.sync-bookkeeping: [!has {ownerKind: event, ownerId: e, status: pending, attempts: 0, updatedAt: 2026-01-10 08:00:00}]}, optional: true}
      - *sync
      - {call: events.sync_queue, should: {events.sync-bookkeeping: [!has {status: !one-of [failed, dead], attempts: 1}]}, optional: true}
      - *recover
      - *at-10
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}

  - id: sync/failed-edit-is-retried
    clause: events.sync-queue
    description: an edit that fails is not shown as synced, and arrives later
    steps:
      - *sent
      - {call: events.remote_fail, with: {requests: [update]}}
      - *at-10
      - *edit-here
      - *sync
      - {<<: *get, expect: !has {syncStatus: !one-of [pending, error]}}
      - {call: events.sync_queue, should: {events.sync-bookkeeping: [!has {status: !one-of [pending, failed], attempts: 1}]}, optional: true}
      - *recover
      - *at-12
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}

  - id: sync/one-copy-is-deleted-remotely
    clause: events.sync-deletes-after-two-rounds
    description: an event that still has an item in another calendar keeps that one, or goes whole
    steps:
      - {call: events.create, with: {event: {<<: *event, calendarIds: [work, home]}}}
      - *sync
      - {<<: *work, save: items}
      - {call: events.remote_delete, with: {id: !ref items.0.id}}
      - *at-10
      - *sync
      - *sync
      - *sync
      - {<<: *work, expect: []}
      - {call: events.search, expect: !one-of [[], [!has {calendarIds: [home], externalMappings: [!has {calendarId: home}]}]]}

  - id: sync/deleted-task
    clause: events.sync-deletes-after-two-rounds
    description: a task has no window, so its absence always counts
    steps:
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Report}}}
      - *sync
      - {call: events.remote_delete, with: {id: T}}
      - *sync
      - {call: events.search, expect: [!any ]}
      - *sync
      - {call: events.search, expect: []}

  - id: sync/remote-context-arrives
    clause: events.sync-imports
    description: a new body, reminder, organizer and attendee reach the event, and so does their removal
    steps:
      - *put
      - *sync
      - *at-10
      - call: events.remote_put
        with:
          containerId: work
          payload:
            id: A
            body: {contentType: text, content: Agenda}
            isReminderOn: true
            reminderMinutesBeforeStart: 0
            organizer: {emailAddress: {name: Wu, address: wu@example.com}}
            attendees: [{emailAddress: {name: Li, address: li@example.com}}]
      - *sync
      - {call: events.search, expect: [!has {description: !signed Agenda, reminder: !one-of [!absent , 0], organizer: !one-of [!absent , !has {email: wu@example.com}], attendees: [!has {email: li@example.com}]}]}
      - *at-12
      - {call: events.remote_put, with: {containerId: work, payload: {id: A, attendees: [], isAllDay: true, start: {dateTime: "2026-01-12T00:00:00", timeZone: UTC}, end: {dateTime: "2026-01-13T00:00:00", timeZone: UTC}}}}
      - *sync
      - {call: events.search, expect: [!has {attendees: !absent , isAllDay: true, startTime: 2026-01-12 00:00:00}]}
      - *no-writes

  - id: sync/people-of-a-received-meeting
    clause: events.sync-sends-changes
    description: an attendee who is added to a meeting from Outlook reaches that meeting
    steps:
      - *put
      - *sync
      - {call: events.search, save: found}
      - *at-10
      - {call: events.update, with: {id: !ref found.0.id, changes: {attendees: [{email: li@example.com}], calendarIds: [work]}}}
      - *sync
      - {<<: *work, expect: [!has {attendees: [!has {emailAddress: !has {address: li@example.com}}]}]}

  - id: sync/calendar-is-chosen-again
    clause: events.sync-spares-remote
    description: a meeting that left its calendar and comes back is the same item
    steps:
      - *put
      - *sync
      - {call: events.search, save: found}
      - {call: events.update, with: {id: !ref found.0.id, changes: {calendarIds: []}, intent: user_clear}}
      - *sync
      - *at-10
      - {call: events.update, with: {id: !ref found.0.id, changes: {calendarIds: [work], title: Local}}}
      - *sync
      - {<<: *work, expect: !includes [!has {subject: Local}]}
      - {call: events.search, expect: [!has {externalId: !matching 'outlook:calendar:.+', externalMappings: !one-of [!absent , [!has {calendarId: work}]]}]}

  - id: sync/local-only-leaves-its-item
    clause: events.sync-follows-intent
    description: an event that turns local-only sends no more edits
    steps:
      - *sent
      - {call: events.update, with: {id: e, changes: {syncMode: local-only}}}
      - {call: events.update, with: {id: e, changes: {reminder: 5}}}
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, subject: Remote}}}
      - *sync
      - {<<: *get, should: {events.one-way-modes: !has {title: !has {simpleTitle: Review}}}}
      - *no-writes

  - id: sync/task-text-goes-both-ways
    clause: events.sync-sends-changes
    description: a task's body arrives, and an edit of it is sent
    steps:
      - {call: events.create, with: {event: *task}}
      - *sync
      - {<<: *chores, save: items}
      - *at-10
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, body: {contentType: text, content: Figures}}}}
      - *sync
      - {<<: *get, expect: !has {description: !signed Figures}}
      - *at-12
      - {call: events.update, with: {id: e, changes: {description: Totals}}}
      - *sync
      - {<<: *chores, expect: [!has {body: !has {content: Totals}}]}

  - id: sync/each-text-of-a-host-reaches-its-block
    clause: events.activity-history-stays
    description: the title alone, and the description alone, each reach a future block
    steps:
      - {call: events.create, with: {event: {id: e, title: Report}}}
      - {call: events.create_activity, with: {activity: {hostEventId: e, type: manual, calendarIds: [work], startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}}}
      - {call: events.create_activity, with: {activity: {hostEventId: e, type: manual, calendarIds: [home], syncMode: receive-only, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}}}
      - *sync
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}
      - {call: events.update, with: {id: e, changes: {description: Totals}}}
      - *sync
      - {<<: *work, expect: [!has {body: !has {content: Totals}}]}
      - {<<: *home, expect: []}

  - id: sync/stored-id-without-a-calendar
    clause: events.sync-imports
    description: an event that names its item and no calendar still takes that item's edits
    steps:
      - *put
      - {call: events.create, with: {event: {<<: *event, calendarIds: null, source: outlook:calendar, externalId: outlook:calendar:A}, writer: repair}}
      - *sync
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: A, subject: Remote}}}
      - *sync
      - {call: events.search, expect: [!has {id: e, title: !has {simpleTitle: Remote}, calendarIds: !one-of [!absent , [work]]}]}
      - {<<: *work, expect: [!has {id: A}]}

  - id: sync/send-only-outlives-its-item
    clause: events.one-way-modes
    description: an edit of a send-only event whose item is gone ends as one item at most, and no error
    steps:
      - {call: events.create, with: {event: {<<: *event, syncMode: send-only}}}
      - *sync
      - {<<: *work, save: items}
      - {call: events.remote_delete, with: {id: !ref items.0.id}}
      - *at-10
      - *edit-here
      - *sync
      - *sync
      - {<<: *work, expect: !one-of [[], [!has {subject: Local}]]}
      - {<<: *get, expect: !has {title: !has {simpleTitle: Local}}}

  - id: sync/two-events-keep-their-items
    clause: events.sync-mappings
    description: an edit or a deletion of one event leaves the other's item alone
    steps:
      - *sent
      - {call: events.create, with: {event: {<<: *event, id: f, title: Other}}}
      - *sync
      - *at-10
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {subject: Local}, !has {subject: Other}]}
      - {call: events.delete, with: {id: e}}
      - [*sync, *sync, *sync]
      - {<<: *work, expect: [!has {subject: Other}]}
      - {call: events.search, expect: [!has {id: f, syncStatus: synced}]}

  - id: sync/untitled-host-lends-its-text
    clause: events.activity-remote-blocks
    description: a block's subject is its host's sync title, even where that is a stand-in
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: Reading list, description: Other text}}, save: host}
      - {call: events.sync_title, with: {event: !ref host}, save: subject}
      - {call: events.create_activity, with: {activity: {hostEventId: e, type: manual, calendarIds: [work], startTime: 2026-01-09 09:00:00, endTime: 2026-01-09 10:00:00}}}
      - *sync
      - {<<: *work, expect: [!has {subject: !ref subject}]}
