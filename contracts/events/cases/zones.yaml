shared:
  - &event {id: e1, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}
  - &block {startTime: 2026-01-10 14:00:00, endTime: 2026-01-10 15:00:00}

cases:
  - id: zones/note-has-none
    clause: events.calendar-zones
    description: an event with no time and no checkbox is not shown
    call: events.calendar_zones
    with: {event: *event}
    expect: []

  - id: zones/both-times-make-a-block
    clause: events.calendar-zones
    description: isAllDay false changes nothing
    call: events.calendar_zones
    with: {event: {<<: [*event, *block], isAllDay: false}}
    expect: [block]

  - id: zones/all-day-is-no-block
    clause: events.calendar-zones
    description: the flag beats the times
    call: events.calendar_zones
    with: {event: {<<: [*event, *block], isAllDay: true}}
    expect: [all-day]

  - id: zones/all-day-needs-no-times
    clause: events.calendar-zones
    description: the flag alone is enough
    call: events.calendar_zones
    with: {event: {<<: *event, isAllDay: true}}
    expect: [all-day]

  - id: zones/midnight-is-not-all-day
    clause: events.calendar-zones
    description: all-day is never inferred from the times
    call: events.calendar_zones
    with: {event: {<<: *event, startTime: 2026-01-10 00:00:00, endTime: 2026-01-11 00:00:00}}
    expect: [block]

  - id: zones/timed-task-is-a-block
    clause: events.calendar-zones
    description: a task with both times leaves the task bar
    call: events.calendar_zones
    with: {event: {<<: [*event, *block], checkType: once}}
    expect: [block]

  - id: zones/half-timed-task-is-in-the-task-bar
    clause: events.calendar-zones
    description: one time is not a block
    call: events.calendar_zones
    with: {event: {<<: *event, startTime: 2026-01-10 14:00:00, checkType: recurring}}
    expect: [task-bar]

  - id: zones/deadline-stands-alone
    clause: events.calendar-zones
    description: a deadline without a checkbox is only a marker
    call: events.calendar_zones
    with: {event: {<<: *event, checkType: none, dueDateTime: 2026-01-16 18:00:00}}
    expect: [deadline]

  - id: zones/deadline-joins-a-block
    clause: events.calendar-zones
    description: a block keeps its marker
    call: events.calendar_zones
    with: {event: {<<: [*event, *block], dueDateTime: 2026-01-16 18:00:00}}
    expect: [block, deadline]

  - id: zones/deadline-joins-all-day
    clause: events.calendar-zones
    description: an all-day event keeps its marker
    call: events.calendar_zones
    with: {event: {<<: *event, isAllDay: true, dueDateTime: 2026-01-16 18:00:00}}
    expect: [all-day, deadline]

  - id: zones/deadline-joins-the-task-bar
    clause: events.calendar-zones
    description: a task keeps its marker
    call: events.calendar_zones
    with: {event: {<<: *event, checkType: once, dueDateTime: 2026-01-16 18:00:00}}
    expect: [task-bar, deadline]

  - id: zones/legacy-flags-decide-nothing
    clause: events.calendar-zones
    description: isTask and isDeadline are not read
    call: events.calendar_zones
    with: {event: {<<: *event, isTask: true, isDeadline: true, endTime: 2026-01-10 15:00:00}}
    expect: []

  - id: zones/whole-day-is-not-all-day
    clause: events.calendar-zones
    description: from midnight to the last second is a block
    call: events.calendar_zones
    with: {event: {<<: *event, startTime: 2026-01-10 00:00:00, endTime: 2026-01-10 23:59:59}}
    expect: [block]

  - id: zones/completed-task-stays
    clause: events.calendar-zones
    description: a task that is done is still in the task bar, and a null deadline has no marker
    call: events.calendar_zones
    with: {event: {<<: *event, checkType: once, isCompleted: true, dueDateTime: null}}
    expect: [task-bar]
