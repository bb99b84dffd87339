version: 1
summary: Calendar reminders on a phone, and the outbox that reports their actions to the back end exactly once.
