shared:
  - &first 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13
  - &second 9d0e6a52-1c38-4f7a-b645-2e8f3a7c5d90
  - &details
    title: Review
    startAt: 2026-01-10T10:00:00+08:00
    endAt: 2026-01-10T11:00:00+08:00
    timezone: Asia/Shanghai
    location: Room 2
    notes: Bring the figures
    color: "#FF8800"
    mode: single
    aggregateIds: []
  - &payload {<<: *details, eventId: *first, version: 1}
  - &accepted {call: reminders.validate_payload, expect: true}
  - &refused {call: reminders.validate_payload, error: !any }

cases:
  - id: payload/complete
    clause: reminders.payload-shape
    description: a payload with every field is accepted
    call: reminders.validate_payload
    with: {payload: *payload}
    expect: true

  - id: payload/nulls
    clause: reminders.payload-shape
    description: the end, place, notes and colour may be null
    call: reminders.validate_payload
    with: {payload: {<<: *payload, endAt: null, location: null, notes: null, color: null}}
    expect: true

  - id: payload/no-event-id
    clause: reminders.payload-shape
    description: eventId is required
    steps:
      - {<<: *refused, with: {payload: {<<: *details, version: 1}}}
      - {<<: *refused, with: {payload: {<<: *payload, eventId: null}}}

  - id: payload/event-id-is-a-uuid
    clause: reminders.payload-shape
    description: an eventId that is not a UUID is refused
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, eventId: event-1}}}
      - {<<: *refused, with: {payload: {<<: *payload, eventId: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b1}}}
      - {<<: *refused, with: {payload: {<<: *payload, eventId: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b130}}}

  - id: payload/no-version
    clause: reminders.payload-shape
    description: version is required, as a number
    steps:
      - {<<: *refused, with: {payload: {<<: *details, eventId: *first}}}
      - {<<: *refused, with: {payload: {<<: *payload, version: "1"}}}
      - {<<: *refused, with: {payload: {<<: *payload, version: null}}}

  - id: payload/unknown-mode
    clause: reminders.payload-shape
    description: there are two modes
    call: reminders.validate_payload
    with: {payload: {<<: *payload, mode: batch}}
    error: !any

  - id: payload/color-form
    clause: reminders.payload-shape
    description: a colour has a # and six hexadecimal digits
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, color: "#F80"}}}
      - {<<: *refused, with: {payload: {<<: *payload, color: FF8800}}}
      - {<<: *refused, with: {payload: {<<: *payload, color: "#FF8800AA"}}}
      - {<<: *refused, with: {payload: {<<: *payload, color: "#GG8800"}}}

  - id: payload/windows-zone
    clause: reminders.payload-shape
    description: a Windows zone name is refused
    call: reminders.validate_payload
    with: {payload: {<<: *payload, timezone: China Standard Time}}
    error: !any

  - id: payload/offsets
    clause: reminders.time-offset
    description: Z, a negative offset and a fraction are accepted
    steps:
      - {<<: *accepted, with: {payload: {<<: *payload, startAt: 2026-01-10T02:00:00Z}}}
      - {<<: *accepted, with: {payload: {<<: *payload, startAt: 2026-01-09T21:00:00.000-05:00}}}

  - id: payload/no-offset
    clause: reminders.time-offset
    description: a time without an offset is refused
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, startAt: 2026-01-10T10:00:00}}}
      - {<<: *refused, with: {payload: {<<: *payload, startAt: 2026-01-10}}}
      - {<<: *refused, with: {payload: {<<: *payload, endAt: 2026-01-10T11:00:00}}}

  - id: payload/not-a-time
    clause: reminders.time-offset
    description: epoch milliseconds and a thirteenth month are refused
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, startAt: 1768010400000}}}
      - {<<: *refused, with: {payload: {<<: *payload, startAt: 2026-13-10T10:00:00+08:00}}}

  - id: payload/two-members
    clause: reminders.aggregate-members
    description: two members make an aggregate
    call: reminders.validate_payload
    with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first, *second]}}
    expect: true

  - id: payload/too-few-members
    clause: reminders.aggregate-members
    description: none, one, or one twice do not
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: []}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first]}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first, *first]}}}

  - id: payload/member-is-a-uuid
    clause: reminders.aggregate-members
    description: a member that is no event id is refused
    call: reminders.validate_payload
    with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first, second]}}
    error: !any
