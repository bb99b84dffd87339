- id: time/format-gives-the-local-wall-clock
  clause: events.time-format
  description: 14:00 UTC is 22:00 in Shanghai
  call: events.format_time
  with: {instant: 2026-01-10T14:00:00Z}
  expect: 2026-01-10 22:00:00

- id: time/format-cuts-the-fraction
  clause: events.time-format
  description: the last millisecond of a year stays in that year
  call: events.format_time
  with: {instant: 2025-12-31T15:59:59.999Z}
  expect: 2025-12-31 23:59:59

- id: time/format-pads-every-part
  clause: events.time-format
  description: midnight is 00 and single digits get a zero
  call: events.format_time
  with: {instant: 2026-03-03T16:05:06Z}
  expect: 2026-03-04 00:05:06

- id: time/format-follows-summer-time
  clause: events.time-format
  description: the clock jumps from 01:59:59 to 03:00:00
  tz: America/New_York
  steps:
    - {call: events.format_time, with: {instant: 2025-03-09T06:59:59Z}, expect: 2025-03-09 01:59:59}
    - {call: events.format_time, with: {instant: 2025-03-09T07:00:00Z}, expect: 2025-03-09 03:00:00}

- id: time/parse-reads-the-local-wall-clock
  clause: events.time-format
  description: a stored time is local, not UTC, and a leap day is a real date
  call: events.parse_time
  with: {text: 2024-02-29 07:00:00}
  expect: !instant 2024-02-28T23:00:00Z

- id: time/parse-accepts-a-repeated-hour
  clause: events.time-format
  description: a wall clock that occurs twice is one of its two instants
  tz: America/New_York
  call: events.parse_time
  with: {text: 2025-11-02 01:30:00}
  expect: !one-of [!instant 2025-11-02T05:30:00Z, !instant 2025-11-02T06:30:00Z]

- id: time/parse-refuses-other-forms
  clause: events.refuses-bad-requests
  description: ISO text, short forms and foreign digits are not stored times
  steps:
    - {call: events.parse_time, with: {text: 2026-01-10T14:00:00}, error: !any }
    - {call: events.parse_time, with: {text: 2026-01-10 14:00:00Z}, error: !any }
    - {call: events.parse_time, with: {text: 2026-01-10 14:00}, error: !any }
    - {call: events.parse_time, with: {text: 2026-1-10 14:00:00}, error: !any }
    - {call: events.parse_time, with: {text: "2026-01-10 14:00:00\n"}, error: !any }
    - {call: events.parse_time, with: {text: ２０２６-01-10 14:00:00}, error: !any }
    - {call: events.parse_time, with: {text: ""}, error: !any }

- id: time/parse-refuses-unreal-dates
  clause: events.refuses-bad-requests
  description: a date or hour that does not exist is not rolled over
  steps:
    - {call: events.parse_time, with: {text: 2025-02-29 00:00:00}, error: !any }
    - {call: events.parse_time, with: {text: 2026-13-01 00:00:00}, error: !any }
    - {call: events.parse_time, with: {text: 2026-01-10 24:00:00}, error: !any }

- id: time/format-reaches-far-dates
  clause: events.time-format
  description: before 1970, and after 32 bits of seconds
  steps:
    - {call: events.format_time, with: {instant: 1969-12-31T15:59:59Z}, expect: 1969-12-31 23:59:59}
    - {call: events.format_time, with: {instant: 2099-12-31T16:00:00Z}, expect: 2100-01-01 00:00:00}
