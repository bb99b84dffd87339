shared:
  - &item {title: Review, start_at: 2026-01-10T08:00:00+08:00, end_at: null, timezone: Asia/Shanghai}
  - &a {call: reminders.create_item, with: {item: *item}, save: a}
  - &b {<<: *a, save: b}
  - &payload
    eventId: !ref a.id
    title: Review
    startAt: 2026-01-10T08:00:00+08:00
    endAt: null
    timezone: Asia/Shanghai
    location: null
    notes: null
    color: null
    mode: single
    aggregateIds: []
    version: 1
  - &tap {notificationId: 7, actionId: archive, fireAt: 2026-01-09T23:58:00Z, payload: *payload}
  - &archive-a {call: reminders.act, with: *tap}
  - &archive-b
    call: reminders.act
    with: {<<: *tap, notificationId: 3, fireAt: 2026-01-09T23:50:00Z, payload: {<<: *payload, eventId: !ref b.id}}
  - &archive-both
    call: reminders.act
    with: {<<: *tap, payload: {<<: *payload, mode: aggregate, aggregateIds: [!ref a.id, !ref b.id]}}
  - &a-fails {call: reminders.fail_backend, with: {eventIds: [!ref a.id]}}
  - &none-fail {call: reminders.fail_backend, with: {eventIds: []}}
  - &replay {call: reminders.replay}
  - &restart {call: reminders.restart}
  - &a-is-archived {call: reminders.get_item, with: {item_id: !ref a.id}, expect: !has {status: archived}}
  - &b-is-archived {<<: *a-is-archived, with: {item_id: !ref b.id}}

