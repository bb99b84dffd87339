shared:
  - &event {id: e1, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}
  - &block {startTime: 2026-01-10 14:00:00, endTime: 2026-01-10 15:00:00}

cases:
  - id: route/block-goes-to-the-calendar
    clause: events.routing
    description: both times and a calendar make a calendar target
    call: events.route
    with: {event: {<<: [*event, *block], calendarIds: [c]}}
    expect: {targets: [calendar], target: calendar}

  - id: route/task-goes-to-todo
    clause: events.routing
    description: a checkable event with a list is a To Do target
    call: events.route
    with: {event: {<<: *event, checkType: once, todoListIds: [l]}}
    expect: {targets: [todo], target: todo}

  - id: route/recurring-task-goes-to-todo
    clause: events.routing
    description: a recurring task is a task
    call: events.route
    with: {event: {<<: *event, checkType: recurring, todoListIds: [l]}}
    expect: {targets: [todo], target: todo}

  - id: route/deadline-alone-goes-to-todo
    clause: events.routing
    description: a deadline makes an event task-like
    call: events.route
    with: {event: {<<: *event, checkType: none, dueDateTime: 2026-01-16 18:00:00, todoListIds: [l]}}
    expect: {targets: [todo], target: todo}

  - id: route/both-list-todo-first
    clause: events.routing
    description: with two targets the single target is todo
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [l], calendarIds: [c]}}
    expect: {targets: [todo, calendar], target: todo}

  - id: route/no-container-no-target
    clause: events.routing
    description: nothing is sent unless the user chose where
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once}}
    expect: {targets: [], target: none}

  - id: route/empty-containers-no-target
    clause: events.routing
    description: an empty list chooses nothing
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [], calendarIds: []}}
    expect: {targets: [], target: none}

  - id: route/missing-check-type-is-no-task
    clause: events.routing
    description: an absent checkType counts as none
    call: events.route
    with: {event: {<<: *event, todoListIds: [l]}}
    expect: {targets: [], target: none}

  - id: route/start-alone-is-no-block
    clause: events.routing
    description: the calendar needs an end
    call: events.route
    with: {event: {<<: *event, startTime: 2026-01-10 14:00:00, calendarIds: [c]}}
    expect: {targets: [], target: none}

  - id: route/all-day-flag-is-no-block
    clause: events.routing
    description: the calendar needs times even for an all-day event
    call: events.route
    with: {event: {<<: *event, isAllDay: true, calendarIds: [c]}}
    expect: {targets: [], target: none}

  - id: route/timeless-library-note-goes-to-the-calendar
    clause: events.routing
    description: a library note is sent with a stand-in time
    call: events.route
    with: {event: {<<: *event, source: local:library, calendarIds: [c]}}
    expect: {targets: [calendar], target: calendar}

  - id: route/half-timed-library-note-stays
    clause: events.routing
    description: the stand-in is only for a note with neither time
    call: events.route
    with: {event: {<<: *event, source: local:library, endTime: 2026-01-10 15:00:00, calendarIds: [c]}}
    expect: {targets: [], target: none}

  - id: route/legacy-flag-decides-nothing
    clause: events.routing
    description: isTask does not make a task
    call: events.route
    with: {event: {<<: *event, isTask: true, isPlan: true, todoListIds: [l]}}
    expect: {targets: [], target: none}

  - id: route/receive-only-is-not-pushed
    clause: events.never-pushed
    description: receive-only blocks both targets
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [l], calendarIds: [c], syncMode: receive-only}}
    expect: {targets: [], target: none}

  - id: route/local-only-is-not-pushed
    clause: events.never-pushed
    description: local-only blocks both targets
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [l], calendarIds: [c], syncMode: local-only}}
    expect: {targets: [], target: none}

  - id: route/root-card-is-not-pushed
    clause: events.never-pushed
    description: a Root card stays local without any syncMode
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [l], calendarIds: [c], conversationType: root}}
    expect: {targets: [], target: none}

  - id: route/sprout-card-is-not-pushed
    clause: events.never-pushed
    description: a Sprout card stays local whatever its syncMode
    call: events.route
    with: {event: {<<: [*event, *block], checkType: once, todoListIds: [l], calendarIds: [c], conversationType: sprout, syncMode: bidirectional}}
    expect: {targets: [], target: none}

  - id: route/null-deadline-is-none
    clause: events.routing
    description: a deadline that is null makes no task
    call: events.route
    with: {event: {<<: *event, checkType: none, dueDateTime: null, todoListIds: [l]}}
    expect: {targets: [], target: none}

  - id: route/source-makes-no-card
    clause: events.never-pushed
    description: a card is known by its conversationType, not by its source
    call: events.route
    with: {event: {<<: [{source: "local:ai_inline"}, *event, *block], calendarIds: [c]}}
    expect: {targets: [calendar], target: calendar}
