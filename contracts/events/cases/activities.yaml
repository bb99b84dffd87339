shared:
  - &host {call: events.create, with: {event: {id: h, title: Report, startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}}, save: host}
  - &block {hostEventId: h, type: manual, startTime: 2026-01-09 09:00:00, endTime: 2026-01-09 12:00:00}
  - &blocks
    - *host
    - {call: events.create_activity, with: {activity: *block}, save: long}
    - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-09 10:00:00, endTime: 2026-01-09 11:00:00}}, save: inner}
    - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-09 07:00:00, endTime: 2026-01-09 08:00:00}}, save: early}
  - &later {call: clock.set, with: {now: 2026-01-10T00:25:00Z}}
  - &start {call: events.start_timer, with: {hostEventId: h}, save: timer}

cases:
  - id: activity/is-a-block-of-time
    clause: events.activity-shape
    description: it is stamped and normalized, and may be in progress or take no time
    steps:
      - *host
      - {call: events.create_activity, with: {activity: {<<: *block, calendarIds: [], syncMode: " send-only "}}, expect: !has {<<: *block, calendarIds: !absent , syncMode: send-only, title: !absent , createdAt: 2026-01-10 08:00:00}, save: made}
      - *later
      - {call: events.update_activity, with: {id: !ref made.id, changes: !ref made}, expect: !ref made}
      - {call: events.update_activity, with: {id: !ref made.id, changes: {endTime: 2026-01-09 09:00:00}}, expect: !has {endTime: 2026-01-09 09:00:00, updatedAt: 2026-01-10 08:25:00}}
      - {call: events.create_activity, with: {activity: {hostEventId: h, type: outside_app, startTime: 2026-01-09 09:00:00}}, expect: !has {endTime: !absent }}

  - id: activity/refuses-what-it-is-not
    clause: events.activity-shape
    description: it has no text, no other type and no time in another form, when it is made or edited
    steps:
      - *blocks
      - {call: events.create_activity, with: {activity: {<<: *block, title: Own}}, should_error: UNKNOWN_FIELD, expect: &textless !lacking Own}
      - {call: events.update_activity, with: {id: !ref long.id, changes: {eventlog: Own}}, should_error: UNKNOWN_FIELD, expect: *textless}
      - {call: events.create_activity, with: {activity: {<<: *block, type: meeting}}, should_error: INVALID_FIELD, expect: !lacking meeting}
      - {call: events.update_activity, with: {id: !ref long.id, changes: {type: meeting}}, should_error: IMMUTABLE_FIELD, expect: !lacking meeting}
      - {call: events.create_activity, with: {activity: {hostEventId: h, type: manual}}, should_error: INVALID_FIELD, expect: !has {startTime: !any }}
      - {call: events.create_activity, with: {activity: {<<: *block, startTime: 2026-01-09T01:00:00Z}}, attempt: true, expect: !has {startTime: 2026-01-09 09:00:00}}
      - {call: events.update_activity, with: {id: !ref long.id, changes: {endTime: 2026-01-09T05:00:00.000Z}}, attempt: true, expect: !has {endTime: 2026-01-09 13:00:00}}
      - {call: events.update_activity, with: {id: !ref long.id, changes: {hostEventId: other}}, should_error: IMMUTABLE_FIELD, expect: !has {hostEventId: h}}
      - {call: events.update_activity, with: {id: !ref long.id, changes: {endTime: 2026-01-09 08:59:59}}, should_error: INVALID_TIME}

  - id: activity/mappings-belong-to-sync
    clause: events.activity-shape
    description: sync writes canonical mappings and no times, and that is no edit
    steps:
      - *blocks
      - *later
      - {call: events.update_activity, with: {id: !ref long.id, changes: &mapped {externalMappings: [{provider: outlook, resource: calendar, calendarId: c, externalId: outlook:calendar:1}]}}, should_error: FIELD_NOT_OWNED, expect: !has {externalMappings: !absent }}
      - {call: events.update_activity, with: {id: !ref long.id, writer: sync, changes: {externalMappings: [{provider: outlook, resource: calendar, calendarId: c, externalId: AAMk}]}}, should_error: INVALID_EXTERNAL_ID, expect: !has {externalMappings: !one-of [!absent , [!has {externalId: outlook:calendar:AAMk}]]}}
      - {call: events.update_activity, with: {id: !ref long.id, writer: sync, changes: {endTime: 2026-01-09 13:00:00}}, should_error: FIELD_NOT_OWNED}
      - {call: events.update_activity, with: {id: !ref long.id, writer: sync, changes: *mapped}, expect: !has {<<: *mapped}, should: {events.activity-bookkeeping: !has {<<: *mapped, updatedAt: 2026-01-10 08:00:00}}}

  - id: activity/needs-a-live-host
    clause: events.activity-has-host
    description: an activity without a host, or with an unknown one, is not stored
    steps:
      - {call: events.create_activity, with: {activity: *block}, should_error: NOT_FOUND}
      - {call: events.create_activity, with: {activity: {<<: *block, hostEventId: null}}, should_error: INVALID_FIELD}
      - {call: events.list_activities, expect: []}
      - *host
      - {call: events.delete, with: {id: h}}
      - {call: events.create_activity, with: {activity: *block}, should_error: NOT_FOUND}

  - id: activity/never-touches-the-host
    clause: events.activity-spares-host
    description: the host is as it was after its blocks are edited, merged and deleted
    steps:
      - *blocks
      - *later
      - {call: events.update_activity, with: {id: !ref inner.id, changes: {calendarIds: [c]}}}
      - {call: events.delete_activity, with: {id: !ref early.id}}
      - {call: events.update_activity, with: {id: !ref early.id, changes: {calendarIds: [c]}}, should_error: NOT_FOUND}
      - {call: events.merge_activities, with: {ids: [!ref long.id, !ref inner.id]}, save: merged}
      - {call: events.delete_activity, with: {id: !ref merged.id}}
      - {call: events.list_activities, with: {hostEventId: h}, expect: []}
      - {call: events.get, with: {id: h}, expect: !ref host}
      - {call: events.search, with: {includeDeleted: true}, expect: [!any ], optional: true}

  - id: activity/stays-when-the-plan-goes
    clause: events.activity-outlives-plan
    description: the host loses its block and its title, and the activities are still on their day
    steps:
      - *blocks
      - *later
      - {call: events.update, with: {id: h, changes: {startTime: 2026-01-12 09:00:00, endTime: 2026-01-12 10:00:00}, writer: sync}}
      - {call: events.set_time, with: {id: h, time: {}}}
      - {call: events.update, with: {id: h, changes: {title: Other}}}
      - {call: events.list_activities, with: {hostEventId: h}, expect: [!ref early, !ref long, !ref inner]}
      - {call: events.list_activities, with: {start: 2026-01-09 08:00:00, end: 2026-01-09 10:00:00}, expect: [!ref long]}

  - id: merge/spans-them-all
    clause: events.activity-merge
    description: the latest end is not that of the latest start, and no calendar is dropped
    steps:
      - *blocks
      - {call: events.update_activity, with: {id: !ref inner.id, changes: {calendarIds: [c]}}}
      - {call: events.merge_activities, with: {ids: [!ref long.id, !ref early.id, !ref inner.id]}}
      - {call: events.list_activities, with: {hostEventId: h}, expect: [!has {startTime: 2026-01-09 07:00:00, endTime: 2026-01-09 12:00:00}], should: {events.activity-bookkeeping: [!has {calendarIds: [c]}]}}

  - id: merge/refuses-the-unmergeable
    clause: events.refuses-bad-requests
    description: one block, two hosts, and a running timer
    steps:
      - *blocks
      - {call: events.create, with: {event: {id: other}}}
      - {call: events.create_activity, with: {activity: {<<: *block, hostEventId: other}}, save: foreign}
      - *start
      - {call: events.save_timer}
      - {call: events.merge_activities, with: {ids: [!ref long.id, !ref long.id]}, error: INVALID_MERGE}
      - {call: events.merge_activities, with: {ids: [!ref long.id, !ref foreign.id]}, error: INVALID_MERGE}
      - {call: events.merge_activities, with: {ids: [!ref long.id, !ref timer.id]}, error: INVALID_MERGE}
      - {call: events.get_activity, with: {id: !ref long.id}, expect: !ref long}

  - id: timer/runs-one-activity
    clause: events.timer
    description: saving and stopping move one end, and the next run is another block
    steps:
      - *host
      - {<<: *start, expect: !has {type: timer, hostEventId: h, startTime: 2026-01-10 08:00:00}}
      - *later
      - {call: events.list_activities, with: {start: 2026-01-10 08:10:00}, expect: [!has {id: !ref timer.id}]}
      - {call: events.save_timer, expect: !has {id: !ref timer.id, endTime: 2026-01-10 08:25:00}}
      - {call: clock.set, with: {now: 2026-01-10T00:30:00Z}}
      - {call: events.stop_timer, expect: !has {id: !ref timer.id, endTime: 2026-01-10 08:30:00, updatedAt: 2026-01-10 08:30:00}}
      - {call: events.stop_timer, should_error: NO_TIMER}
      - {call: events.start_timer, with: {hostEventId: h, calendarIds: [c], syncMode: send-only}, expect: !has {calendarIds: [c], syncMode: send-only}}
      - {call: events.list_activities, with: {hostEventId: h}, expect: [!has {id: !ref timer.id}, !has {startTime: 2026-01-10 08:30:00}]}
      - {call: events.start_timer, with: {hostEventId: h}, should_error: TIMER_RUNNING}

  - id: timer/ends-with-its-block
    clause: events.activity-bookkeeping
    description: deleting the running block frees the timer
    steps:
      - *host
      - *start
      - {call: events.delete_activity, with: {id: !ref timer.id}}
      - {call: events.save_timer, error: NO_TIMER}
      - *start

  - id: timer/stops-when-the-clock-goes-back
    clause: events.activity-bookkeeping
    description: a run across the end of summer time does not end before it starts
    now: 2025-11-02T05:50:00Z
    tz: America/New_York
    steps:
      - *host
      - *start
      - {call: clock.set, with: {now: 2025-11-02T06:10:00Z}}
      - {call: events.stop_timer, expect: !has {startTime: 2025-11-02 01:50:00, endTime: !matching '2025-11-02 (01:5|02:).*'}}

  - id: timer/makes-no-event
    clause: events.no-trajectory-events
    description: tracked time adds nothing to the events or the tree
    steps:
      - *host
      - *start
      - *later
      - {call: events.stop_timer}
      - {call: events.search, with: {includeDeleted: true}, expect: [!ref host]}

  - id: activity/lists-by-host-and-window
    clause: events.activity-outlives-plan
    description: a window excludes its end, and a host has its own activities only
    steps:
      - *blocks
      - {call: events.create, with: {event: {id: other}}}
      - {call: events.create_activity, with: {activity: {<<: *block, hostEventId: other}}, save: foreign}
      - {call: events.list_activities, with: {hostEventId: other}, expect: [!ref foreign]}
      - {call: events.list_activities, with: {hostEventId: h, end: 2026-01-09 09:00:00}, expect: [!ref early]}
      - {call: events.delete_activity, with: {id: !ref inner.id}}
      - {call: events.list_activities, with: {hostEventId: h, start: 2026-01-09 10:15:00, end: 2026-01-09 10:45:00}, expect: [!ref long]}
      - {call: events.list_activities, with: {start: 2026-01-09}, should_error: INVALID_TIME}
      - {call: events.list_activities, with: {end: 2026-01-09}, should_error: INVALID_TIME}

  - id: activity/leaves-a-tombstone
    clause: events.activity-bookkeeping
    description: a deleted activity is read on request only, and deleting it again changes nothing
    steps:
      - *blocks
      - *later
      - {call: events.delete_activity, with: {id: !ref long.id}, expect: !has {deletedAt: 2026-01-10 08:25:00, updatedAt: 2026-01-10 08:25:00}, save: gone}
      - {call: events.get_activity, with: {id: !ref long.id}, error: NOT_FOUND}
      - {call: events.get_activity, with: {id: missing}, error: NOT_FOUND}
      - {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
      - {call: events.delete_activity, with: {id: !ref long.id}, expect: !ref gone}
      - {call: events.get_activity, with: {id: !ref long.id, includeDeleted: true}, expect: !ref gone}

  - id: activity/empty-list-needs-intent
    clause: events.no-empty-defaults
    description: an activity's calendars are cleared as an event's are
    steps:
      - *host
      - {call: events.create_activity, with: {activity: {<<: *block, id: a, calendarIds: []}, intent: user_clear}, expect: !has {id: a, calendarIds: []}}
      - {call: events.update_activity, with: {id: a, changes: {calendarIds: [c]}, intent: external_sync}, should_error: INVALID_INTENT}
      - {call: events.update_activity, with: {id: a, changes: {calendarIds: [c]}}}
      - {call: events.update_activity, with: {id: a, changes: {calendarIds: []}}, expect: !has {calendarIds: !one-of [!absent , [c]]}}
      - {call: events.update_activity, with: {id: a, changes: {calendarIds: []}, intent: user_clear}, expect: !has {calendarIds: []}}
      - {call: events.start_timer, with: {hostEventId: h, calendarIds: []}, expect: !has {calendarIds: !absent }, optional: true}

  - id: activity/sync-creates-none
    clause: events.refuses-bad-requests
    description: sync may not create an activity, and the user may not give a new one mappings
    steps:
      - *host
      - {call: events.create_activity, with: {activity: *block, writer: sync}, error: FIELD_NOT_OWNED}
      - {call: events.create_activity, with: {activity: {<<: [*block, *mapped]}}, error: FIELD_NOT_OWNED}

  - id: timer/outlives-other-events
    clause: events.timer
    description: deleting another event leaves the timer running
    steps:
      - *blocks
      - {call: events.create, with: {event: {id: other}}}
      - {call: events.start_timer, with: {hostEventId: other}}
      - {call: events.delete, with: {id: h}}
      - *later
      - {call: events.stop_timer, expect: !has {hostEventId: other, endTime: 2026-01-10 08:25:00}}

  - id: timer/runs-past-midnight
    clause: events.timer
    description: a run of two days is one block in the user's zone, whose start never moves
    tz: America/New_York
    steps:
      - *host
      - *start
      - {call: clock.set, with: {now: 2026-01-12T00:00:30Z}}
      - {call: events.stop_timer, expect: !has {id: !ref timer.id, startTime: 2026-01-09 19:00:00, endTime: 2026-01-11 19:00:30}}

  - id: activity/refuses-a-taken-id
    clause: events.unique-id
    description: a second creation does not overwrite the first
    only_with: [events.create_activity, events.list_activities]
    steps:
      - *host
      - {call: events.create_activity, with: {activity: {<<: *block, id: a}}, save: first}
      - {call: events.create_activity, with: {activity: {<<: *block, id: a, type: timer}}, should_error: DUPLICATE_ID}
      - {call: events.list_activities, expect: !includes [!ref first]}

  - id: activity/an-edit-keeps-the-rest
    clause: events.activity-shape
    description: new times leave its intent and its mappings, and new calendars its times
    steps:
      - *host
      - {call: events.create_activity, with: {activity: {<<: *block, calendarIds: [c], syncMode: bidirectional}}, save: made}
      - [{call: events.update_activity, with: {id: !ref made.id, writer: sync, changes: *mapped}}, *later]
      - call: events.update_activity
        with: {id: !ref made.id, changes: {startTime: 2026-01-09 10:00:00}}
        expect: !has {<<: *mapped, calendarIds: [c], syncMode: bidirectional, type: manual, endTime: 2026-01-09 12:00:00, createdAt: 2026-01-10 08:00:00}
      - {call: events.update_activity, with: {id: !ref made.id, changes: {calendarIds: [c, d]}}, expect: !has {startTime: 2026-01-09 10:00:00, endTime: 2026-01-09 12:00:00}}
