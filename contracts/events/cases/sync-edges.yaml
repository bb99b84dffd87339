# Values that the mapping cannot take, and remote edits that meet local ones.
shared:
  - &sync {call: events.sync}
  - &at-10 {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
  - &at-12 {call: clock.set, with: {now: 2026-01-10T04:00:00Z}}
  - &at-14 {call: clock.set, with: {now: 2026-01-10T06:00:00Z}}
  - &work {call: events.remote_items, with: {containerId: work}, save: items}
  - &chores {call: events.remote_items, with: {containerId: chores}}
  - &event {id: e, title: Review, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00, calendarIds: [work]}
  - &task {id: e, title: Report, checkType: once, todoListIds: [chores]}
  - &item {id: A, subject: Review, start: {dateTime: "2026-01-11T01:00:00", timeZone: UTC}, end: {dateTime: "2026-01-11T02:00:00", timeZone: UTC}}
  - &calendar {resource: calendar, containerId: work}

cases:
  - id: from-graph/what-is-no-time
    clause: events.refuses-bad-requests
    description: a text that is no time, and a zone that does not exist, are not guessed at
    steps:
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *item, start: {dateTime: soon, timeZone: UTC}}}, error: !any }
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *item, start: {dateTime: "2026-01-11T01:00:00", timeZone: Nowhere}}}, error: !any }

  - id: to-graph/attendee-types
    clause: events.graph-outbound-fields
    description: an attendee's type is their own, or one that Graph knows
    call: events.to_graph
    with: {resource: calendar, event: {<<: *event, attendees: [{email: a@example.com, type: optional}, {email: b@example.com, type: resource}, {email: c@example.com, type: guest}]}}
    expect: !has
      attendees:
        - !has {type: !one-of [optional, required, !absent ]}
        - !has {type: !one-of [resource, required, !absent ]}
        - !has {type: !one-of [required, !absent ]}
    should: {events.sync-keeps-remote-detail: !has {attendees: [!has {type: optional}, !has {type: resource}, !any ]}}

  - id: sync/task-is-found-when-it-is-sent-again
    clause: events.sync-recovers-lost-answers
    description: a task that was made on the second try, unseen, is not made a third time
    steps:
      - [{call: events.remote_fail, with: {requests: [create], status: 504}}, {call: events.create, with: {event: *task}}, *sync]
      - [*at-10, {call: events.update, with: {id: e, changes: {title: Local}}}]
      - [{call: events.remote_fail, with: {requests: [create], status: 504, applied: true}}, *sync]
      - [{call: events.remote_fail, with: {requests: []}}, *at-14, *sync]
      - [{<<: *chores, expect: [!has {title: Local}]}, {call: events.search, expect: [!has {id: e}]}]

  - id: sync/later-local-edit-is-sent-over-a-remote-one
    clause: events.sync-last-writer-wins
    description: an edit that is taken back after a remote one still ends the same on both sides
    steps:
      - [{call: events.create, with: {event: *event}}, *sync, *work, *at-10]
      - {call: events.remote_put, with: {containerId: work, payload: {id: !ref items.0.id, subject: Remote}}}
      - [*at-12, {call: events.update, with: {id: e, changes: {title: Local}}}]
      - [{call: events.remote_fail, with: {requests: [update]}}, *sync]
      - [{call: events.update, with: {id: e, changes: {title: Review}}}, {call: events.remote_fail, with: {requests: []}}, *at-14, *sync, *work]
      - {call: events.get, with: {id: e}, expect: !has {title: !has {simpleTitle: !ref items.0.subject}}}

  - id: sync/one-id-in-two-services
    clause: events.sync-deletes-after-two-rounds
    description: a task that is gone does not take with it a meeting that later has its id
    steps:
      - [{call: events.remote_put, with: {resource: todo, containerId: chores, payload: {id: A, title: Report}}}, *sync]
      - [{call: events.remote_delete, with: {id: A}}, {call: events.remote_put, with: {containerId: work, payload: *item}}, *sync, *sync, *sync]
      - {call: events.search, expect: !includes [!has {externalId: outlook:calendar:A}]}
