version: 1
tables:
  - name: outbox
    aliases: [reminder_outbox, reminders_outbox, outbox_entries, reminder_outbox_entries, reminder_actions]
    key: [opId]
    fields:
      [eventId, action, targetStatus, occurredAt, retryCount, nextRetryAt, state, lastError, actionExecutionId]
    marks: [[opId, action], [eventId, action, retryCount], [eventId, action, targetStatus]]

  - name: payloads
    aliases: [reminder_payloads, reminders, notifications, pending_notifications, reminder_notifications]
    key: [eventId]
    fields: [title, startAt, endAt, timezone, location, notes, color, mode, version]
    json: [aggregateIds]
    marks: [[eventId, startAt, timezone], [eventId, startAt, mode], [aggregateIds]]
