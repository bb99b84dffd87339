shared:
  - &entry
    opId: 9d0e6a52-1c38-4f7a-b645-2e8f3a7c5d90
    eventId: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13
    action: archive
    targetStatus: archived
    occurredAt: 2026-01-10T09:45:00+08:00
    retryCount: 0
    nextRetryAt: null
    state: pending
    lastError: null
  - &accepted {call: reminders.validate_entry, expect: true}
  - &refused {call: reminders.validate_entry, error: !any }

cases:
  - id: entry/fresh
    clause: reminders.entry-shape
    description: a new entry is accepted
    call: reminders.validate_entry
    with: {entry: *entry}
    expect: true

  - id: entry/ids-are-uuids
    clause: reminders.entry-shape
    description: opId and eventId are UUIDs
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, opId: op-1}}}
      - {<<: *refused, with: {entry: {<<: *entry, eventId: event-1}}}
      - {<<: *refused, with: {entry: {<<: *entry, opId: null}}}

  - id: entry/count-is-whole
    clause: reminders.entry-shape
    description: retryCount is a whole number from 0
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, retryCount: -1}}}
      - {<<: *refused, with: {entry: {<<: *entry, retryCount: 0.5}}}

  - id: entry/label-as-action
    clause: reminders.label-is-not-action
    description: the label is refused as an action, in either language
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, action: 取消}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: cancel}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: 取消, targetStatus: null}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: cancel, targetStatus: null}}}

  - id: entry/unknown-action
    clause: reminders.known-action
    description: another action or spelling is refused
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, action: snooze5m, targetStatus: null}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: Archive}}}

  - id: entry/snooze-has-no-status
    clause: reminders.target-status
    description: a snooze with a null targetStatus is accepted
    call: reminders.validate_entry
    with: {entry: {<<: *entry, action: snooze10m, targetStatus: null}}
    expect: true

  - id: entry/status-fits-action
    clause: reminders.target-status
    description: a targetStatus is archived or null
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, targetStatus: canceled}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: snooze10m, targetStatus: active}}}

  - id: entry/no-offset
    clause: reminders.time-offset
    description: an entry's time without an offset is refused
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, occurredAt: 2026-01-10T09:45:00}}}
      - {<<: *refused, with: {entry: {<<: *entry, nextRetryAt: 2026-01-10T09:46:00}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: snooze10m, targetStatus: null, state: done, occurredAt: 2026-01-10T09:45:00}}}

  - id: entry/legal-states
    clause: reminders.outbox-state
    description: done, dead at 8, and pending at 7 are accepted
    steps:
      - {<<: *accepted, with: {entry: {<<: *entry, state: done}}}
      - {<<: *accepted, with: {entry: {<<: *entry, state: dead, retryCount: 8, lastError: offline}}}
      - {<<: *accepted, with: {entry: {<<: *entry, retryCount: 7, nextRetryAt: 2026-01-10T12:00:00Z, lastError: offline}}}

  - id: entry/illegal-states
    clause: reminders.outbox-state
    description: an unknown state, and pending at 8, are refused
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, state: failed}}}
      - {<<: *refused, with: {entry: {<<: *entry, retryCount: 8}}}

  - id: entry/nearly-right
    clause: reminders.strict-validation
    description: a count as text, and the other action's targetStatus, are refused
    steps:
      - {<<: *refused, with: {entry: {<<: *entry, retryCount: "0"}}}
      - {<<: *refused, with: {entry: {<<: *entry, targetStatus: null}}}
      - {<<: *refused, with: {entry: {<<: *entry, action: snooze10m}}}
