version: 2

x-shared:
  - &uuid {type: string, pattern: '(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}', expected: a UUID}
  - &instant {time: offset, clause: reminders.time-offset}

tables:
  - name: outbox
    types: [Outbox, OutboxEntry, OutboxItem]
    key: opId
    optional: true
    aliases: [reminder_outbox, reminders_outbox, outbox_entries, reminder_outbox_entries, reminder_actions]
    marks: [[opId, action], [eventId, action, retryCount], [eventId, action, targetStatus]]
    unique: [[actionExecutionId, eventId]]
    clause:
      key: &entry reminders.entry-shape
      required: *entry
      type: *entry
      pattern: *entry
      minimum: *entry
      unique: reminders.exactly-once
    fields:
      opId: {<<: *uuid, required: true}
      eventId: {<<: *uuid, required: true}
      action:
        required: true
        type: string
        enum: [archive, snooze10m]
        map: {cancel: archive, 取消: archive}
        clause: {enum: reminders.known-action, map: reminders.label-is-not-action}
      targetStatus: {}
      occurredAt: {<<: *instant, required: true}
      retryCount: {required: true, type: integer, minimum: 0}
      nextRetryAt: *instant
      state: {required: true, enum: [pending, done, dead], clause: reminders.outbox-state}
      lastError: {type: string}
      actionExecutionId: {required: false}

  - name: payloads
    types: [ReminderPayload]
    key: eventId
    optional: true
    aliases: [reminder_payloads, reminders, notifications, pending_notifications, reminder_notifications]
    marks: [[eventId, startAt, timezone], [eventId, startAt, mode], [aggregateIds]]
    clause:
      key: off
      required: &payload reminders.payload-shape
      type: *payload
      pattern: *payload
      enum: *payload
    fields:
      eventId: {<<: *uuid, required: true}
      title: {required: true, type: string}
      startAt: {<<: *instant, required: true}
      endAt: *instant
      timezone: {required: true, type: string}
      location: {type: string}
      notes: {type: string}
      color: {pattern: "#[0-9A-Fa-f]{6}", expected: "#RRGGBB"}
      mode: {required: true, enum: [single, aggregate]}
      version: {required: true, enum: [1]}
      aggregateIds: {type: array, items: *uuid}
