shared:
  - &times
    id: AAMk-AD_x=
    start: {dateTime: "2026-01-10T14:00:00.0000000", timeZone: UTC}
    end: {dateTime: "2026-01-10T15:00:00.0000000", timeZone: UTC}
  - &meeting {<<: *times, subject: Review, isAllDay: false, createdDateTime: "2026-01-05T10:00:00.1234567Z", lastModifiedDateTime: "2026-01-06T15:59:59.99Z"}
  - &task {id: AAMk-AD_x=, title: Report, status: notStarted, createdDateTime: "2026-01-05T10:00:00Z", lastModifiedDateTime: "2026-01-06T10:00:00Z"}
  - &calendar {resource: calendar, containerId: work}
  - &todo {resource: todo, containerId: chores}
  - &holiday {<<: *meeting, isAllDay: true, start: {dateTime: "2026-01-01T00:00:00.0000000", timeZone: UTC}, end: {dateTime: "2026-01-02T00:00:00.0000000", timeZone: UTC}}
  - &new-year !has {isAllDay: true, startTime: 2026-01-01 00:00:00, endTime: 2026-01-02 00:00:00}

cases:
  - id: from-graph/meeting
    clause: events.graph-inbound-fields
    description: it has a canonical id, its source and no other calendar than its own, and is no task
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, subject: 周会 😀, location: {displayName: Room 4, locationType: default}}}
    expect: !has
      externalId: outlook:calendar:AAMk-AD_x=
      source: outlook:calendar
      calendarIds: !one-of [[work], !absent ]
      title: !has {simpleTitle: 周会 😀}
      location: !one-of [Room 4, !has {displayName: Room 4}]
      isAllDay: false
      checkType: !one-of [!absent , none]
      syncStatus: !one-of [!absent , synced]
      todoListIds: !absent
      dueDateTime: !absent
      deletedAt: !one-of [!absent , null]
      isTask: !absent
      isTimeCalendar: !absent

  - id: from-graph/blanks-stay-absent
    clause: events.graph-inbound-fields
    description: Graph's empty values and nulls give no field
    steps:
      - call: events.from_graph
        with: {<<: *calendar, payload: {<<: *meeting, subject: "", body: {contentType: html, content: "<html><body></body></html>"}, location: {displayName: "", address: {}}, attendees: [], categories: [Red], isReminderOn: false, reminderMinutesBeforeStart: 15}}
        expect: &bare !has {title: !one-of [!absent , !has {simpleTitle: !one-of [!absent , ""]}], description: !absent , location: !absent , attendees: !absent , reminder: !absent , tags: !absent }
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *meeting, subject: null, body: {contentType: text, content: ""}, location: null}}, expect: *bare}

  - id: from-graph/html-body
    clause: events.graph-inbound-fields
    description: tags go, also when the body does not say that it is HTML
    steps:
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *meeting, body: {content: "<html>Set goals</html>"}}}, expect: &goals !has {description: !signed Set goals}}
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *meeting, body: {contentType: html, content: "<html><body><p>Set goals</p></body></html>"}}}, expect: *goals}

  - id: from-graph/outlook-html
    clause: events.graph-body-text
    description: styles go, entities are read, paragraphs stay apart, and a body of one space is blank
    steps:
      - {call: events.from_graph, with: {<<: *calendar, payload: {<<: *meeting, body: {contentType: html, content: "<html><body>&nbsp;</body></html>"}}}, expect: !has {description: !absent }}
      - call: events.from_graph
        with: {<<: *calendar, payload: {<<: *meeting, body: {contentType: html, content: "<html><head><style>p {margin:0}</style></head>\r\n<body><p>R&amp;D <b>&lt;1&gt;</b></p><p>Next</p></body></html>\r\n"}}}
        expect: !has {description: !matching 'R&D <1>\s+Next'}

  - id: from-graph/text-body
    clause: events.graph-body-text
    description: what looks like markup in a text body is kept
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, body: {contentType: text, content: "a < b &amp; <b>c</b>"}}}
    expect: !has {description: "a < b &amp; <b>c</b>"}

  - id: from-graph/attendees
    clause: events.graph-inbound-fields
    description: one who has not answered, and one without an address, are no error west of UTC
    tz: America/Los_Angeles
    call: events.from_graph
    with:
      <<: *calendar
      payload:
        <<: *meeting
        organizer: {emailAddress: {name: Wu, address: wu@example.com}}
        attendees:
          - {type: required, emailAddress: {name: Li, address: li@example.com}, status: {response: none, time: "0001-01-01T00:00:00Z"}}
          - {type: resource, emailAddress: {name: Room 4}}
          - {type: optional, emailAddress: {name: Bo, address: bo@example.com}, status: {response: accepted, time: "2026-01-05T10:00:00Z"}}
    expect: !has
      attendees: !includes [!has {name: !one-of [Li, !absent ], email: li@example.com}, !has {name: !one-of [Bo, !absent ], email: bo@example.com}]
      organizer: !one-of [!absent , !has {email: wu@example.com}]
    should: {events.sync-keeps-remote-detail: !has {attendees: !includes [!has {name: Li}, !has {name: Bo}]}}

  - id: from-graph/real-reply
    clause: events.graph-inbound-times
    description: seven digits beside UTC are converted, and fractions are cut rather than rounded
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, originalStartTimeZone: "tzone://Microsoft/Custom"}}
    expect: !has {startTime: 2026-01-10 22:00:00, endTime: 2026-01-10 23:00:00, createdAt: 2026-01-05 18:00:00, updatedAt: 2026-01-06 23:59:59}

  - id: from-graph/z-without-a-zone
    clause: events.graph-inbound-times
    description: a Z needs no timeZone
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, start: {dateTime: "2026-01-10T14:00:00Z"}, end: {dateTime: "2026-01-10T16:00:00Z"}}}
    expect: !has {startTime: 2026-01-10 22:00:00, endTime: 2026-01-11 00:00:00}

  - id: from-graph/windows-zones
    clause: events.graph-inbound-times
    description: each end has its own zone, and Pacific Standard Time has summer time
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, start: {dateTime: "2025-07-01T09:00:00.0000000", timeZone: China Standard Time}, end: {dateTime: "2025-07-01T09:00:00.0000000", timeZone: Pacific Standard Time}}}
    expect: !has {startTime: 2025-07-01 09:00:00, endTime: 2025-07-02 00:00:00}

  - id: from-graph/across-a-change-of-clock
    clause: events.graph-inbound-times
    description: each end takes the offset of its own instant
    tz: America/New_York
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *meeting, start: {dateTime: "2025-03-09T06:59:59.9999999", timeZone: UTC}, end: {dateTime: "2025-03-09T07:00:00.0000000", timeZone: UTC}}}
    expect: !has {startTime: 2025-03-09 01:59:59, endTime: 2025-03-09 03:00:00}

  - id: from-graph/midnights-are-not-all-day
    clause: events.graph-inbound-times
    description: without the flag, they are converted like any time
    call: events.from_graph
    with: {<<: *calendar, payload: {<<: *holiday, isAllDay: false}}
    expect: !has {isAllDay: false, startTime: 2026-01-01 08:00:00, endTime: 2026-01-02 08:00:00}

  - {id: from-graph/all-day-in-the-east, clause: events.graph-all-day, description: it does not start at eight, call: events.from_graph, with: {<<: *calendar, payload: *holiday}, expect: *new-year}
  - {id: from-graph/all-day-in-the-west, clause: events.graph-all-day, description: it does not start the day before, tz: America/Los_Angeles, call: events.from_graph, with: {<<: *calendar, payload: *holiday}, expect: *new-year}

  - id: from-graph/task
    clause: events.graph-inbound-tasks
    description: it is checkable, keeps its list and gets no time block
    call: events.from_graph
    with: {<<: *todo, payload: {<<: *task, body: {content: Figures}, dueDateTime: {dateTime: "2026-01-15T17:00:00Z"}}}
    expect: !has
      externalId: outlook:todo:AAMk-AD_x=
      source: outlook:todo
      todoListIds: [chores]
      title: !has {simpleTitle: Report}
      description: !signed Figures
      dueDateTime: 2026-01-16 01:00:00
      checkType: once
      isCompleted: false
      createdAt: !one-of [2026-01-05 18:00:00, !absent ]
      updatedAt: !one-of [2026-01-06 18:00:00, !absent ]
      startTime: !absent
      endTime: !absent
      calendarIds: !absent
      isTask: !absent

  - id: from-graph/deadline-as-to-do-gives-it
    clause: events.graph-inbound-tasks
    description: local midnight, expressed in UTC, is on the next day
    call: events.from_graph
    with: {<<: *todo, payload: {<<: *task, dueDateTime: {dateTime: "2026-01-15T16:00:00.0000000", timeZone: UTC}}}
    expect: !has {dueDateTime: 2026-01-16 00:00:00}

  - id: from-graph/a-task-reminder-is-no-deadline
    clause: events.graph-inbound-tasks
    description: reminderDateTime gives no dueDateTime, and an empty body no description
    call: events.from_graph
    with: {<<: *todo, payload: {<<: *task, body: {content: "", contentType: text}, isReminderOn: true, reminderDateTime: {dateTime: "2026-01-15T01:00:00.0000000", timeZone: UTC}}}
    expect: !has {dueDateTime: !absent , description: !absent }

  - id: from-graph/five-statuses
    clause: events.graph-inbound-tasks
    description: only completed is complete
    steps:
      - {call: events.from_graph, with: {<<: *todo, payload: {<<: *task, status: completed}}, expect: !has {isCompleted: true}}
      - {call: events.from_graph, with: {<<: *todo, payload: {<<: *task, status: inProgress}}, expect: !has {isCompleted: false}}
      - {call: events.from_graph, with: {<<: *todo, payload: {<<: *task, status: waitingOnOthers}}, expect: !has {isCompleted: false}}
      - {call: events.from_graph, with: {<<: *todo, payload: {<<: *task, status: deferred}}, expect: !has {isCompleted: false}}

  - id: from-graph/deadline-names-its-zone
    clause: events.graph-inbound-times
    description: a deadline is read in its own zone, as a start is
    call: events.from_graph
    with: {<<: *todo, payload: {<<: *task, dueDateTime: {dateTime: "2026-01-16T00:00:00.0000000", timeZone: Asia/Shanghai}}}
    expect: !has {dueDateTime: 2026-01-16 00:00:00}
