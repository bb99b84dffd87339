shared:
  - &metadata {color: "#FF8800", location: Room 2, notes: Bring the figures, reminder_minutes: 15}
  - &item
    title: Review
    start_at: 2026-01-10T10:00:00+08:00
    end_at: 2026-01-10T11:00:00+08:00
    timezone: Asia/Shanghai
    metadata: *metadata
  - &create {call: reminders.create_item, with: {item: *item}, save: item}
  - &archive {call: reminders.patch_item, with: {item_id: !ref item.id, patch: {status: archived}}}
  - &found {call: reminders.overlapping, expect: [!has {id: !ref item.id}]}
  - &missed {call: reminders.overlapping, expect: []}

cases:
  - id: color/active-keeps-its-own
    clause: reminders.archived-is-grey
    description: an active event is shown in its colour, also when it is over
    now: 2027-01-01T00:00:00Z
    call: reminders.display_color
    with: {item: {<<: *item, id: 3f2b8c1e-5a47-4d9b-8e21-7c6a0d4f9b13, status: active}}
    expect: !matching "(?i)#FF8800"

  - id: color/survives-archiving
    clause: reminders.archive-keeps-color
    description: archiving changes the status and not the metadata, and nor does an edit of another field
    steps:
      - *create
      - *archive
      - call: reminders.get_item
        with: {item_id: !ref item.id}
        expect: !has {status: archived, title: Review, metadata: !has {<<: *metadata}}
      - call: reminders.patch_item
        with: {item_id: !ref item.id, patch: {metadata: {location: Room 3}}}
        expect: !has {status: archived, metadata: !has {<<: *metadata, location: Room 3}}

  - id: overlap/start-bound
    clause: reminders.overlap-query
    description: an event that starts at the window's end is in it, and one just after is not
    steps:
      - *create
      - {<<: *found, with: {window_start: 2026-01-10T00:00:00Z, window_end: 2026-01-10T02:00:00Z}}
      - {<<: *missed, with: {window_start: 2026-01-10T00:00:00Z, window_end: 2026-01-10T01:59:59.999Z}}

  - id: overlap/end-bound
    clause: reminders.overlap-query
    description: an event that ends at the window's start is in it, and one just before is not
    steps:
      - *create
      - {<<: *found, with: {window_start: 2026-01-10T03:00:00Z, window_end: 2026-01-11T00:00:00Z}}
      - {<<: *missed, with: {window_start: 2026-01-10T03:00:00.001Z, window_end: 2026-01-11T00:00:00Z}}

  - id: overlap/no-end
    clause: reminders.overlap-query
    description: an event without an end is in every later window
    steps:
      - {<<: *create, with: {item: {<<: *item, end_at: null}}}
      - {<<: *found, with: {window_start: 2030-01-01T00:00:00Z, window_end: 2030-01-02T00:00:00Z}}

  - id: overlap/archived
    clause: reminders.overlap-query
    description: an archived event is in no window
    steps:
      - *create
      - *archive
      - {<<: *missed, with: {window_start: 2026-01-10T00:00:00Z, window_end: 2026-01-11T00:00:00Z}}

  - id: overlap/no-length
    clause: reminders.overlap-query
    description: an event that ends as it starts is in a window of that instant
    steps:
      - {<<: *create, with: {item: {<<: *item, end_at: 2026-01-10T02:00:00Z}}}
      - {<<: *found, with: {window_start: 2026-01-10T02:00:00Z, window_end: 2026-01-10T02:00:00Z}}

  - id: patch/repeated-key
    clause: reminders.server-drops-repeats
    description: an archive that arrives again does not undo a restoring in between
    steps:
      - *create
      - &keyed {call: reminders.patch_item, with: {item_id: !ref item.id, patch: {status: archived}, idempotency_key: 7|archive|29466720}}
      - {call: reminders.patch_item, with: {item_id: !ref item.id, patch: {status: active}}}
      - *keyed
      - {call: reminders.get_item, with: {item_id: !ref item.id}, expect: !has {status: active}}

  - id: patch/archives-its-item
    clause: reminders.archive-patches-status
    description: the request archives its own item, also a second time, and no other
    only_with: [reminders.patch_item, reminders.get_item]
    steps:
      - [*create, {<<: *create, save: other}, *archive]
      - {<<: *archive, expect: !has {status: archived}}
      - {call: reminders.get_item, with: {item_id: !ref item.id}, expect: !has {status: archived, title: Review, start_at: !instant 2026-01-10T02:00:00Z, end_at: !instant 2026-01-10T03:00:00Z}}
      - {call: reminders.get_item, with: {item_id: !ref other.id}, expect: !has {status: active}}
