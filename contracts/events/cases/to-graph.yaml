shared:
  - &event {id: e, source: local:event_edit, title: {simpleTitle: Review}, createdAt: 2025-12-31 23:30:15, updatedAt: 2026-01-06 10:00:00}
  - &meeting {<<: *event, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:30:00}
  - &note {<<: *event, source: local:library, calendarIds: [work]}
  - &shanghai !one-of [Asia/Shanghai, China Standard Time]
  - &day-11 !has {dateTime: !matching '2026-01-11T00:00:00(\.0+)?'}
  - &day-12 !has {dateTime: !matching '2026-01-12T00:00:00(\.0+)?'}
  - &nine {dateTime: !matching '2026-01-11T09:00:00(\.0+)?', timeZone: *shanghai}
  - &no-text !one-of [!absent , !has {content: !one-of [!absent , ""]}]

cases:
  - id: to-graph/meeting
    clause: events.graph-outbound-fields
    description: plain title, text body, place and reminder
    call: events.to_graph
    with: {resource: calendar, event: {<<: *meeting, description: "a < b\n周 😀", isAllDay: false, location: {displayName: Room 4}, reminder: 30}}
    expect: !has
      subject: Review
      body: {contentType: !matching '[Tt]ext', content: "a < b\n周 😀"}
      isAllDay: false
      location: !has {displayName: Room 4}
      isReminderOn: true
      reminderMinutesBeforeStart: 30
      title: !absent
      status: !absent

  - id: to-graph/unset-stays-unset
    clause: events.graph-outbound-fields
    description: there is no isAllDay, place, attendee or reminder
    call: events.to_graph
    with: {resource: calendar, event: {<<: *meeting, isAllDay: null, reminder: null}}
    expect: !has {isAllDay: !absent , body: *no-text, location: !absent , attendees: &nobody !one-of [!absent , []], isReminderOn: !one-of [!absent , false], reminderMinutesBeforeStart: !absent }

  - id: to-graph/reminder-at-the-start
    clause: events.graph-outbound-fields
    description: 0 minutes is a reminder
    call: events.to_graph
    with: {resource: calendar, event: {<<: *meeting, reminder: 0}}
    expect: !has {isReminderOn: true, reminderMinutesBeforeStart: 0}

  - id: to-graph/attendees-need-an-address
    clause: events.graph-outbound-fields
    description: one whose email is absent or empty is left out
    steps:
      - call: events.to_graph
        with: {resource: calendar, event: {<<: *meeting, attendees: [{name: Wu}, {name: Li, email: li@example.com}, {name: Bo, email: ""}, {email: ma@example.com}]}}
        expect: !has {attendees: !unordered [!has {emailAddress: {name: !one-of [Li, !absent ], address: li@example.com}}, !has {emailAddress: !has {address: ma@example.com}}]}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, attendees: [{name: Wu}]}}, expect: !has {attendees: *nobody}}

  - id: to-graph/location-forms
    clause: events.graph-outbound-fields
    description: a string and a nested name both give one displayName
    steps:
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, location: Room 4}}, expect: &room !has {location: !has {displayName: Room 4}}}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, location: {displayName: {displayName: {displayName: Room 4}}}}}, expect: *room}

  - id: to-graph/rich-title
    clause: events.graph-outbound-fields
    description: the subject is never the JSON of a rich layer
    call: events.to_graph
    with: {resource: calendar, event: {<<: *meeting, title: {colorTitle: '[{"type":"paragraph","children":[{"text":"Review","bold":true}]}]'}}}
    expect: !has {subject: !lacking children}
    should: {events.title-edits: !has {subject: Review}}

  - id: to-graph/signature
    clause: events.graph-outbound-fields
    description: whatever the app takes for its signature, the user's text and the user's own rule are kept
    steps:
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, description: "Agenda\n\n---\n由 🔮 4DNote 创建于 2026-01-05 18:00:00"}}, expect: !has {body: !has {content: !matching 'Agenda(\s*|\n\n---\n由 🔮 4DNote 创建于 2026-01-05 18:00:00)'}}}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, description: "Agenda\n---\nNotes"}}, expect: !has {body: !has {content: "Agenda\n---\nNotes"}}}

  - id: to-graph/wall-clock
    clause: events.graph-outbound-times
    description: both ends have a T and the user's zone
    call: events.to_graph
    with: {resource: calendar, event: *meeting}
    expect: !has {start: *nine, end: {dateTime: !matching '2026-01-11T10:30:00(\.0+)?', timeZone: *shanghai}}

  - id: to-graph/deadline-in-the-users-zone
    clause: events.graph-outbound-times
    description: it is labelled neither UTC nor Shanghai in Berlin
    tz: Europe/Berlin
    call: events.to_graph
    with: {resource: todo, event: {<<: *event, dueDateTime: 2026-01-11 00:30:00}}
    expect: !has {dueDateTime: {dateTime: !matching '2026-01-11T00:30:00(\.0+)?', timeZone: !one-of [Europe/Berlin, W. Europe Standard Time]}}

  - id: to-graph/all-day-is-whole-days
    clause: events.graph-all-day
    description: an exclusive end stays, and equal ends, the last second and office hours all mean that one day
    steps:
      - {call: events.to_graph, with: {resource: calendar, event: &day {<<: *event, isAllDay: true, startTime: 2026-01-11 00:00:00, endTime: 2026-01-12 00:00:00}}, expect: &one-day !has {isAllDay: true, start: *day-11, end: *day-12}}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *day, endTime: 2026-01-11 00:00:00}}, expect: *one-day}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *day, endTime: 2026-01-11 23:59:59}}, expect: *one-day}
      - {call: events.to_graph, with: {resource: calendar, event: {<<: *meeting, isAllDay: true}}, expect: *one-day}

  - id: to-graph/task
    clause: events.graph-outbound-tasks
    description: the deadline is dueDateTime, although there is a time block
    call: events.to_graph
    with: {resource: todo, event: {<<: *event, startTime: 2026-01-08 07:00:00, endTime: 2026-01-08 08:00:00, dueDateTime: 2026-01-11 09:00:00, description: Figures, checkType: once, isCompleted: true}}
    expect: !has {title: Review, body: {contentType: !matching '[Tt]ext', content: Figures}, dueDateTime: *nine, status: completed, subject: !absent , start: !absent , end: !absent }

  - id: to-graph/task-without-a-deadline
    clause: events.graph-outbound-tasks
    description: its time block does not stand in for one, and it is open
    steps:
      - {call: events.to_graph, with: {resource: todo, event: {<<: *meeting, checkType: once, isCompleted: false}}, expect: !has {dueDateTime: &none !one-of [!absent , null], status: notStarted, body: *no-text}}
      - {call: events.to_graph, with: {resource: todo, event: {<<: *note, checkType: once}}, expect: !has {dueDateTime: *none, status: !one-of [!absent , notStarted]}}

  - id: to-graph/library-note
    clause: events.graph-stand-in-time
    description: it takes the hour from its creation, here into the next year
    call: events.to_graph
    with: {resource: calendar, event: *note}
    expect: !has {start: {dateTime: !matching '2025-12-31T23:30:15(\.0+)?', timeZone: *shanghai}, end: {dateTime: !matching '2026-01-01T00:30:15(\.0+)?', timeZone: *shanghai}}

  - id: to-graph/library-note-with-a-time
    clause: events.graph-stand-in-time
    description: it keeps its own
    call: events.to_graph
    with: {resource: calendar, event: {<<: *meeting, source: local:library}}
    expect: !has {start: *nine}

  - id: to-graph/local-fields-stay
    clause: events.graph-payload-is-closed
    description: tags and structure are in neither payload
    steps:
      - {call: events.to_graph, with: {resource: calendar, event: &filed {<<: *meeting, tags: [t], parentEventId: p, syncStatus: pending}}, expect: &closed !has {id: !absent , tags: !absent , categories: !one-of [!absent , []], parentEventId: !absent , syncStatus: !absent , source: !absent }}
      - {call: events.to_graph, with: {resource: todo, event: *filed}, expect: *closed}

  - id: to-graph/all-day-at-the-end-of-a-year
    clause: events.graph-all-day
    description: the day after the last is in the next year
    call: events.to_graph
    with: {resource: calendar, event: {<<: *event, isAllDay: true, startTime: 2025-12-31 00:00:00, endTime: 2025-12-31 00:00:00}}
    expect: !has {end: !has {dateTime: !matching '2026-01-01T00:00:00(\.0+)?'}}

  - id: to-graph/reopened-task
    clause: events.graph-outbound-tasks
    description: an earlier tick does not complete a task that is open again
    call: events.to_graph
    with: {resource: todo, event: {<<: *event, checkType: once, isCompleted: false, checked: [2026-01-05 09:00:00], unchecked: [2026-01-06 09:00:00]}}
    expect: !has {status: notStarted}

  - id: to-graph/task-title-is-resolved
    clause: events.graph-outbound-tasks
    description: a task's title is never the JSON of a rich layer, and never empty
    steps:
      - {call: events.to_graph, with: {resource: todo, event: {<<: *event, title: {colorTitle: '[{"type":"paragraph","children":[{"text":"Review"}]}]'}}}, expect: !has {title: !lacking children}, should: {events.title-edits: !has {title: Review}}}
      - {call: events.to_graph, with: {resource: todo, event: {<<: *event, title: null, description: Figures}}, expect: !has {title: !matching .+}}

  - id: to-graph/library-note-ignores-its-anchor
    clause: events.graph-stand-in-time
    description: neither a deadline nor an intent takes the place of its creation
    call: events.to_graph
    with: {resource: calendar, event: {<<: *note, dueDateTime: 2026-01-16 18:00:00, timeSpec: {resolved: 2026-01-12 08:00:00}}}
    expect: !has {start: !has {dateTime: !matching '2025-12-31T23:30:15(\.0+)?'}}

  - id: to-graph/all-day-keeps-its-context
    clause: events.graph-outbound-fields
    description: an all-day task of the library has its place and its reminder like any event
    call: events.to_graph
    with: {resource: calendar, event: {<<: *day, source: local:library, checkType: once, dueDateTime: 2026-02-01 09:00:00, location: {displayName: Room 4, address: Main Street}, reminder: 10080}}
    expect: !has {end: *day-12, location: !has {displayName: Room 4}, isReminderOn: true, reminderMinutesBeforeStart: 10080}