cases:
  - id: outbox/new-entry
    clause: reminders.entry-shape
    description: a tap is queued with its event, action and time
    only_with: [reminders.act]
    steps:
      - *a
      - *archive-a
      - call: reminders.outbox
        expect:
          - !has
            eventId: !ref a.id
            action: archive
            targetStatus: archived
            occurredAt: !instant 2026-01-10T00:00:00Z
            retryCount: 0
            state: pending

  - id: outbox/label-is-never-queued
    clause: reminders.label-is-not-action
    description: a tap that reports the label is refused, or queued as archive
    only_with: [reminders.act]
    steps:
      - *a
      - {call: reminders.act, with: {<<: *tap, actionId: 取消}, attempt: true}
      - {call: reminders.outbox, expect: !each [!has {action: archive}]}

  - id: outbox/archive-request
    clause: reminders.archive-patches-status
    description: an archive sends the status and nothing else
    steps:
      - *a
      - *archive-a
      - *replay
      - {call: reminders.backend_requests, expect: [!has {item_id: !ref a.id, body: {status: archived}}]}
      - *a-is-archived

  - id: outbox/done-has-no-retry
    clause: reminders.settled-entry-rests
    description: an entry that succeeds after a failure loses its nextRetryAt
    steps:
      - [*a, *a-fails, *archive-a, *replay, *none-fail]
      - {call: clock.set, with: {now: 2026-01-10T00:01:00Z}}
      - *replay
      - {call: reminders.outbox, expect: !each [!has {state: done, nextRetryAt: !one-of [null, !absent ]}]}

  - id: once/same-minute-is-a-repeat
    clause: reminders.exactly-once
    description: the same tap, with its id as text and a later second, is a repeat
    steps:
      - *a
      - {<<: *archive-a, expect: !has {duplicate: false}}
      - call: reminders.act
        with: {<<: *tap, notificationId: "7", fireAt: 2026-01-10T07:58:59+08:00}
        expect: !has {duplicate: true}
      - *replay
      - {call: reminders.backend_requests, expect: [!any ]}

  - id: once/next-cycle-is-new
    clause: reminders.exactly-once
    description: another minute, day, notification or action is not a repeat
    steps:
      - *a
      - {call: reminders.act, with: {<<: *tap, actionId: snooze10m}}
      - call: reminders.act
        with: {<<: *tap, actionId: snooze10m, fireAt: 2026-01-09T23:59:00Z}
        expect: !has {duplicate: false}
      - {call: reminders.act, with: {<<: *tap, actionId: snooze10m, fireAt: 2026-01-08T23:58:00Z}, expect: !has {duplicate: false}}
      - {call: reminders.act, with: {<<: *tap, actionId: snooze10m, notificationId: 77}, expect: !has {duplicate: false}}
      - {<<: *archive-a, expect: !has {duplicate: false}}

  - id: once/restored-event-stays
    clause: reminders.exactly-once
    description: an archive that is done does not archive the event again after it was restored
    steps:
      - [*a, *archive-a, *replay]
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: active}}}
      - [{call: clock.set, with: {now: 2026-03-10T00:00:00Z}, optional: true}, *restart, *archive-a, *replay]
      - {<<: *a-is-archived, expect: !has {status: active}}

  - id: replay/after-a-restart
    clause: reminders.outbox-persists
    description: a tap that was only queued is carried out after a restart
    steps: [*a, *archive-a, *restart, *replay, *a-is-archived]

  - id: replay/restart-keeps-the-wait
    clause: reminders.outbox-persists
    description: a restart changes nothing in an entry that is waiting
    steps:
      - [*a, *a-fails, *archive-a, *replay, *replay]
      - {call: reminders.outbox, save: before}
      - *restart
      - {call: reminders.outbox, expect: !ref before}

  - id: replay/queue-order
    clause: reminders.replay-order
    description: the order is the queue's, though ids, fire times and the clock all say otherwise
    steps:
      - [*b, *a, *archive-a]
      - {call: clock.set, with: {now: 2026-01-09T23:59:00Z}}
      - *archive-b
      - {call: clock.set, with: {now: 2026-01-10T00:01:00Z}}
      - [{<<: *restart, optional: true}, *replay]
      - {call: reminders.backend_requests, expect: [!has {item_id: !ref a.id}, !has {item_id: !ref b.id}]}

  - id: replay/past-a-failure
    clause: reminders.failure-does-not-block
    description: the entry behind one that fails is carried out in the same replay
    steps: [*a, *b, *a-fails, *archive-a, *archive-b, *replay, *b-is-archived]

  - id: replay/past-a-waiting-entry
    clause: reminders.failure-does-not-block
    description: the entry behind one that waits is carried out
    steps: [*a, *b, *a-fails, *archive-a, *replay, *replay, *archive-b, *replay, *b-is-archived]

  - id: replay/ack-follows-the-outcome
    clause: reminders.ack-after-success
    description: only the entry that succeeded is acknowledged and done
    steps:
      - [*a, *b, *a-fails, *archive-a, *archive-b]
      - <<: *replay
        expect: [!has {eventId: !ref a.id, ack: false}, !has {eventId: !ref b.id, ack: true}]
      - call: reminders.outbox
        expect: !entries [!has {eventId: !ref a.id, state: pending, lastError: !matching .+}]

  - id: replay/waits-its-time
    clause: reminders.failed-entry-waits
    description: after two failures an entry waits a minute at least, and two at most
    steps:
      - [*a, *a-fails, *archive-a, *replay, *replay, *none-fail]
      - {call: clock.set, with: {now: 2026-01-10T00:00:59.999Z}}
      - {<<: *replay, expect: []}
      - {call: clock.set, with: {now: 2026-01-10T00:02:00Z}}
      - [*replay, *a-is-archived]

  - id: aggregate/members-retry-alone
    clause: reminders.aggregate-action
    description: each member has an entry, and only the one that failed is sent again
    steps:
      - [*a, *b, *a-fails, *archive-both, *replay]
      - call: reminders.outbox
        expect: !entries [!has {eventId: !ref a.id, state: pending}]
      - *none-fail
      - {call: clock.set, with: {now: 2026-01-10T00:01:00Z}}
      - {<<: *replay, expect: [!has {eventId: !ref a.id, ack: true}]}
      - [*a-is-archived, *b-is-archived]

  - id: outbox/unknown-action
    clause: reminders.known-action
    description: a tap with an action that does not exist queues nothing
    only_with: [reminders.act]
    steps:
      - *a
      - {call: reminders.act, with: {<<: *tap, actionId: dismiss}, attempt: true}
      - {call: reminders.act, with: {<<: *tap, actionId: snooze5m}, attempt: true}
      - {call: reminders.outbox, expect: []}

  - id: outbox/second-device
    clause: reminders.archive-patches-status
    description: the same alert, archived on a device that has not seen the first tap, archives a restored event
    only_with: [reminders.reinstall, reminders.patch_item]
    steps:
      - [*a, *archive-a, *replay]
      - &restore {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: active}}}
      - [{call: reminders.reinstall}, *archive-a, *replay, *a-is-archived]

  - id: outbox/archived-again
    clause: reminders.archive-patches-status
    description: a later alert archives an event that was archived and restored before
    only_with: [reminders.patch_item]
    steps:
      - [*a, *archive-a, *replay, *restore]
      - {call: reminders.act, with: {<<: *tap, fireAt: 2026-01-09T23:59:00Z}}
      - [*replay, *a-is-archived]

  - id: outbox/archive-after-the-end
    clause: reminders.archive-patches-status
    description: an archive is sent, although the event has ended and the phone was off for weeks
    steps:
      - {<<: *a, with: {item: {<<: *item, end_at: 2026-01-10T00:30:00Z}}}
      - {call: reminders.act, with: {<<: *tap, payload: {<<: *payload, endAt: 2026-01-10T00:30:00Z}}}
      - {call: clock.set, with: {now: 2026-03-01T00:00:00Z}, optional: true}
      - [{<<: *restart, optional: true}, {call: reminders.rebuild, optional: true}, *replay, *a-is-archived]

  - id: outbox/snooze-after-an-archive
    clause: reminders.snooze
    description: a snooze leaves the status alone, also when that is archived
    only_with: [reminders.get_item]
    steps:
      - [*a, *archive-a]
      - {call: reminders.act, with: {<<: *tap, notificationId: 8, actionId: snooze10m}}
      - [*replay, *a-is-archived]

  - id: outbox/single-lists-others
    clause: reminders.aggregate-action
    description: a single alert acts on its own event, whatever its aggregateIds still hold
    steps:
      - [*a, *b]
      - {call: reminders.act, with: {<<: *tap, payload: {<<: *payload, aggregateIds: [!ref a.id, !ref b.id]}}, attempt: true}
      - {call: reminders.outbox, expect: !each [!has {eventId: !ref a.id}]}

  - id: once/while-it-waits
    clause: reminders.exactly-once
    description: a repeat of a tap whose entry has failed neither adds an entry nor ends the wait
    only_with: [reminders.fail_backend]
    steps:
      - [*a, *a-fails, *archive-a, *replay, *replay]
      - {call: reminders.outbox, save: before}
      - {<<: *archive-a, expect: !has {duplicate: true}}
      - {call: reminders.outbox, expect: !ref before}

  - id: replay/retry-keeps-its-place
    clause: reminders.replay-order
    description: an entry that has failed still comes before one that was queued after it
    only_with: [reminders.fail_backend]
    steps:
      - [*b, *a, *a-fails, *archive-a, *replay, *archive-b, *none-fail]
      - {call: clock.set, with: {now: 2026-01-10T00:05:00Z}}
      - {<<: *replay, expect: [!has {eventId: !ref a.id, ack: true}, !has {eventId: !ref b.id, ack: true}]}
      - {call: reminders.backend_requests, expect: !each [!has {body: {status: archived}}], clause: reminders.archive-patches-status}
