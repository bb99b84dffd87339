# Each case starts at 08:00 in Shanghai, which is 00:00 UTC.
shared:
  - &sync {call: events.sync}
  - &at-10 {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
  - &at-12 {call: clock.set, with: {now: 2026-01-10T04:00:00Z}}
  - &at-14 {call: clock.set, with: {now: 2026-01-10T06:00:00Z}}
  - &recover {call: events.remote_fail, with: {requests: []}}
  - &forget-writes {call: events.remote_writes}
  - &no-writes {call: events.remote_writes, expect: []}
  - &get {call: events.get, with: {id: e}}
  - &work {call: events.remote_items, with: {containerId: work}}
  - &home {call: events.remote_items, with: {containerId: home}}
  - &chores {call: events.remote_items, with: {containerId: chores}}
  - &block {startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}
  - &event {id: e, title: Review, <<: *block, calendarIds: [work]}
  - &task {id: e, title: Report, checkType: once, todoListIds: [chores], dueDateTime: 2026-01-16 17:30:00}
  - &create {call: events.create, with: {event: *event}}
  - &sent [*create, *sync, {<<: *work, save: items}, *forget-writes]
  - &sent-twice [{call: events.create, with: {event: {<<: *event, calendarIds: [work, home]}}}, *sync, {<<: *work, save: items}, {<<: *home, save: others}]
  - &task-sent [{call: events.create, with: {event: *task}}, *sync, {<<: *chores, save: items}, *forget-writes]
  - &item {id: AAMk-1=, subject: Meeting, start: {dateTime: "2026-01-11T01:00:00", timeZone: UTC}, end: {dateTime: "2026-01-11T02:00:00", timeZone: UTC}}
  - &put {call: events.remote_put, with: {containerId: work, payload: *item}}
  - &received [*put, *sync, {call: events.search, save: found}]
  - &get-received {call: events.get, with: {id: !ref found.0.id}, expect: !has {deletedAt: !one-of [!absent , null]}}
  - &drop {call: events.remote_delete, with: {id: AAMk-1=}}
  - &edit-here {call: events.update, with: {id: e, changes: {title: Local}}}
  - &edit-there {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, subject: Remote}}}
  - &titled-local !has {title: !has {simpleTitle: Local}}
  - &titled-remote !has {title: !has {simpleTitle: Remote}}
  - &no-mappings !one-of [!absent , []]

