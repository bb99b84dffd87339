shared:
  - &event {id: e1, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}

cases:
  - id: anchor/start-comes-first
    clause: events.timeline-anchor
    description: the start beats the intent and the deadline
    call: events.timeline_anchor
    with: {event: {<<: *event, startTime: 2026-01-10 14:00:00, timeSpec: {resolved: 2026-01-12 08:00:00}, dueDateTime: 2026-01-16 18:00:00}, scope: timelog}
    expect: 2026-01-10 14:00:00

  - id: anchor/intent-beats-deadline
    clause: events.timeline-anchor
    description: the resolved intent comes second
    call: events.timeline_anchor
    with: {event: {<<: *event, timeSpec: {resolved: 2026-01-12 08:00:00}, dueDateTime: 2026-01-16 18:00:00}, scope: plan}
    expect: 2026-01-12 08:00:00

  - id: anchor/range-anchors-at-its-start
    clause: events.timeline-anchor
    description: a resolved range gives its start
    call: events.timeline_anchor
    with: {event: {<<: *event, timeSpec: {resolved: {start: 2026-01-12 08:00:00, end: 2026-01-13 08:00:00}}}, scope: library}
    expect: 2026-01-12 08:00:00

  - id: anchor/unresolved-intent-is-skipped
    clause: events.timeline-anchor
    description: an intent with no resolved time gives way to the deadline
    call: events.timeline_anchor
    with: {event: {<<: *event, timeSpec: {rawText: soon}, dueDateTime: 2026-01-16 18:00:00}, scope: search}
    expect: 2026-01-16 18:00:00

  - id: anchor/library-skips-the-deadline
    clause: events.timeline-anchor
    description: the library falls back to the creation time
    call: events.timeline_anchor
    with: {event: {<<: *event, dueDateTime: 2026-01-16 18:00:00}, scope: library}
    expect: 2026-01-05 09:00:00

  - id: anchor/end-is-no-anchor
    clause: events.timeline-anchor
    description: an end alone leaves the creation time, not the update time
    call: events.timeline_anchor
    with: {event: {<<: *event, endTime: 2026-01-10 15:00:00}, scope: timelog}
    expect: 2026-01-05 09:00:00

  - id: anchor/blank-start-is-unset
    clause: events.timeline-anchor
    description: an empty or null time is passed over
    call: events.timeline_anchor
    with: {event: {<<: *event, startTime: "", timeSpec: null, dueDateTime: null}, scope: timelog}
    expect: 2026-01-05 09:00:00

  - id: anchor/only-the-resolved-intent-counts
    clause: events.timeline-anchor
    description: an intent's own start is no anchor, and a deadline needs no checkbox
    call: events.timeline_anchor
    with: {event: {<<: *event, checkType: none, timeSpec: {start: 2026-01-12 08:00:00}, dueDateTime: 2026-01-16 18:00:00}, scope: plan}
    expect: 2026-01-16 18:00:00

  - id: anchor/calendar-uses-the-deadline
    clause: events.timeline-anchor
    description: a far deadline counts like a near one, also when the task is done
    call: events.timeline_anchor
    with: {event: {<<: *event, isCompleted: true, dueDateTime: 2099-12-31 23:59:59}, scope: timecalendar}
    expect: 2099-12-31 23:59:59
