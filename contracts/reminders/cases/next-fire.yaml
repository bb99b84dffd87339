shared:
  - &meeting {startAt: 2026-01-10T10:00:00+08:00, endAt: 2026-01-10T11:00:00+08:00, reminderMinutes: 15}

cases:
  - id: next-fire/long-before
    clause: reminders.normal-schedule
    description: a reminder fires its minutes before the start
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-09T08:00:00+08:00}
    expect: !instant 2026-01-10T09:45:00+08:00

  - id: next-fire/a-millisecond-before
    clause: reminders.normal-schedule
    description: a millisecond before remindAt is still on time
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T09:44:59.999+08:00}
    expect: !instant 2026-01-10T09:45:00+08:00

  - id: next-fire/zero-minutes
    clause: reminders.normal-schedule
    description: 0 minutes rings at the start
    call: reminders.next_fire
    with: {<<: *meeting, reminderMinutes: 0, now: 2026-01-10T09:59:00+08:00}
    expect: !instant 2026-01-10T10:00:00+08:00

  - id: next-fire/days-ahead
    clause: reminders.normal-schedule
    description: a reminder may be days before the start, in another year
    call: reminders.next_fire
    with: {<<: *meeting, reminderMinutes: 20160, now: 2025-12-01T00:00:00Z}
    expect: !instant 2025-12-27T10:00:00+08:00

  - id: next-fire/keeps-seconds
    clause: reminders.normal-schedule
    description: remindAt is not rounded to the minute
    call: reminders.next_fire
    with: {<<: *meeting, startAt: 2026-01-10T10:00:30.250+08:00, now: 2026-01-10T09:45:10+08:00}
    expect: !instant 2026-01-10T09:45:30.250+08:00

  - id: next-fire/later-text-earlier-instant
    clause: reminders.normal-schedule
    description: times are compared as instants, not as text
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T15:44:00+14:00}
    expect: !instant 2026-01-10T09:45:00+08:00

  - id: next-fire/west-with-half-hour
    clause: reminders.normal-schedule
    description: a negative offset's minutes count as negative
    call: reminders.next_fire
    with: {startAt: 2026-01-10T10:00:00-03:30, endAt: null, reminderMinutes: 15, now: 2026-01-10T13:00:00Z}
    expect: !instant 2026-01-10T13:15:00Z

  - id: next-fire/across-summer-time
    clause: reminders.normal-schedule
    description: the minutes are elapsed time when the clocks go forward
    tz: America/New_York
    call: reminders.next_fire
    with: {startAt: 2026-03-08T03:15:00-04:00, endAt: null, reminderMinutes: 30, now: 2026-03-08T00:00:00-05:00}
    expect: !instant 2026-03-08T01:45:00-05:00

  - id: next-fire/at-remind-at
    clause: reminders.compensation
    description: remindAt itself is already missed
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T09:45:00+08:00}
    expect: !instant 2026-01-10T09:45:05+08:00

  - id: next-fire/zero-minutes-at-the-start
    clause: reminders.compensation
    description: with 0 minutes the start itself is missed
    call: reminders.next_fire
    with: {<<: *meeting, reminderMinutes: 0, now: 2026-01-10T10:00:00+08:00}
    expect: !instant 2026-01-10T10:00:05+08:00

  - id: next-fire/under-way
    clause: reminders.compensation
    description: an event that has started is made up for, to the millisecond
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T10:20:58.500+08:00}
    expect: !instant 2026-01-10T10:21:03.500+08:00

  - id: next-fire/earlier-text-later-instant
    clause: reminders.compensation
    description: now in another offset is the same instant
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-09T21:30:00-05:00}
    expect: !instant 2026-01-10T02:30:05Z

  - id: next-fire/a-millisecond-before-the-end
    clause: reminders.compensation
    description: it is made up even if 5 seconds from now is after the end
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T10:59:59.999+08:00}
    expect: !instant 2026-01-10T11:00:04.999+08:00

  - id: next-fire/at-the-end
    clause: reminders.no-reminder-after-end
    description: endAt itself is too late
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T11:00:00+08:00}
    expect: null

  - id: next-fire/at-the-end-in-utc
    clause: reminders.no-reminder-after-end
    description: endAt in another offset is too late as well
    call: reminders.next_fire
    with: {<<: *meeting, now: 2026-01-10T03:00:00Z}
    expect: null

  - id: next-fire/long-after
    clause: reminders.no-reminder-after-end
    description: a past event stays silent
    call: reminders.next_fire
    with: {<<: *meeting, now: 2027-01-10T10:30:00+08:00}
    expect: null

  - id: next-fire/no-length
    clause: reminders.no-reminder-after-end
    description: an event of no length is over at its start
    call: reminders.next_fire
    with: {<<: *meeting, endAt: 2026-01-10T10:00:00+08:00, reminderMinutes: 0, now: 2026-01-10T10:00:00+08:00}
    expect: null

  - id: next-fire/open-before
    clause: reminders.open-ended
    description: without an end it is scheduled as usual
    call: reminders.next_fire
    with: {<<: *meeting, endAt: null, now: 2026-01-10T09:00:00+08:00}
    expect: !instant 2026-01-10T09:45:00+08:00

  - id: next-fire/open-at-the-start
    clause: reminders.open-ended
    description: the start is not taken for the end
    call: reminders.next_fire
    with: {<<: *meeting, endAt: null, now: 2026-01-10T10:00:00+08:00}
    expect: !instant 2026-01-10T10:00:05+08:00

  - id: next-fire/open-years-later
    clause: reminders.open-ended
    description: without an end it is made up years later
    call: reminders.next_fire
    with: {<<: *meeting, endAt: null, now: 2040-06-30T23:59:58Z}
    expect: !instant 2040-07-01T00:00:03Z