cases:
  - id: sync/pending-then-synced
    clause: events.sync-follows-intent
    description: choosing a calendar queues the event, and a round sends it without editing it
    steps:
      - {call: events.create, with: {event: {id: e, title: Review, <<: *block}}}
      - *sync
      - *no-writes
      - {<<: *get, expect: !has {syncStatus: !one-of [!absent , local-only]}}
      - {call: events.update, with: {id: e, changes: {calendarIds: [work]}}}
      - {<<: *get, expect: !has {syncStatus: pending}}
      - *at-10
      - *sync
      - {<<: *work, expect: [!has {subject: Review, start: !has {dateTime: "2026-01-11T01:00:00.0000000"}}], save: items}
      - {<<: *get, expect: !has {syncStatus: synced, updatedAt: 2026-01-10 08:00:00, source: local:event_edit, externalId: !join ["outlook:calendar:", !ref items.0.id]}, should: {events.sync-bookkeeping: !has {lastSyncTime: 2026-01-10 10:00:00}}}
      - *edit-here
      - {<<: *get, expect: !has {syncStatus: pending}}

  - id: sync/no-route-no-request
    clause: events.sync-follows-intent
    description: half a time block, a closed mode and a deletion before the round all send nothing
    steps:
      - {call: events.create, with: {event: {id: half, startTime: 2026-01-11 09:00:00, calendarIds: [work]}}}
      - {call: events.create, with: {event: {<<: *event, id: a, syncMode: receive-only}}}
      - {call: events.create, with: {event: {<<: *task, id: b, syncMode: local-only}}}
      - {call: events.search, should: {events.sync-bookkeeping: !each [!has {syncStatus: !one-of [!absent , local-only]}]}, optional: true}
      - *sync
      - *no-writes
      - *create
      - {call: events.delete, with: {id: e}}
      - *sync
      - {<<: *work, expect: []}

  - id: sync/two-routes
    clause: events.sync-follows-intent
    description: a task with a time block reaches To Do, and stays one event
    steps:
      - {call: events.create, with: {event: {<<: [*task, *event]}}}
      - *sync
      - *sync
      - {<<: *chores, expect: [!has {title: Report}]}
      - {<<: *work, expect: !one-of [[], [!has {subject: Report}]]}
      - {call: events.search, expect: [!has {id: e, syncStatus: synced}]}

  - id: sync/send-only-receives-nothing
    clause: events.one-way-modes
    description: neither a remote edit nor a remote deletion reaches it
    steps:
      - {call: events.create, with: {event: {<<: *event, syncMode: send-only}}}
      - *sync
      - {<<: *work, save: items}
      - *at-10
      - *edit-there
      - *sync
      - {call: events.remote_delete, with: {id: !ref items.0.id}}
      - *sync
      - *sync
      - {call: events.search, expect: [!has {title: !has {simpleTitle: Review}}]}

  - id: sync/edits-reach-the-item
    clause: events.sync-sends-changes
    description: text, time and context are set and then cleared, on the same item
    steps:
      - *sent
      - *at-10
      - {call: events.update, with: {id: e, changes: {title: Local, eventlog: Agenda, location: Room 4, reminder: 0, attendees: [{email: li@example.com}]}}}
      - {call: events.set_time, with: {id: e, time: {startTime: 2026-01-12 00:00:00, endTime: 2026-01-12 23:59:59, isAllDay: true}}}
      - *sync
      - {<<: *work, expect: [!has {id: !ref items.0.id, subject: Local, body: !has {content: Agenda}, location: !has {displayName: Room 4}, isReminderOn: true, reminderMinutesBeforeStart: 0, attendees: [!any ], isAllDay: true, end: !has {dateTime: "2026-01-13T00:00:00.0000000"}}]}
      - *at-12
      - {call: events.update, with: {id: e, changes: {eventlog: null, location: null, reminder: null, attendees: []}, intent: user_clear}}
      - {call: events.set_time, with: {id: e, time: *block}}
      - *sync
      - {<<: *work, expect: [!has {body: !has {content: ""}, location: !one-of [!absent , !has {displayName: ""}], attendees: [], isAllDay: false}], should: {events.sync-bookkeeping: [!has {isReminderOn: false}]}}

  - id: sync/task-edits-reach-the-task
    clause: events.sync-sends-changes
    description: it is ticked, then unticked and its deadline removed
    steps:
      - *task-sent
      - *at-10
      - {call: events.update, with: {id: e, changes: {isCompleted: true, dueDateTime: 2026-01-20 09:00:00}}}
      - *sync
      - {<<: *chores, expect: [!has {id: !ref items.0.id, status: completed, dueDateTime: !has {dateTime: "2026-01-19T16:00:00.0000000"}}]}
      - *at-12
      - {call: events.update, with: {id: e, changes: {isCompleted: false, dueDateTime: null}}}
      - *sync
      - {<<: *chores, expect: [!has {status: notStarted, dueDateTime: !absent }]}

  - id: sync/local-fields-send-nothing
    clause: events.sync-sends-changes
    description: tags and a parent cause no request
    steps:
      - *sent
      - *at-10
      - {call: events.create, with: {event: {id: p}}}
      - {call: events.update, with: {id: e, changes: {tags: [t], parentEventId: p}, writer: plan}}
      - *sync
      - *no-writes

  - id: sync/failure-is-retried
    clause: events.sync-queue
    description: after throttling, the event is sent as it then is
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 429}}
      - *create
      - *sync
      - {<<: *get, expect: !has {syncStatus: !one-of [pending, error], externalId: !absent }}
      - {call: events.sync_queue, should: {events.sync-bookkeeping: [!has {ownerId: e}]}, optional: true}
      - *at-10
      - *edit-here
      - *sync
      - *recover
      - *at-12
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}
      - {<<: *get, expect: !has {syncStatus: synced}}
      - {call: events.sync_queue, expect: [], optional: true}

  - id: sync/a-refusal-holds-up-nothing
    clause: events.sync-queue
    description: the event in the other calendar is sent
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 403, containerId: work}}
      - *create
      - {call: events.create, with: {event: {<<: *event, id: other, calendarIds: [home]}}}
      - *sync
      - {<<: *home, expect: [!any ]}
      - {<<: *get, expect: !has {syncStatus: !one-of [pending, error]}, should: {events.sync-bookkeeping: !has {syncStatus: error}}}

  - id: sync/queue-is-derived
    clause: events.sync-queue
    description: a rebuilt queue sends the unsent edit, and nothing twice
    steps:
      - *sent
      - *at-10
      - *edit-here
      - {call: events.rebuild_sync_queue}
      - *sync
      - {call: events.rebuild_sync_queue}
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}

  - id: sync/lost-answer
    clause: events.sync-creates-once
    description: the item that was made is recognised, and not imported
    steps:
      - {call: events.remote_fail, with: {requests: [create], status: 504, applied: true}}
      - *create
      - *sync
      - *recover
      - *at-10
      - *sync
      - {<<: *work, expect: [!any ]}
      - {call: events.search, expect: [!has {id: e, syncStatus: synced}]}

  - id: sync/lost-answer-and-no-listing
    clause: events.sync-creates-once
    description: the repeated request makes no second item
    steps:
      - {call: events.remote_fail, with: {requests: [create, list], status: 504, applied: true}}
      - *create
      - *sync
      - *at-10
      - *sync
      - *recover
      - *at-14
      - *sync
      - {<<: *work, expect: [!any ]}
      - {call: events.search, expect: [!has {id: e}]}

  - id: sync/import-and-follow
    clause: events.sync-imports
    description: a meeting arrives once, and its edit has the remote time of change
    steps:
      - *received
      - {<<: *get-received, expect: !has {<<: *block, source: outlook:calendar, externalId: outlook:calendar:AAMk-1=, calendarIds: !one-of [[work], !absent ], syncStatus: synced}}
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: AAMk-1=, subject: Remote, location: {displayName: Room 4}, end: {dateTime: "2026-01-11T11:00:00", timeZone: China Standard Time}}}}
      - *at-12
      - *sync
      - {call: events.search, expect: [!has {id: !ref found.0.id, title: !has {simpleTitle: Remote}, location: !has {displayName: Room 4}, endTime: 2026-01-11 11:00:00, updatedAt: 2026-01-10 10:00:00, lastSyncTime: 2026-01-10 12:00:00}]}
      - {call: events.remote_put, with: {containerId: work, payload: {id: AAMk-1=, location: {displayName: ""}}}}
      - *sync
      - {<<: *get-received, expect: !has {location: !absent }}
      - *no-writes

  - id: sync/occurrences
    clause: events.sync-imports
    description: two of one series, whose ids differ only in case, are two events
    steps:
      - {call: events.remote_put, with: {containerId: work, payload: {<<: *item, id: AAMk-a, type: occurrence, seriesMasterId: S}}}
      - {call: events.remote_put, with: {containerId: work, payload: {<<: *item, id: AAMk-A, type: exception, seriesMasterId: S}}}
      - *sync
      - {call: events.search, expect: !unordered [!has {externalId: outlook:calendar:AAMk-a}, !has {externalId: outlook:calendar:AAMk-A}]}

  - id: sync/import-a-task
    clause: events.sync-imports
    description: it arrives open, and is completed remotely
    steps:
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Report}}}
      - *sync
      - *at-10
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, status: completed}}}
      - *sync
      - {call: events.search, expect: [!has {source: outlook:todo, externalId: outlook:todo:T, checkType: once, todoListIds: [chores], isCompleted: true}]}

  - id: sync/merge-keeps-local-fields
    clause: events.sync-protects-local-fields
    description: a remote edit changes the title and the description, and nothing of the user's own
    steps:
      - {call: events.create, with: {event: {id: p}}}
      - {call: events.create, with: {event: {<<: *event, tags: [t], parentEventId: p, position: 3, eventlog: Notes, checkType: recurring, checked: [2026-01-09 08:00:00], syncMode: bidirectional, dueDateTime: 2026-01-12 09:00:00}, writer: library}}
      - [{call: events.link, with: {from: e, to: p}}, {call: events.link, with: {from: p, to: e}}]
      - *sync
      - {<<: *work, save: items}
      - {<<: *get, save: before}
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, subject: Remote, body: {contentType: text, content: Agenda}, categories: [Red]}}}
      - *sync
      - {<<: *get, expect: !has {title: !has {simpleTitle: Remote}, source: local:library, tags: [t], parentEventId: p, position: 3, linkedEventIds: [p], backlinks: [p], checked: [2026-01-09 08:00:00], calendarIds: [work], syncMode: bidirectional, eventlog: !ref before.eventlog, checkType: recurring, dueDateTime: 2026-01-12 09:00:00}}
      - {call: events.list_shelf, with: {shelf: library}, expect: [!has {eventId: e}], optional: true}

  - id: sync/stand-ins-are-not-stored
    clause: events.sync-echo
    description: an untitled note stays without title and time, also after a remote edit of something else
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: Reading list, calendarIds: [work]}, writer: library}}
      - *sync
      - {<<: *work, expect: [!has {end: !has {dateTime: "2026-01-10T01:00:00.0000000"}}], save: items}
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, location: {displayName: Room 4}}}}
      - *sync
      - {<<: *get, expect: !has {location: !has {displayName: Room 4}, title: !absent , startTime: !absent , endTime: !absent }}

  - id: sync/deadline-keeps-its-hour
    clause: events.sync-echo
    description: on the same day it stays, and on another day it follows
    steps:
      - *task-sent
      - *at-10
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, title: Remote}}}
      - *sync
      - {<<: *get, expect: !has {title: !has {simpleTitle: Remote}, dueDateTime: 2026-01-16 17:30:00}}
      - *at-12
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, dueDateTime: {dateTime: "2026-01-16T00:00:00", timeZone: UTC}}}}
      - *sync
      - {<<: *get, expect: !has {dueDateTime: 2026-01-16 17:30:00}}
      - *at-14
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, dueDateTime: {dateTime: "2026-01-17T00:00:00", timeZone: Asia/Shanghai}}}}
      - *sync
      - {<<: *get, expect: !has {dueDateTime: !matching '2026-01-17 .*'}}

  - id: sync/settles
    clause: events.sync-echo
    description: later rounds write nothing, and leave updatedAt and the rich title alone
    steps:
      - {call: events.create, with: {event: {<<: *event, title: '[{"type":"paragraph","children":[{"text":"Review","bold":true}]}]', eventlog: "<p><b>Agenda</b></p>", isAllDay: true}}, save: made}
      - *sync
      - *forget-writes
      - *at-10
      - *sync
      - *sync
      - *no-writes
      - {<<: *get, expect: !has {<<: *block, title: !ref made.title, eventlog: !ref made.eventlog, updatedAt: 2026-01-10 08:00:00}}

  - id: sync/remote-is-later
    clause: events.sync-last-writer-wins
    description: it wins by one second, although its UTC text sorts earlier
    steps:
      - *sent
      - *at-10
      - *edit-here
      - {call: clock.set, with: {now: 2026-01-10T02:00:01Z}}
      - *edit-there
      - *at-12
      - *sync
      - {<<: *get, expect: *titled-remote}
      - {<<: *work, expect: [!has {subject: Remote}]}

  - id: sync/local-is-later
    clause: events.sync-last-writer-wins
    description: it wins by one second, although the remote edit is read after it
    steps:
      - *sent
      - *at-10
      - *edit-there
      - {call: clock.set, with: {now: 2026-01-10T02:00:01Z}}
      - *edit-here
      - *at-12
      - *sync
      - {<<: *get, expect: *titled-local}
      - {<<: *work, expect: [!has {subject: Local}]}

  - id: sync/two-misses
    clause: events.sync-deletes-after-two-rounds
    description: the first round keeps the event, and the second leaves a tombstone
    steps:
      - *received
      - *drop
      - *at-10
      - *sync
      - *get-received
      - *at-12
      - *sync
      - {call: events.get, with: {id: !ref found.0.id, includeDeleted: true}, expect: !has {deletedAt: 2026-01-10 12:00:00}}
      - *no-writes

  - id: sync/misses-must-be-in-a-row
    clause: events.sync-deletes-after-two-rounds
    description: an item that shows again starts from none
    steps: [*received, *drop, *at-10, *sync, *put, *at-12, *sync, *drop, *at-14, *sync, *get-received]

  - id: sync/incomplete-listings-do-not-count
    clause: events.sync-deletes-after-two-rounds
    description: two that break off and one that is complete are one miss
    steps:
      - *received
      - {call: events.remote_put, with: {containerId: work, payload: {<<: *item, id: other}}}
      - *drop
      - {call: events.remote_fail, with: {requests: [list], after: 1}}
      - *sync
      - *at-10
      - *sync
      - *recover
      - *at-12
      - *sync
      - *get-received

  - id: sync/outside-the-window
    clause: events.sync-deletes-after-two-rounds
    description: an event that the window has left behind is not missed
    steps: [*received, {call: clock.set, with: {now: 2036-01-10T00:00:00Z}}, *sync, *sync, *get-received]

  - id: sync/delete-reaches-every-item
    clause: events.sync-tombstone
    description: both items go, although one is gone already, and so do the mappings
    steps:
      - *sent-twice
      - {call: events.remote_delete, with: {id: !ref items.0.id}}
      - {call: events.delete, with: {id: e}}
      - *sync
      - {<<: *home, expect: []}
      - {call: events.get, with: {id: e, includeDeleted: true}, expect: !has {externalMappings: *no-mappings}}
      - {call: events.sync_queue, expect: [], optional: true}

  - id: sync/no-resurrection
    clause: events.sync-tombstone
    description: while the deletion cannot be sent, the listed item is not imported
    steps:
      - *received
      - {call: events.remote_fail, with: {requests: [delete]}}
      - {call: events.delete, with: {id: !ref found.0.id}}
      - *sync
      - *at-10
      - *sync
      - {call: events.search, expect: []}
      - *recover
      - *at-14
      - *sync
      - {<<: *work, expect: []}

  - id: sync/one-item-in-each-calendar
    clause: events.sync-mappings
    description: both are mapped and edited, and the main one can be taken away
    steps:
      - *sent-twice
      - {<<: *get, expect: !has {externalMappings: !unordered [!has {calendarId: work, remoteEventId: !ref items.0.id}, &at-home !has {calendarId: home, remoteEventId: !ref others.0.id}]}}
      - *at-10
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {subject: Local}]}
      - {<<: *home, expect: [!has {subject: Local}]}
      - {call: events.update, with: {id: e, changes: {calendarIds: [home]}}}
      - *sync
      - {<<: *work, expect: []}
      - {call: events.search, expect: [!has {externalMappings: [*at-home], externalId: !join ["outlook:calendar:", !ref others.0.id]}]}

  - id: sync/leaving-a-calendar-spares-a-meeting
    clause: events.sync-spares-remote
    description: the mapping goes, the item stays, and it is not imported again
    steps:
      - *received
      - {call: events.update, with: {id: !ref found.0.id, changes: {calendarIds: []}, intent: user_clear}}
      - *sync
      - *sync
      - *no-writes
      - {call: events.search, expect: [!has {externalMappings: *no-mappings}]}

  - id: sync/receive-only-writes-nothing
    clause: events.sync-spares-remote
    description: it still takes remote edits, and neither its edit nor its deletion is sent
    steps:
      - *sent
      - {call: events.update, with: {id: e, changes: {syncMode: receive-only}}}
      - *at-10
      - *edit-there
      - *sync
      - {<<: *get, expect: *titled-remote}
      - *at-12
      - *edit-here
      - *sync
      - {call: events.delete, with: {id: e}}
      - *sync
      - *sync
      - *no-writes
      - {call: events.search, expect: []}

  - id: sync/open-status-stays
    clause: events.sync-keeps-remote-detail
    description: renaming a task that waits on others does not reset it
    steps:
      - *task-sent
      - *at-10
      - {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, status: waitingOnOthers}}}
      - *sync
      - *at-12
      - *edit-here
      - *sync
      - {<<: *chores, expect: [!has {title: Local, status: waitingOnOthers}]}

  - id: sync/online-meeting-keeps-its-body
    clause: events.sync-keeps-remote-detail
    description: the title is sent, and the notes are not
    steps:
      - {call: events.remote_put, with: {containerId: work, payload: {<<: *item, isOnlineMeeting: true, body: &join {contentType: html, content: '<a href="https://example.com/join">Join</a>'}}}}
      - *sync
      - {call: events.search, save: found}
      - *at-10
      - {call: events.update, with: {id: !ref found.0.id, changes: {title: Local, eventlog: Notes, calendarIds: [work]}}}
      - *sync
      - {<<: *work, expect: [!has {subject: Local, body: *join}]}

  - id: sync/remote-lines-outlive-local-edits
    clause: events.sync-keeps-remote-detail
    description: what was added to the body in Outlook stays once, while the user's own line is replaced twice
    steps:
      - {call: events.create, with: {event: {<<: *event, eventlog: First  draft}}}
      - *sync
      - {<<: *work, save: items}
      - *at-10
      - {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, body: {contentType: html, content: <p>First draft</p><p>Bring</p><p><br></p><p>tea</p>}}}}
      - *sync
      - *at-12
      - {call: events.update, with: {id: e, changes: {eventlog: Second}}}
      - {call: events.update, with: {id: e, changes: {eventlog: "Third\n\ndraft"}}}
      - *sync
      - {<<: *work, expect: [!has {body: !has {content: !matching 'Third\s+draft\s+Bring\n\s*\ntea\s*'}}]}

  - id: sync/no-reminder-and-one-invitation
    clause: events.sync-keeps-remote-detail
    description: the reminder is off, and a copy in a second calendar has no attendees
    steps:
      - {call: events.create, with: {event: {<<: *event, attendees: [{email: li@example.com}]}}}
      - *sync
      - {call: events.update, with: {id: e, changes: {calendarIds: [work, home]}}}
      - *sync
      - {<<: *work, expect: [!has {isReminderOn: false, attendees: [!any ]}]}
      - {<<: *home, expect: [!has {attendees: !one-of [!absent , []]}]}

  - id: sync/ai-data-sends-nothing
    clause: events.sync-keeps-ai-data-local
    description: a signal and a card cause no request, and are not in the next one
    steps:
      - *sent
      - *at-10
      - {call: events.create_signal, with: {signal: {eventId: e, type: question, content: PRIVATE, createdBy: user}}}
      - {call: events.create_root, with: {hostEventId: e, userQuestion: PRIVATE, aiResponse: PRIVATE}, save: card}
      - {call: events.set_time, with: {id: !ref card.id, time: *block}}
      - {call: events.update, with: {id: !ref card.id, changes: {calendarIds: [work]}}, attempt: true}
      - *sync
      - *no-writes
      - *edit-here
      - *sync
      - {<<: *work, expect: [!has {subject: Local, body: !one-of [!absent , !has {content: ""}]}]}

  - id: sync/each-field-is-sent-by-itself
    clause: events.sync-sends-changes
    description: an edit of one field is enough, on either side, and leaves the others
    steps:
      - *sent
      - [{call: events.update, with: {id: e, changes: {title: review}}}, *sync, {<<: *work, expect: [!has {subject: review}]}]
      - [{call: events.update, with: {id: e, changes: {eventlog: Agenda}}}, *sync, {<<: *work, expect: [!has {body: !has {content: Agenda}}]}]
      - [{call: events.update, with: {id: e, changes: {location: Room 4}}}, *sync, {<<: *work, expect: [!has {location: !has {displayName: Room 4}}]}]
      - [{call: events.update, with: {id: e, changes: {reminder: 5}}}, *sync, {<<: *work, expect: [!has {reminderMinutesBeforeStart: 5}]}]
      - [{call: events.set_time, with: {id: e, time: {<<: *block, endTime: 2026-01-11 11:00:00}}}, *sync]
      - {<<: *work, expect: [!has {end: !has {dateTime: "2026-01-11T03:00:00.0000000"}, subject: review, body: !has {content: Agenda}, location: !has {displayName: Room 4}, isReminderOn: true}]}
      - [*at-10, *edit-there, *sync]
      - {<<: *get, expect: !has {title: !has {simpleTitle: Remote}, description: !signed Agenda, location: !has {displayName: Room 4}, reminder: 5, endTime: 2026-01-11 11:00:00}}

  - id: sync/a-batch-and-a-tick-are-sent
    clause: events.sync-sends-changes
    description: they reach To Do as an update does
    only_with: [events.update_many, events.set_checked]
    steps:
      - *task-sent
      - [{call: events.update_many, with: {updates: [{id: e, changes: {title: Local}}], writer: plan}}, *sync, {<<: *chores, expect: [!has {title: Local}]}]
      - [*at-10, {call: events.set_checked, with: {id: e, checked: true}}, *sync, {<<: *chores, expect: [!has {status: completed}]}]
      - [*at-12, {call: events.set_checked, with: {id: e, checked: false}}, *sync, {<<: *chores, expect: [!has {status: notStarted}]}]

  - id: sync/saving-the-same-sends-nothing
    clause: events.sync-echo
    description: a write that changes nothing leaves the event synced
    steps:
      - [*sent, *at-10, {call: events.update, with: {id: e, changes: {title: Review, calendarIds: [work]}}}]
      - {call: events.set_time, with: {id: e, time: *block}, optional: true}
      - [{<<: *get, expect: !has {syncStatus: synced}}, *sync, *no-writes]

  - id: sync/a-late-time-gives-a-route
    clause: events.sync-follows-intent
    description: an event that gets its block after its calendar is sent, however far ahead it lies
    steps:
      - [{call: events.create, with: {event: {id: e, title: Review, calendarIds: [work]}}}, *sync, *no-writes]
      - [{call: events.set_time, with: {id: e, time: {startTime: 2040-01-11 09:00:00, endTime: 2040-01-11 10:00:00}}}, *sync, *sync, *sync]
      - [{<<: *work, expect: [!has {subject: Review}]}, {<<: *get, expect: !has {syncStatus: synced}}]

  - id: sync/a-received-task-is-ticked
    clause: events.sync-sends-changes
    description: it stays a To Do task, and its completion goes back
    steps:
      - [{call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Report}}}, *sync, {call: events.search, save: found}]
      - [*at-10, {call: events.update, with: {id: !ref found.0.id, changes: {isCompleted: true}}}, *sync]
      - [{<<: *chores, expect: [!has {id: T, status: completed}]}, {<<: *get-received, expect: !has {source: outlook:todo}}]

  - id: sync/task-merge-keeps-local-fields
    clause: events.sync-protects-local-fields
    description: To Do reopens a task and takes its deadline, and its block, tags and check-ins stay
    steps:
      - {call: events.create, with: {event: {<<: [*task, *block], checkType: recurring, isCompleted: true, tags: [t], checked: [2026-01-09 08:00:00], reminder: 5}, writer: editor}}
      - [*sync, {<<: *chores, save: items}, *at-10]
      - [{call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, status: inProgress, dueDateTime: null}}}, *sync]
      - {<<: *get, expect: !has {<<: *block, isCompleted: false, dueDateTime: !absent , source: local:event_edit, tags: [t], checked: [2026-01-09 08:00:00], reminder: 5, checkType: !one-of [recurring, once]}}

  - id: sync/tasks-follow-the-later-edit
    clause: events.sync-last-writer-wins
    description: in To Do too, and west of UTC, where the deadline still keeps its hour
    tz: America/Los_Angeles
    steps:
      - [*task-sent, *at-10, &edit-task {call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: !ref items.0.id, title: Remote}}}]
      - [*at-12, *edit-here, *sync, {<<: *get, expect: *titled-local}, {<<: *chores, expect: [!has {title: Local}]}]
      - [{call: events.update, with: {id: e, changes: {title: Again}}}, *at-14, *edit-task, *sync]
      - [{<<: *get, expect: *titled-remote}, {<<: *chores, expect: [!has {title: Remote}]}]
      - {<<: *get, expect: !has {dueDateTime: 2026-01-16 17:30:00}}

  - id: sync/deleting-a-task-deletes-it-remotely
    clause: events.sync-tombstone
    description: and it does not come back
    steps: [*task-sent, {call: events.delete, with: {id: e}}, *sync, *sync, {<<: *chores, expect: []}, {call: events.search, expect: []}]

  - id: sync/an-unsent-event-is-not-missed
    clause: events.sync-deletes-after-two-rounds
    description: an event whose creation keeps failing is in no listing, and stays
    steps:
      - [*put, {call: events.remote_fail, with: {requests: [create]}}, *create, *sync, *at-10, *sync, *at-12, *sync]
      - {<<: *get, expect: !has {deletedAt: !one-of [!absent , null]}}

  - id: sync/receive-only-keeps-its-item
    clause: events.sync-spares-remote
    description: taking its calendar away deletes nothing, although the event is local
    steps:
      - [*sent, {call: events.update, with: {id: e, changes: {syncMode: receive-only}}}]
      - [{call: events.update, with: {id: e, changes: {calendarIds: []}, intent: user_clear}}, *sync, *no-writes]

  - id: sync/calendars-come-and-go
    clause: events.sync-mappings
    description: a later calendar gets an item of its own, and clearing the list deletes all of them
    steps:
      - [*sent, {call: events.update, with: {id: e, changes: {calendarIds: [work, home, Work]}}}, *sync]
      - [{<<: *work, expect: [!has {id: !ref items.0.id}]}, {<<: *home, expect: [!any ]}]
      - {<<: *get, expect: !has {externalId: !join ["outlook:calendar:", !ref items.0.id], externalMappings: !unordered [!has {calendarId: work}, !has {calendarId: home}, !has {calendarId: Work}]}}
      - [{call: events.update, with: {id: e, changes: {calendarIds: []}, intent: user_clear}}, *sync]
      - [{<<: *work, expect: []}, {<<: *home, expect: []}, {<<: *get, expect: !has {externalMappings: *no-mappings}}]

  - id: sync/an-import-is-recorded-as-remote
    clause: events.history-records
    description: its creation, its edit and its deletion are all sync's
    only_with: [events.sync, events.remote_put, events.remote_delete]
    steps:
      - [*received, *at-10, {call: events.remote_put, with: {containerId: work, payload: {id: AAMk-1=, subject: Remote}}}, *sync]
      - [*drop, *at-12, *sync, *at-14, *sync]
      - {call: events.history, with: {id: !ref found.0.id}, expect: !includes [!has {operation: create}, !has {operation: delete}]}
      - {call: events.history, with: {id: !ref found.0.id}, expect: !each [!has {source: external-sync}]}

  - id: sync/import-keeps-the-remote-times
    clause: events.sync-imports
    description: an old meeting is as old here, and is no task
    steps:
      - [*put, *at-12, *sync]
      - {call: events.search, expect: [!has {createdAt: 2026-01-10 08:00:00, updatedAt: 2026-01-10 08:00:00, checkType: !one-of [!absent , none], tags: !absent , attendees: !absent }]}

  - id: sync/leaving-a-list-spares-a-task
    clause: events.sync-spares-remote
    description: a task that came from To Do stays there
    steps:
      - [{call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: T, title: Report}}}, *sync, {call: events.search, save: found}]
      - [{call: events.update, with: {id: !ref found.0.id, changes: {todoListIds: []}, intent: user_clear}}, *sync, *no-writes]

  - id: sync/a-remote-deletion-cascades
    clause: events.signal-has-event
    description: a local event whose item is gone takes its signals and its views with it
    only_with: [events.sync, events.remote_items, events.remote_delete, events.remote_writes]
    steps:
      - [*sent, {call: events.create_signal, with: {signal: {eventId: e, type: highlight, content: Ship, createdBy: user}}}]
      - [{call: events.remote_delete, with: {id: !ref items.0.id}}, *at-10, *sync, *at-12, *sync]
      - {call: events.list_signals, expect: []}
      - {call: events.view_membership, expect: [], optional: true}

  - id: sync/a-remote-guest-joins-the-others
    clause: events.sync-imports
    description: the guests that come back as they were sent stay, beside the one who was added in Outlook
    steps:
      - [{call: events.create, with: {event: {<<: *event, attendees: [{name: Wu}, {name: Li, email: li@example.com, phone: "110"}]}}}, *sync, {<<: *work, save: items}]
      - [*at-10, {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, attendees: [{emailAddress: {name: Li, address: Li@example.com}}, {emailAddress: {address: bo@example.com}}]}}}, *sync]
      - <<: *get
        expect: !has {attendees: !includes [!has {email: !matching '[Ll]i@example.com'}, !has {email: bo@example.com}]}
        should: {events.sync-keeps-remote-detail: !has {attendees: !unordered [{name: Wu}, !has {phone: "110"}, !any ]}}

  - id: sync/a-moved-meeting-is-not-missed
    clause: events.sync-deletes-after-two-rounds
    description: an item that keeps its id in another calendar is still its event's
    steps:
      - [*sent, *at-10, {call: events.remote_put, with: {containerId: home, payload: {id: !ref items.0.id}}}, *sync, *sync, *sync]
      - {call: events.search, expect: [!has {title: !has {simpleTitle: Review}}], should: {events.sync-keeps-remote-detail: [!has {id: e, calendarIds: [home]}]}}

  - id: sync/another-providers-item-is-left-alone
    clause: events.sync-spares-remote
    description: an Outlook item that happens to have a Google event's id is not that event's
    steps:
      - [*put, {call: events.create, with: {event: {id: e, title: Mine, <<: *block, source: google:calendar, externalId: google:calendar:AAMk-1=}, writer: sync}}]
      - [*sync, *at-10, *edit-here, *sync, *sync]
      - [{<<: *work, expect: [!has {subject: Meeting}]}, {<<: *get, expect: !has {title: !has {simpleTitle: Local}, externalId: google:calendar:AAMk-1=}}]
