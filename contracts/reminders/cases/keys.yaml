shared:
  - &tap {notificationId: 42, actionId: archive, fireAt: 2026-01-10T00:00:00Z}
  - &reminder {eventId: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13, fireAt: 2026-01-10T00:00:00Z, mode: single}
  - &key {call: reminders.dedupe_key, with: *reminder, save: key}
  - &same {call: reminders.dedupe_key, expect: !ref key}
  - &other {call: reminders.dedupe_key, expect: !none-of [!ref key]}

cases:
  - id: label/cancel-archives
    clause: reminders.label-is-not-action
    description: the button 取消 reports archive
    call: reminders.action_for_label
    with: {label: 取消}
    expect: archive

  - id: execution-id/three-parts
    clause: reminders.execution-id
    description: the id is the notification, the action and the epoch minute
    call: reminders.execution_id
    with: *tap
    expect: 42|archive|29466720

  - id: execution-id/rounds-down
    clause: reminders.execution-id
    description: the last millisecond of a minute belongs to it, in any offset
    call: reminders.execution_id
    with: {<<: *tap, actionId: snooze10m, fireAt: 2026-01-10T08:00:59.999+08:00}
    expect: 42|snooze10m|29466720

  - id: execution-id/number-as-text
    clause: reminders.execution-id
    description: 0 is a notificationId, as a number and as text, and so is a negative hash code
    steps:
      - {call: reminders.execution_id, with: {<<: *tap, notificationId: 0}, expect: 0|archive|29466720}
      - {call: reminders.execution_id, with: {<<: *tap, notificationId: "0"}, expect: 0|archive|29466720}
      - {call: reminders.execution_id, with: {<<: *tap, notificationId: -2147483648}, expect: -2147483648|archive|29466720}

  - id: execution-id/unknown-action
    clause: reminders.known-action
    description: no id is made for an action that does not exist
    steps:
      - {call: reminders.execution_id, with: {<<: *tap, actionId: dismiss}, error: !any }
      - {call: reminders.execution_id, with: {<<: *tap, actionId: snooze5m}, error: !any }

  - id: dedupe-key/same-minute
    clause: reminders.dedupe-key
    description: the key is the same throughout a minute, in any offset
    steps:
      - *key
      - {<<: *same, with: {<<: *reminder, fireAt: 2026-01-10T00:00:59.999Z}}
      - {<<: *same, with: {<<: *reminder, fireAt: 2026-01-10T08:00:00+08:00}}

  - id: dedupe-key/each-part-counts
    clause: reminders.dedupe-key
    description: another minute, day, mode or event gives another key
    steps:
      - *key
      - {<<: *other, with: {<<: *reminder, fireAt: 2026-01-09T23:59:59.999Z}}
      - {<<: *other, with: {<<: *reminder, fireAt: 2026-01-10T00:01:00Z}}
      - {<<: *other, with: {<<: *reminder, fireAt: 2026-01-11T00:00:00Z}}
      - {<<: *other, with: {<<: *reminder, fireAt: 2026-01-10T00:00:00+08:00}}
      - {<<: *other, with: {<<: *reminder, eventId: 4f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13}}
      - {<<: *other, with: {<<: *reminder, mode: aggregate}}
      - {<<: *other, with: {<<: *reminder, eventId: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b14}}

  - id: label/later-snoozes
    clause: reminders.label-is-not-action
    description: the other button, under the specification's name for it, reports snooze10m
    call: reminders.action_for_label
    with: {label: 稍后提醒}
    attempt: true
    expect: snooze10m

  - id: execution-id/never-the-label
    clause: reminders.label-is-not-action
    description: the label is refused as an action, or taken for archive
    only_with: [reminders.execution_id]
    steps:
      - {call: reminders.execution_id, with: {<<: *tap, actionId: 取消}, attempt: true, expect: 42|archive|29466720}
      - {call: reminders.execution_id, with: {<<: *tap, actionId: cancel}, attempt: true, expect: 42|archive|29466720}

  - id: dedupe-key/not-the-clock
    clause: reminders.dedupe-key
    description: the key is the same at another time, and after a restart
    steps:
      - *key
      - {call: clock.set, with: {now: 2027-06-01T12:34:56Z}, optional: true}
      - {call: reminders.restart, optional: true}
      - {<<: *same, with: *reminder}
