# The clock starts at 00:00 UTC. `coming` rings at 00:45, and `under-way` was missed and lasts until 01:00.
shared:
  - &coming
    title: &title 季度评审 🗓 Review of the figures with the whole team, and what to do about them next year
    start_at: 2026-01-10T09:00:00+08:00
    end_at: 2026-01-10T10:00:00+08:00
    timezone: Asia/Shanghai
    metadata: {color: "#FF8800", location: Room 2, notes: Bring the figures, reminder_minutes: 15}
  - &under-way {<<: *coming, start_at: 2026-01-10T08:00:00+08:00, end_at: 2026-01-10T09:00:00+08:00}
  - &a {call: reminders.create_item, with: {item: *coming}, save: a}
  - &b {call: reminders.create_item, with: {item: *coming}, save: b}
  - &missed-a {<<: *a, with: {item: *under-way}}
  - &rebuild {call: reminders.rebuild}
  - &restart {call: reminders.restart, optional: true}
  - &replay {call: reminders.replay}
  - &silence {call: reminders.pending, expect: []}
  - &ring
    - *rebuild
    - {call: clock.set, with: {now: 2026-01-10T00:00:05Z}}
    - {call: reminders.deliver, expect: [!any ], save: shown}
  - &tap
    notificationId: !ref shown.0.notificationId
    fireAt: !ref shown.0.fireAt
    payload: !ref shown.0.payload
  - &archive {call: reminders.act, with: {<<: *tap, actionId: archive}}
  - &snooze {call: reminders.act, with: {<<: *tap, actionId: snooze10m}}

