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
    description: version is required
    steps:
      - {<<: *refused, with: {payload: {<<: *details, eventId: *first}}}
      - {<<: *refused, with: {payload: {<<: *payload, version: null}}}

  - id: payload/unknown-mode
    clause: reminders.payload-shape
    description: there are two modes
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, mode: batch}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: null}}}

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
    description: a Windows zone name is refused, and so is none
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, timezone: China Standard Time}}}
      - {<<: *refused, with: {payload: {<<: *payload, timezone: ""}}}

  - id: payload/offsets
    clause: reminders.time-offset
    description: Z, a negative offset and a fraction are accepted
    steps:
      - {<<: *accepted, with: {payload: {<<: *payload, startAt: 2026-01-10T02:00:00Z}}}
      - {<<: *accepted, with: {payload: {<<: *payload, startAt: 2026-01-09T21:00:00.000-05:00}}}
      - {<<: *accepted, with: {payload: {<<: *payload, startAt: 2026-01-10T07:45:00.123456+05:45}}}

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
    description: none or one does not
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: []}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first]}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: null}}}

  - id: payload/member-is-a-uuid
    clause: reminders.aggregate-members
    description: a member that is no event id is refused
    call: reminders.validate_payload
    with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first, second]}}
    error: !any

  - id: payload/other-spellings
    clause: reminders.payload-shape
    description: a UUID of any version or case, a colour in lower case and any IANA zone are accepted
    steps:
      - {<<: *accepted, with: {payload: {<<: *payload, eventId: 019ba5c3-7e00-7c4a-9f1d-2b6e8a0d4c71}}}
      - {<<: *accepted, with: {payload: {<<: *payload, eventId: 3F2B8C1E-5A47-4D9B-8E21-7C6A0D4F9B13}}}
      - {<<: *accepted, with: {payload: {<<: *payload, color: "#ff88aa"}}}
      - {<<: *accepted, with: {payload: {<<: *payload, timezone: UTC}}}
      - {<<: *accepted, with: {payload: {<<: *payload, timezone: America/Argentina/Buenos_Aires}}}

  - id: payload/aggregate-is-checked-alike
    clause: reminders.payload-shape
    description: an aggregate needs its eventId, its offset and its version too
    steps:
      - {<<: *accepted, with: {payload: &three {<<: *payload, mode: aggregate, aggregateIds: [*first, *second, 5c1d7e94-8b20-4a6f-93d8-0f4e2a7b6c35]}}}
      - {<<: *refused, with: {payload: {<<: *three, eventId: event-1}}}
      - {<<: *refused, with: {payload: {<<: *three, startAt: 2026-01-10T10:00:00}}}
      - {<<: *refused, with: {payload: {<<: *three, version: null}}}
      - {<<: *refused, with: {payload: {eventId: *first, title: Review, startAt: 2026-01-10T10:00:00Z, timezone: UTC, mode: aggregate, version: 1}}}

  - id: payload/start-of-an-open-event
    clause: reminders.time-offset
    description: startAt is needed with its offset, also when there is no end
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, endAt: null, startAt: 2026-01-10T10:00:00.000}}}
      - {<<: *refused, with: {payload: {<<: *payload, endAt: null, startAt: null}}}

  - id: payload/nearly-right
    clause: reminders.strict-validation
    description: a version as text, no title, no mode, and an aggregate of one event twice are refused
    steps:
      - {<<: *refused, with: {payload: {<<: *payload, version: "1"}}}
      - {<<: *refused, with: {payload: {eventId: *first, startAt: 2026-01-10T10:00:00Z, timezone: UTC, mode: single, version: 1}}}
      - {<<: *refused, with: {payload: {eventId: *first, title: Review, startAt: 2026-01-10T10:00:00Z, timezone: UTC, version: 1}}}
      - {<<: *refused, with: {payload: {<<: *payload, mode: aggregate, aggregateIds: [*first, *first]}}}