cases:
  - id: rebuild/payload
    clause: reminders.payload-shape
    description: the payload carries the event's details
    only_with: [reminders.rebuild]
    steps:
      - *a
      - *rebuild
      - call: reminders.pending
        expect: !upcoming
          - &announced !has
            payload: !has
              eventId: !ref a.id
              title: *title
              startAt: !instant 2026-01-10T01:00:00Z
              endAt: !instant 2026-01-10T02:00:00Z
              timezone: Asia/Shanghai
              location: Room 2
              notes: Bring the figures
              color: !matching "(?i)#FF8800"
              version: 1

  - id: rebuild/after-reinstall
    clause: reminders.rebuild
    description: a reinstall loses the reminder, and rebuilding brings it back
    only_with: [reminders.reinstall]
    steps:
      - *a
      - *rebuild
      - {call: reminders.reinstall}
      - *silence
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:45:00Z}]}

  - id: rebuild/zero-minutes
    clause: reminders.rebuild
    description: a reminder of 0 minutes is scheduled
    steps:
      - {<<: *a, with: {item: {<<: *coming, metadata: {reminder_minutes: 0}}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T01:00:00Z}]}

  - id: rebuild/archived-elsewhere
    clause: reminders.rebuild
    description: an event that another device archived loses its reminder
    steps:
      - *a
      - *rebuild
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: archived}}}
      - *rebuild
      - *silence

  - id: rebuild/at-the-end
    clause: reminders.rebuild
    description: an event that ends now is in the overlap query, and still does not ring
    now: 2026-01-10T01:00:00Z
    steps: [*missed-a, *rebuild, *silence]

  - id: upsert/twice
    clause: reminders.upsert
    description: rebuilding twice leaves one notification, with the same key
    steps:
      - *a
      - *rebuild
      - {call: reminders.pending, save: before}
      - *restart
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {key: !ref before.0.key, payload: !has {mode: single}}]}

  - id: upsert/moved
    clause: reminders.upsert
    description: an event whose start or lead was changed rings at its new time only
    steps:
      - *a
      - *rebuild
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {start_at: 2026-01-10T01:33:00Z}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T01:18:00Z}]}
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {metadata: {reminder_minutes: 60}}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:33:00Z}]}

  - id: upsert/edited
    clause: reminders.upsert
    description: an edit that keeps the key replaces the payload
    steps:
      - *a
      - *rebuild
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {title: Budget}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {payload: !has {title: Budget}}]}

  - id: cadence/every-ten-minutes
    clause: reminders.cadence
    description: a made-up reminder rings again after ten minutes, and not a millisecond sooner
    steps:
      - *missed-a
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:10:04.999Z}}
      - {call: reminders.deliver, expect: []}
      - {call: clock.set, with: {now: 2026-01-10T00:10:05Z}}
      - {call: reminders.deliver, expect: [!has {payload: !has {eventId: !ref a.id}}]}
      - {call: clock.set, with: {now: 2026-01-10T00:20:05Z}}
      - {call: reminders.deliver, expect: [!has {fireAt: !instant 2026-01-10T00:20:05Z}]}

  - id: cadence/stops-at-the-end
    clause: reminders.cadence
    description: no repeat falls on the end
    steps:
      - {<<: *a, with: {item: {<<: *under-way, end_at: 2026-01-10T00:10:05Z}}}
      - *ring
      - *silence

  - id: cadence/just-before-the-end
    clause: reminders.cadence
    description: a repeat may fall a second before the end
    steps:
      - {<<: *a, with: {item: {<<: *under-way, end_at: 2026-01-10T00:10:06Z}}}
      - *ring
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:10:05Z}]}

  - id: compensate/not-again-after-a-restart
    clause: reminders.compensate-once
    description: a start of the app within the cycle waits for the repeat
    steps:
      - *missed-a
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:03:00Z}}
      - *restart
      - *rebuild
      - {call: clock.set, with: {now: 2026-01-10T00:10:04Z}}
      - {call: reminders.deliver, expect: []}

  - id: compensate/not-again-in-the-last-cycle
    clause: reminders.compensate-once
    description: the last cycle has no repeat pending, and is still not made up twice
    steps:
      - {<<: *a, with: {item: {<<: *under-way, end_at: 2026-01-10T00:08:00Z}}}
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:00:30Z}}
      - [*restart, *rebuild, *silence]
      - {call: clock.set, with: {now: 2026-01-10T00:03:00Z}}
      - *restart
      - *rebuild
      - {<<: *silence, clause: reminders.no-needless-alert}

  - id: compensate/a-later-cycle
    clause: reminders.compensate-once
    description: a repeat that was missed is made up in its turn
    steps:
      - *missed-a
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:33:00Z}}
      - *restart
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:33:05Z}]}

  - id: rebuild/archive-in-the-outbox
    clause: reminders.rebuild-reads-outbox
    description: an event that was archived offline stays silent
    steps:
      - *missed-a
      - *ring
      - {call: reminders.fail_backend, with: {eventIds: [!ref a.id]}}
      - *archive
      - *replay
      - {call: clock.set, with: {now: 2026-01-10T00:30:00Z}}
      - *restart
      - *rebuild
      - *silence

  - id: rebuild/during-a-snooze
    clause: reminders.rebuild-reads-outbox
    description: a snooze that was not replayed before a restart keeps its length
    steps:
      - *missed-a
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:04:00Z}}
      - *snooze
      - {call: clock.set, with: {now: 2026-01-10T00:07:00Z}}
      - *restart
      - *rebuild
      - *replay
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:14:00Z}]}

  - id: snooze/from-the-tap
    clause: reminders.snooze
    description: the ten minutes count from the tap, and the event stays active
    steps:
      - *missed-a
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:03:30Z}}
      - *snooze
      - *replay
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:13:30Z, payload: !has {eventId: !ref a.id, title: *title, location: Room 2, startAt: !instant 2026-01-10T00:00:00Z, endAt: !instant 2026-01-10T01:00:00Z}}]}
      - {call: reminders.get_item, with: {item_id: !ref a.id}, expect: !has {status: active, start_at: !instant 2026-01-10T00:00:00Z}, optional: true}

  - id: snooze/when-the-clocks-go-back
    clause: reminders.snooze
    description: ten minutes are elapsed time
    now: 2026-11-01T01:54:00-04:00
    tz: America/New_York
    steps:
      - {<<: *a, with: {item: {<<: *under-way, end_at: null}}}
      - *rebuild
      - {call: clock.set, with: {now: 2026-11-01T01:55:00-04:00}}
      - {call: reminders.deliver, save: shown}
      - *snooze
      - *replay
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-11-01T01:05:00-05:00}]}

  - id: snooze/repeated-tap
    clause: reminders.exactly-once
    description: the same snooze, handed over again after a restart, does not move the reminder
    only_with: [reminders.deliver]
    steps:
      - *missed-a
      - *ring
      - *snooze
      - *replay
      - {call: clock.set, with: {now: 2026-01-10T00:04:00Z}}
      - *restart
      - {<<: *snooze, expect: !has {duplicate: true}}
      - *replay
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:10:05Z}]}

  - id: archive/stops-the-repeats
    clause: reminders.archive-patches-status
    description: an archived event has nothing pending
    only_with: [reminders.deliver]
    steps: [*missed-a, *ring, *archive, *replay, *silence]

  - id: aggregate/same-minute
    clause: reminders.same-minute-aggregate
    description: reminders at the two ends of a minute are one alert
    steps:
      - *a
      - {<<: *b, with: {item: {<<: *coming, start_at: 2026-01-10T01:00:59Z}}}
      - *rebuild
      - call: reminders.pending
        expect: !upcoming [!has {payload: !has {mode: aggregate, aggregateIds: !unordered [!ref a.id, !ref b.id]}}]

  - id: aggregate/next-minute
    clause: reminders.same-minute-aggregate
    description: reminders a second apart in two minutes are two alerts
    steps:
      - *a
      - {<<: *b, with: {item: {<<: *coming, start_at: 2026-01-10T00:59:59Z}}}
      - *rebuild
      - call: reminders.pending
        expect: !upcoming
          - !has {payload: !has {mode: single, eventId: !ref a.id}}
          - !has {payload: !has {mode: single, eventId: !ref b.id}}

  - id: aggregate/last-member
    clause: reminders.same-minute-aggregate
    description: an aggregate that is down to one member becomes single
    steps:
      - *a
      - *b
      - *rebuild
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: archived}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {payload: !has {mode: single, eventId: !ref b.id}}]}

  - id: aggregate/snooze-moves-all
    clause: reminders.aggregate-action
    description: snoozing an aggregate moves every member
    only_with: [reminders.deliver]
    steps:
      - *missed-a
      - {<<: *b, with: {item: *under-way}}
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:02:00Z}}
      - *snooze
      - *replay
      - call: reminders.pending
        expect: !upcoming
          - !has
            fireAt: !instant 2026-01-10T00:12:00Z
            payload: !has {aggregateIds: !unordered [!ref a.id, !ref b.id]}

  - id: upsert/edited-details
    clause: reminders.upsert
    description: a new location replaces the old one in the payload, and the reminder stays
    steps:
      - *a
      - *rebuild
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {metadata: {location: Room 3, notes: Bring the figures, reminder_minutes: 15}}}}
      - *rebuild
      - call: reminders.pending
        expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:45:00Z, payload: !has {location: Room 3, notes: Bring the figures}}]

  - id: dedupe-key/is-the-notifications
    clause: reminders.dedupe-key
    description: a scheduled notification has the key of its event, minute and mode
    only_with: [reminders.rebuild]
    steps:
      - *a
      - *rebuild
      - {call: reminders.dedupe_key, with: {eventId: !ref a.id, fireAt: 2026-01-10T00:45:00Z, mode: single}, save: key}
      - {call: reminders.pending, expect: !upcoming [!has {key: !ref key}]}

  - id: rebuild/event-of-no-length
    clause: reminders.normal-schedule
    description: a reminder at the start is scheduled, though the event ends in that instant
    only_with: [reminders.rebuild]
    steps:
      - {<<: *a, with: {item: {<<: *coming, end_at: 2026-01-10T09:00:00+08:00, metadata: {reminder_minutes: 0}}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T01:00:00Z}]}

  - id: rebuild/others-beside-an-archive
    clause: reminders.rebuild-reads-outbox
    description: an archive in the outbox silences its own event only
    steps:
      - *missed-a
      - *b
      - *ring
      - *archive
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {payload: !has {eventId: !ref b.id}}]}

  - id: rebuild/restored-elsewhere
    clause: reminders.rebuild
    description: an archive that is done does not silence an event that is active again
    only_with: [reminders.act]
    steps:
      - *missed-a
      - *ring
      - *archive
      - *replay
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: active, start_at: 2026-01-10T00:50:00Z}}}
      - *rebuild
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:35:00Z}]}

  - id: snooze/old-alert-of-a-moved-event
    clause: reminders.normal-schedule
    description: snoozing an alert from before the event was moved does not cost it its new reminder
    only_with: [reminders.act]
    steps:
      - [*missed-a, *ring]
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {start_at: 2026-01-17T00:00:00Z, end_at: 2026-01-17T01:00:00Z}}}
      - [*rebuild, *snooze, *replay]
      - {call: clock.set, with: {now: 2026-01-10T00:10:05Z}}
      - {call: reminders.deliver}
      - {call: reminders.pending, should: {reminders.no-needless-alert: !upcoming [&next-week !has {fireAt: !instant 2026-01-16T23:45:00Z}]}}
      - {call: clock.set, with: {now: 2026-01-16T23:45:00Z}}
      - {call: reminders.deliver, expect: !includes [*next-week]}

  - id: snooze/past-the-new-reminder
    clause: reminders.normal-schedule
    description: a new reminder that falls within the ten minutes of a snooze still rings on time
    only_with: [reminders.act]
    steps:
      - [*missed-a, *ring]
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {start_at: 2026-01-10T00:16:00Z}}}
      - [*rebuild, *snooze, *replay]
      - {call: reminders.pending, expect: !includes [!has {fireAt: !instant 2026-01-10T00:01:00Z}]}

  - id: snooze/before-the-start
    clause: reminders.snooze
    description: a reminder that rang on time is snoozed twice, offline, and a start of the app keeps that
    steps:
      - [*a, *rebuild]
      - {call: reminders.fail_backend, with: {eventIds: [!ref a.id]}, optional: true}
      - {call: clock.set, with: {now: 2026-01-10T00:45:00Z}}
      - {call: reminders.deliver, expect: [!any ], save: shown}
      - {call: clock.set, with: {now: 2026-01-10T00:47:20Z}}
      - [*snooze, *replay]
      - {call: clock.set, with: {now: 2026-01-10T00:57:20Z}}
      - {call: reminders.deliver, expect: [!has {fireAt: !instant 2026-01-10T00:57:20Z}], save: shown}
      - {call: clock.set, with: {now: 2026-01-10T00:58:00Z}}
      - [*snooze, *replay]
      - &snoozed-again {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T01:08:00Z}]}
      - {call: clock.set, with: {now: 2026-01-10T01:02:00Z}}
      - [*restart, *rebuild]
      - {<<: *snoozed-again, clause: reminders.rebuild-reads-outbox}

  - id: snooze/long-after-the-alert
    clause: reminders.snooze
    description: an alert that has waited for hours is snoozed like any other
    steps:
      - {<<: *a, with: {item: {<<: *under-way, end_at: null}}}
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T15:57:00Z}}
      - [*snooze, *replay]
      - {call: reminders.pending, expect: !includes [!has {fireAt: !instant 2026-01-10T16:07:00Z}]}

  - id: snooze/replayed-late
    clause: reminders.snooze
    description: the ten minutes do not count from the replay
    steps:
      - [*missed-a, *ring]
      - {call: clock.set, with: {now: 2026-01-10T00:02:00Z}}
      - *snooze
      - {call: clock.set, with: {now: 2026-01-10T00:05:00Z}}
      - *replay
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:12:00Z}]}

  - id: aggregate/snooze-meets-a-reminder
    clause: reminders.same-minute-aggregate
    description: a snooze that ends in the minute of another event's reminder joins it, and leaves it when archived
    only_with: [reminders.act]
    steps:
      - *missed-a
      - {<<: *b, with: {item: {<<: *coming, start_at: 2026-01-10T00:27:40Z}}}
      - *ring
      - {call: clock.set, with: {now: 2026-01-10T00:02:00Z}}
      - [*snooze, *replay]
      - &together {call: reminders.pending, expect: !upcoming [!has {payload: !has {mode: aggregate, aggregateIds: !unordered [!ref a.id, !ref b.id]}}]}
      - [*archive, *replay]
      - {call: reminders.pending, expect: !upcoming [!has {payload: !has {mode: single, eventId: !ref b.id}}]}

  - id: aggregate/repeat-meets-a-reminder
    clause: reminders.same-minute-aggregate
    description: a repeat joins the reminder of its minute, and they ring once
    only_with: [reminders.deliver]
    steps:
      - *missed-a
      - {<<: *b, with: {item: {<<: *coming, start_at: 2026-01-10T00:25:40Z}}}
      - [*ring, *together]
      - {call: clock.set, with: {now: 2026-01-10T00:10:05Z}}
      - {call: reminders.deliver}
      - {call: clock.set, with: {now: 2026-01-10T00:10:59Z}}
      - {call: reminders.deliver, expect: !one-of [[], [!has {payload: !has {mode: aggregate}}]]}

  - id: aggregate/joins-a-pending-alert
    clause: reminders.same-minute-aggregate
    description: a new event joins the alert that is already scheduled for its minute
    steps: [*a, *rebuild, *b, *rebuild, *together]

  - id: upsert/compensation-is-pending
    clause: reminders.upsert
    description: two starts within five seconds make up a reminder once, also across the end of a minute
    now: 2026-01-10T00:00:53Z
    steps:
      - [*missed-a, *rebuild]
      - {call: clock.set, with: {now: 2026-01-10T00:00:57Z}}
      - [*restart, *rebuild]
      - {call: reminders.pending, expect: !upcoming [!any ]}

  - id: rebuild/ended-meanwhile
    clause: reminders.no-reminder-after-end
    description: a reminder that never rang is not made up once its event is over
    only_with: [reminders.rebuild]
    steps:
      - [*a, *rebuild]
      - {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
      - [*restart, *rebuild]
      - {call: reminders.pending, expect: !each [!has {fireAt: !instant 2026-01-10T00:45:00Z}], should: {reminders.no-needless-alert: []}}

  - id: rebuild/missed-meanwhile
    clause: reminders.compensation
    description: a reminder that was scheduled and never rang is made up
    only_with: [reminders.rebuild]
    steps:
      - [*a, *rebuild]
      - {call: clock.set, with: {now: 2026-01-10T00:52:00Z}}
      - [*restart, *rebuild]
      - {call: reminders.pending, expect: !includes [!has {fireAt: !instant 2026-01-10T00:52:05Z}]}

  - id: rebuild/aggregate-in-the-outbox
    clause: reminders.rebuild-reads-outbox
    description: every member of an aggregate that was archived stays silent before the first replay
    steps:
      - [*missed-a, {<<: *b, with: {item: *under-way}}, *ring, *archive]
      - [*restart, *rebuild, *silence]

  - id: once/repeat-cancels-nothing
    clause: reminders.exactly-once
    description: an old archive, handed over again, does not silence the restored event
    only_with: [reminders.deliver, reminders.patch_item]
    steps:
      - [*missed-a, *ring, *archive, *replay]
      - {call: reminders.patch_item, with: {item_id: !ref a.id, patch: {status: active, start_at: 2026-01-10T00:50:00Z}}}
      - [*rebuild, *archive, *replay]
      - {call: reminders.pending, expect: !upcoming [!has {fireAt: !instant 2026-01-10T00:35:00Z}]}

  - id: archive/after-a-snooze
    clause: reminders.archive-patches-status
    description: an archive ends a snooze, also while the back end is out of reach
    only_with: [reminders.deliver]
    steps:
      - [*missed-a, *ring]
      - {call: reminders.fail_backend, with: {eventIds: [!ref a.id]}, optional: true}
      - [*snooze, *replay, *archive, *replay, *silence]

  - id: deliver/payload
    clause: reminders.payload-shape
    description: the alert that rings carries the event's details
    only_with: [reminders.deliver]
    steps:
      - [*a, *rebuild]
      - {call: clock.set, with: {now: 2026-01-10T00:45:00Z}}
      - {call: reminders.deliver, expect: [*announced]}

  - id: deliver/two-are-due
    clause: reminders.normal-schedule
    description: nothing rings early, and two reminders that are due each ring once
    only_with: [reminders.deliver]
    steps:
      - [*a, {<<: *b, with: {item: {<<: *coming, start_at: 2026-01-10T01:02:00Z}}}, *rebuild]
      - {call: clock.set, with: {now: 2026-01-10T00:44:59Z}}
      - {call: reminders.deliver, expect: []}
      - {call: clock.set, with: {now: 2026-01-10T00:47:00Z}}
      - {call: reminders.deliver, expect: !unordered [!has {payload: !has {eventId: !ref a.id}}, !has {payload: !has {eventId: !ref b.id}}]}
      - {call: reminders.deliver, expect: []}
