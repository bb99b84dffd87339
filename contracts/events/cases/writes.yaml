shared:
  - &create {call: events.create, with: {event: {id: e, title: Report}}, save: created}
  - &later {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
  - &unchanged {call: events.get, with: {id: e}, expect: !ref created}
  - &absent {call: events.get, with: {id: e, includeDeleted: true}, error: NOT_FOUND}

cases:
  - id: create/fills-the-required-fields
    clause: events.required-fields
    description: an empty event gets an id of its own and the present time
    steps:
      - {call: events.create, with: {event: {}}, expect: !has {id: !matching .+, createdAt: 2026-01-10 08:00:00, updatedAt: 2026-01-10 08:00:00}, save: first}
      - {call: events.create, with: {event: {}}, expect: !has {id: !none-of [!ref first.id]}}
      - {call: events.get, with: {id: !ref first.id}, expect: !ref first}

  - id: create/refuses-a-taken-id
    clause: events.unique-id
    description: a second creation overwrites neither the event nor its tombstone
    steps:
      - *create
      - {call: events.create, with: {event: {id: e}}, should_error: DUPLICATE_ID}
      - *unchanged
      - {call: events.delete, with: {id: e}}
      - {call: events.create, with: {event: {id: e}}, should_error: DUPLICATE_ID}
      - {call: events.get, with: {id: e}, error: NOT_FOUND}

  - id: create/normalizes
    clause: events.writes-are-normalized
    description: what is stored is canonical, and has no time that nobody chose
    steps:
      - {call: events.create, with: {event: {id: e, tags: [" a ", ""], attendees: [], description: "", location: Room 4, reminder: 0, deletedAt: null}}}
      - call: events.get
        with: {id: e}
        expect: !has {tags: [a], attendees: !absent , description: !absent , location: !has {displayName: Room 4}, reminder: 0, checkType: none, title: !absent , startTime: !absent , endTime: !absent , isAllDay: !absent }

  - id: create/drops-an-empty-location
    clause: events.tidy-input
    description: a place with no name is no place
    steps:
      - {call: events.create, with: {event: {location: {displayName: ""}}}, expect: !has {location: !absent }}
      - {call: events.create, with: {event: {location: " "}}, expect: !has {location: !absent }}

  - id: update/touches-only-what-it-names
    clause: events.writes-are-normalized
    description: null unsets, zero is a value, and the rest stays
    steps:
      - {call: events.create, with: {event: {id: e, tags: [a], location: Room 4, reminder: 15, checkType: once}}}
      - {call: events.update, with: {id: e, changes: {location: null, reminder: 0}}, expect: !has {tags: [a], location: !absent , reminder: 0, checkType: once}}
      - {call: events.update, with: {id: e, changes: {checkType: null}}, expect: !has {checkType: !one-of [none, !absent ]}}

  - id: update/empty-list-needs-intent
    clause: events.writes-are-normalized
    description: only user_clear stores an empty list, and later saves keep it
    steps:
      - {call: events.create, with: {event: {id: e, tags: [a], attendees: [{name: Li}]}}}
      - {call: events.update, with: {id: e, changes: {attendees: []}}, expect: !has {attendees: !one-of [!absent , [{name: Li}]]}}
      - {call: events.update, with: {id: e, changes: {tags: []}, intent: user_clear}, expect: !has {tags: []}}
      - {call: events.update, with: {id: e, changes: {reminder: 5}}, expect: !has {tags: []}}

  - id: update/upgrades-an-external-id
    clause: events.writes-are-normalized
    description: the stored source says what a bare id names
    steps:
      - {call: events.create, with: {event: {id: e, source: outlook:todo}, writer: sync}}
      - {call: events.update, with: {id: e, changes: {externalId: A-1}, writer: sync}, expect: !has {externalId: outlook:todo:A-1}}

  - id: source/defaults-to-the-page
    clause: events.immutable-source
    description: the writer names the source when the event does not
    steps:
      - {call: events.create, with: {event: {}, writer: editor}, expect: !has {source: local:event_edit}}
      - {call: events.create, with: {event: {}, writer: plan}, expect: !has {source: local:plan}}
      - {call: events.create, with: {event: {}, writer: timecalendar}, expect: !has {source: local:timecalendar}}
      - {call: events.create, with: {event: {}, writer: timelog}, expect: !has {source: local:timelog}}
      - {call: events.create, with: {event: {source: local:plan}, writer: editor}, expect: !has {source: local:plan}}

  - id: source/never-changes
    clause: events.immutable-source
    description: neither the editor nor sync changes a source or an id
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {source: local:plan}}, should_error: IMMUTABLE_FIELD}
      - {call: events.update, with: {id: e, changes: {source: outlook:calendar}, writer: sync}, should_error: IMMUTABLE_FIELD}
      - {call: events.update, with: {id: e, changes: {source: null}}, should_error: IMMUTABLE_FIELD}
      - {call: events.update, with: {id: e, changes: {id: f}}, should_error: IMMUTABLE_FIELD}
      - *unchanged

  - id: gate/refuses-an-unknown-field
    clause: events.registered-fields
    description: there is no kind, and no stored anchor
    steps:
      - {call: events.create, with: {event: {kind: task}}, should_error: UNKNOWN_FIELD, expect: !has {kind: !absent }}
      - {call: events.create, with: {event: {timelineAnchor: 2026-01-10 08:00:00}}, should_error: UNKNOWN_FIELD, expect: !has {timelineAnchor: !absent }}
      - *create
      - {call: events.update, with: {id: e, changes: {_isVirtualTime: true}}, should_error: UNKNOWN_FIELD, expect: !has {_isVirtualTime: !absent }}

  - id: gate/refuses-a-wrong-type
    clause: events.refuses-bad-requests
    description: a value of another type is refused, not stored
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {isCompleted: "false"}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {isCompleted: 1}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {reminder: -1}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {reminder: true}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {description: 7}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {title: 7}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {eventlog: {html: 7}}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {attendees: [Li]}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {attendees: {name: Li}}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {recurringConfig: daily}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {position: "1"}, writer: plan}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {externalMappings: [{calendarId: c}]}, writer: sync}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {dueDateTime: 2026-02-30 08:00:00}}, error: INVALID_TIME}
      - {call: events.create, with: {event: {conversationType: stem}, writer: ai-chat}, error: INVALID_FIELD}
      - *unchanged

  - id: gate/refuses-two-mappings-of-a-calendar
    clause: events.one-mapping-per-calendar
    description: two calendars may be mapped, even if their ids differ only in case, but not one twice
    steps:
      - *create
      - {call: events.update, with: {id: e, writer: sync, changes: {externalMappings: [{calendarId: c, remoteEventId: x}, {calendarId: c, remoteEventId: y}]}}, should_error: DUPLICATE_MAPPING, expect: !has {externalMappings: !one-of [!absent , [!any ]]}}
      - {call: events.update, with: {id: e, writer: sync, changes: {externalMappings: [{calendarId: c, remoteEventId: x}, {calendarId: C, remoteEventId: y}]}}, expect: !has {externalMappings: [!any , !any ]}}

  - id: gate/time-goes-through-the-hub
    clause: events.single-writer
    description: a page may give a first time, and only the time hub changes it
    steps:
      - {call: events.create, with: {event: {id: e, startTime: 2026-01-11 09:00:00}, writer: timecalendar}, save: created}
      - {call: events.update, with: {id: e, changes: {startTime: 2026-01-12 09:00:00}, writer: timecalendar}, should_error: FIELD_NOT_OWNED}
      - {call: events.update, with: {id: e, changes: {startTime: null}, writer: editor}, should_error: FIELD_NOT_OWNED}
      - *unchanged

  - id: gate/some-modules-own-no-events
    clause: events.refuses-bad-requests
    description: the timer, the tree and the tag service create none, and the calendar sets no deadline
    steps:
      - {call: events.create, with: {event: {id: e}, writer: timer}, error: FIELD_NOT_OWNED}
      - {call: events.create, with: {event: {id: e}, writer: event-tree}, error: FIELD_NOT_OWNED}
      - {call: events.create, with: {event: {id: e}, writer: tag-service}, error: FIELD_NOT_OWNED}
      - {call: events.create, with: {event: {id: e, dueDateTime: 2026-01-11 09:00:00}, writer: timecalendar}, error: FIELD_NOT_OWNED}
      - *create
      - {call: events.delete, with: {id: e, writer: timer}, error: FIELD_NOT_OWNED}
      - {call: events.delete, with: {id: e, writer: tag-service}, error: FIELD_NOT_OWNED}

  - id: gate/intent-fits-the-writer
    clause: events.refuses-bad-requests
    description: a page cannot pass for sync, nor sync for the user
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {reminder: 5}, intent: external_sync}, error: INVALID_INTENT}
      - {call: events.update, with: {id: e, changes: {attendees: []}, writer: sync, intent: user_clear}, error: INVALID_INTENT}
      - {call: events.update, with: {id: e, changes: {reminder: 5}, writer: sync, intent: external_sync}}

  - id: gate/sync-state-is-not-the-users
    clause: events.sync-owns-sync-state
    description: the editor may send sync state back as it read it, and may not change it
    steps:
      - {call: events.create, with: {event: {syncStatus: synced, externalId: outlook:todo:1}}, should_error: FIELD_NOT_OWNED, expect: !has {syncStatus: !lacking synced, externalId: !absent }}
      - {call: events.create, with: {event: {id: e, source: outlook:calendar, syncStatus: synced}, writer: sync}, save: created}
      - {call: events.update, with: {id: e, changes: {syncStatus: pending}}, should_error: FIELD_NOT_OWNED}
      - {call: events.update, with: {id: e, changes: !ref created}, expect: !ref created}
      - {call: events.create, with: {event: {source: outlook:calendar, tags: [a]}, writer: sync}, should_error: FIELD_NOT_OWNED}

  - id: updated-at/moves-on-a-change
    clause: events.updated-at
    description: an edit is stamped with the present, and createdAt stays
    steps:
      - *create
      - *later
      - {call: events.update, with: {id: e, changes: {reminder: 0}}, expect: !has {createdAt: 2026-01-10 08:00:00, updatedAt: 2026-01-10 09:00:00}}

  - id: updated-at/stays-for-the-same-values
    clause: events.updated-at
    description: values that normalize to what is stored are no change
    steps:
      - {call: events.create, with: {event: {id: e, title: Report, eventlog: Text, tags: [a], endTime: 2026-01-11 09:00:00}}, save: created}
      - *later
      - {call: events.update, with: {id: e, changes: {}}}
      - {call: events.update, with: {id: e, changes: {title: Report, eventlog: Text, tags: [" a"], attendees: [], location: ""}}}
      - {call: events.set_time, with: {id: e, time: {endTime: 2026-01-11 09:00:00}}, optional: true}
      - *unchanged

  - id: updated-at/stays-for-sync-state
    clause: events.updated-at
    description: a finished sync is no edit, whatever time it reports
    steps:
      - *create
      - *later
      - call: events.update
        with: {id: e, writer: sync, changes: {syncStatus: synced, lastSyncTime: 2026-01-10 09:00:00, externalId: outlook:todo:1, externalMappings: [{calendarId: c, remoteEventId: x}]}}
        expect: !has {syncStatus: synced, updatedAt: 2026-01-10 08:00:00}
      - {call: events.update, with: {id: e, writer: sync, changes: {updatedAt: 2026-01-10 08:30:00}}, should: {events.write-details: !has {updatedAt: 2026-01-10 08:00:00}}}

  - id: storage/keeps-given-times
    clause: events.passive-storage
    description: the remote side's times of creation and change are stored as they are
    steps:
      - {call: events.create, with: {event: {id: e, source: outlook:calendar, createdAt: 2025-01-01 10:00:00, updatedAt: 2025-02-01 10:00:00}, writer: sync}}
      - {call: events.get, with: {id: e}, expect: !has {createdAt: 2025-01-01 10:00:00, updatedAt: 2025-02-01 10:00:00}}
      - {call: events.update, with: {id: e, changes: {reminder: 5, updatedAt: 2025-03-01 10:00:00}, writer: sync}}
      - {call: events.get, with: {id: e}, expect: !has {updatedAt: 2025-03-01 10:00:00}}
      - {call: events.update, with: {id: e, changes: {reminder: 6, updatedAt: 2025-03-01 10:00:00}, writer: sync}, expect: !has {updatedAt: 2025-03-01 10:00:00}}
      - {call: events.update, with: {id: e, changes: {reminder: 7}, writer: sync}, expect: !has {updatedAt: 2026-01-10 08:00:00}}
      - {call: events.create, with: {event: {createdAt: 1999-01-01 10:00:00, updatedAt: 2099-02-01 10:00:00}}, expect: !has {createdAt: 1999-01-01 10:00:00, updatedAt: 2099-02-01 10:00:00}}

  - id: delete/leaves-a-tombstone
    clause: events.soft-delete
    description: the record stays, hidden, and a second delete changes nothing
    steps:
      - *create
      - *later
      - {call: events.delete, with: {id: e}}
      - {call: events.get, with: {id: e}, error: NOT_FOUND}
      - {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
      - {call: events.delete, with: {id: e}, attempt: true}
      - {call: events.get, with: {id: e, includeDeleted: true}, expect: !has {title: !ref created.title, deletedAt: 2026-01-10 09:00:00, updatedAt: 2026-01-10 09:00:00}}
      - {call: events.delete, with: {id: missing}, should_error: NOT_FOUND}

  - id: delete/is-not-undone-by-a-write
    clause: events.soft-delete
    description: an edit, a remote edit and sync state all leave it deleted
    steps:
      - *create
      - {call: events.delete, with: {id: e}}
      - {call: events.update, with: {id: e, changes: {reminder: 5}}, should_error: NOT_FOUND}
      - {call: events.update, with: {id: e, changes: {title: Remote}, writer: sync}, should_error: NOT_FOUND}
      - {call: events.set_time, with: {id: e, time: {startTime: 2026-01-11 09:00:00}}, should_error: NOT_FOUND, optional: true}
      - {call: events.update, with: {id: e, changes: {deletedAt: null}, writer: sync}, should_error: NOT_FOUND}
      - {call: events.update, with: {id: e, changes: {syncStatus: synced}, writer: sync}, attempt: true}
      - {call: events.get, with: {id: e, includeDeleted: true}, expect: !has {deletedAt: 2026-01-10 08:00:00}, should: {events.sync-bookkeeping: !has {syncStatus: synced}}}

  - id: batch/applies-whole-or-not-at-all
    clause: events.atomic-batch
    description: a bad update at the end undoes the good one before it
    steps:
      - *create
      - {call: events.update_many, with: {writer: plan, updates: [{id: e, changes: {tags: [a]}}, {id: e, changes: {parentEventId: e}}]}, error: CYCLE}
      - *unchanged
      - {call: events.update_many, with: {writer: plan, updates: [{id: e, changes: {tags: [a]}}, {id: e, changes: {checkType: once}}]}}
      - {call: events.get, with: {id: e}, expect: !has {tags: [a], checkType: once}}

  - id: task/follows-a-todo-list
    clause: events.task-by-intent
    description: a list makes a task of a note, and leaves a recurring task alone
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {todoListIds: []}, intent: user_clear}, expect: !has {checkType: none}}
      - {call: events.update, with: {id: e, changes: {todoListIds: [l]}}, expect: !has {checkType: once}}
      - {call: events.update, with: {id: e, changes: {checkType: none}}, should: {events.write-details: !has {checkType: none}}}
      - {call: events.create, with: {event: {todoListIds: [l], checkType: recurring}}, expect: !has {checkType: recurring}}
      - {call: events.create, with: {event: {todoListIds: [l], checkType: none}}, expect: !has {checkType: once}}
      - {call: events.create, with: {event: {id: habit, checkType: recurring}}}
      - {call: events.update, with: {id: habit, changes: {todoListIds: [l]}}, expect: !has {checkType: recurring}}

  - id: task/is-what-plan-creates
    clause: events.task-by-intent
    description: a line in Plan has a checkbox unless it says otherwise
    steps:
      - {call: events.create, with: {event: {}, writer: plan}, expect: !has {checkType: once}}
      - {call: events.create, with: {event: {checkType: recurring}, writer: plan}, expect: !has {checkType: recurring}}
      - {call: events.create, with: {event: {}, writer: timelog}, expect: !has {checkType: none}}

  - id: subscriptions/follow-all-or-one
    clause: events.subscriptions
    description: each subscriber hears its own changes once, in order
    steps:
      - {call: events.subscribe, save: all}
      - *create
      - {call: events.create, with: {event: {id: other}}}
      - {call: events.subscribe, with: {id: other}, save: one}
      - {call: events.update, with: {id: e, changes: {reminder: 5}}}
      - {call: events.delete, with: {id: e}}
      - call: events.notifications
        with: {subscription: !ref all}
        expect:
          - !has {type: created, eventId: e}
          - !has {type: created, eventId: other}
          - !has {type: updated, eventId: e, event: !has {reminder: 5}}
          - !has {type: deleted, eventId: e}
      - {call: events.notifications, with: {subscription: !ref all}, expect: []}
      - {call: events.notifications, with: {subscription: !ref one}, expect: []}
      - {call: events.update, with: {id: other, changes: {reminder: 5}}}
      - {call: events.delete, with: {id: other}}
      - {call: events.notifications, with: {subscription: !ref one}, expect: [!has {type: updated}, !has {type: deleted}]}

  - id: subscriptions/hear-only-real-changes
    clause: events.quiet-subscriptions
    description: nothing is heard of a save that changed nothing, of a refusal, or after leaving
    steps:
      - *create
      - {call: events.subscribe, save: all}
      - {call: events.update, with: {id: e, changes: {title: Report}}}
      - {call: events.update, with: {id: e, changes: {parentEventId: missing}, writer: plan}, error: !any }
      - {call: events.notifications, with: {subscription: !ref all}, expect: []}
      - {call: events.unsubscribe, with: {subscription: !ref all}}
      - {call: events.notifications, with: {subscription: !ref all}, error: NOT_FOUND}

  - id: search/reads-the-plain-title
    clause: events.search
    description: text and tag narrow the live events
    steps:
      - *create
      - {call: events.create, with: {event: {id: tagged, title: 周报 Report, tags: [a]}}}
      - {call: events.create, with: {event: {id: untitled}}}
      - {call: events.search, with: {text: Report}, expect: !unordered [!has {id: e}, !has {id: tagged}]}
      - {call: events.search, with: {text: paragraph}, expect: []}
      - {call: events.search, with: {tag: a}, expect: [!has {id: tagged}]}
      - {call: events.delete, with: {id: tagged}}
      - {call: events.search, expect: !unordered [!has {id: e}, !has {id: untitled}]}
      - {call: events.search, with: {text: 周, includeDeleted: true}, expect: [!has {id: tagged}]}

  - id: history/records-a-life
    clause: events.history-records
    description: creation, an edit, a remote edit and deletion, each at the event's time
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once, reminder: 5}}}
      - {call: events.create, with: {event: {id: other}}}
      - *later
      - {call: events.update, with: {id: e, changes: {reminder: 0}}}
      - {call: events.update, with: {id: e, changes: {reminder: null, updatedAt: 2026-01-10 09:30:00}, writer: sync}}
      - {call: events.delete, with: {id: e}}
      - call: events.history
        with: {id: e}
        expect:
          - !has {operation: create, timestamp: 2026-01-10 08:00:00, source: local}
          - !has {operation: update, timestamp: 2026-01-10 09:00:00, source: local, changes: [{field: reminder, before: 5, after: 0}]}
          - !has {operation: update, timestamp: 2026-01-10 09:30:00, source: external-sync, changes: [{field: reminder, before: 0, after: !one-of [!absent , null]}]}
          - !has {operation: delete}

  - id: history/records-a-card
    clause: events.history-records
    description: a card that goes with its host is recorded as deleted
    only_with: [events.create_root]
    steps:
      - *create
      - {call: events.create_root, with: {hostEventId: e, userQuestion: Why, aiResponse: Because}, save: root}
      - {call: events.delete, with: {id: e}}
      - {call: events.history, with: {id: !ref root.id}, expect: [!has {operation: create}, !has {operation: delete}]}

  - id: history/skips-noise
    clause: events.history-ignores-noise
    description: sync state, a new position and reordered tags leave no entry
    steps:
      - {call: events.create, with: {event: {id: e, tags: [a, b]}}}
      - {call: events.update, with: {id: e, changes: {syncStatus: synced, externalId: outlook:todo:1}, writer: sync}}
      - {call: events.update, with: {id: e, changes: {position: 3, tags: [b, a]}, writer: plan}, expect: !has {position: 3}}
      - {call: events.history, with: {id: e}, expect: [!has {operation: create}]}

  - id: history/compares-by-meaning
    clause: events.history-ignores-noise
    description: tags count as a set, and an eventlog by its text
    steps:
      - {call: events.history_fields, with: {before: {tags: [a, b]}, after: {tags: [b, a, a]}}, expect: []}
      - {call: events.history_fields, with: {before: {}, after: {tags: []}}, should: {events.tidy-input: []}}
      - {call: events.history_fields, with: {before: {tags: [a]}, after: {tags: [a, b]}}, expect: [tags]}
      - {call: events.history_fields, with: {before: {tags: [a]}, after: {tags: [A]}}, expect: [tags]}
      - {call: events.history_fields, with: {before: {reminder: 0}, after: {}}, expect: [reminder]}
      - {call: events.history_fields, with: {before: {reminder: 0, position: 1}, after: {reminder: 5, position: 2}}, expect: [reminder]}
      - call: events.history_fields
        with:
          before: &note {eventlog: {slateJson: '[{"type":"paragraph","updatedAt":1,"children":[{"text":"a"}]}]'}}
          after: {eventlog: {slateJson: '[{"type":"paragraph","updatedAt":2,"children":[{"text":"a"}]}]'}}
        expect: []
      - {call: events.history_fields, with: {before: *note, after: {eventlog: {slateJson: '[{"type":"paragraph","children":[{"text":"b"}]}]'}}}, expect: [eventlog]}
      - {call: events.history_fields, with: {before: {}, after: {_anything: 1, fourDNoteSource: true}}, expect: []}

  - id: source/each-namespace-is-known
    clause: events.namespaced-source
    description: a repair may name any of them, the reserved providers too
    steps:
      - {call: events.create, with: {event: {source: google:calendar}, writer: repair}, expect: !has {source: google:calendar}}
      - {call: events.create, with: {event: {source: icloud:calendar}, writer: repair}, expect: !has {source: icloud:calendar}}
      - {call: events.create, with: {event: {source: local:sky}, writer: repair}, expect: !has {source: local:sky}}
      - {call: events.create, with: {event: {conversationType: root, syncMode: local-only}, writer: ai-chat}, expect: !has {source: local:ai_chat_card}}

  - id: gate/pages-create-what-they-show
    clause: events.single-writer
    description: the calendar gives a title, tags and calendars, and TimeLog a past time
    steps:
      - {call: events.create, with: {event: {title: Review, tags: [t], calendarIds: [c]}, writer: timecalendar}, expect: !has {tags: [t], calendarIds: [c]}}
      - {call: events.create, with: {event: {timeSpec: {resolved: 2026-01-05 09:00:00}}, writer: timelog}, expect: !has {timeSpec: !has {resolved: 2026-01-05 09:00:00}}}
      - {call: events.create, with: {event: {id: e}}}
      - {call: events.delete, with: {id: e, writer: time-hub}, should_error: FIELD_NOT_OWNED}

  - id: gate/refuses-a-malformed-structure
    clause: events.refuses-bad-requests
    description: a setting, an intent and a mapping are objects, and an id is not empty
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {subEventConfig: 7}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {syncMode: 7}}, error: INVALID_FIELD}
      - {call: events.set_time, with: {id: e, time: {timeSpec: 7}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {externalMappings: [c]}, writer: sync}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {externalMappings: [{calendarId: "", remoteEventId: x}]}, writer: sync}, error: INVALID_FIELD}

  - id: gate/refuses-an-unreal-time-anywhere
    clause: events.local-time
    description: a date that does not exist is stored in no field, nested or not
    steps:
      - *create
      - {call: events.create, with: {event: {createdAt: &unreal 2026-02-30 08:00:00}}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.create, with: {event: {updatedAt: *unreal}}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.create, with: {event: {checked: [*unreal]}}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.create, with: {event: {unchecked: [*unreal]}}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.create, with: {event: {timeSpec: {start: *unreal}}}, should_error: INVALID_TIME}
      - {call: events.create, with: {event: {timeSpec: {resolved: {end: *unreal}}}}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.create, with: {event: {eventlog: {plainText: a, createdAt: *unreal}}}, should_error: INVALID_TIME}
      - {call: events.create, with: {event: {eventlog: {plainText: a, updatedAt: *unreal}}}, should_error: INVALID_TIME}
      - {call: events.create, with: {event: {eventlog: {plainText: a, lastEditedAt: *unreal}}}, should_error: INVALID_TIME}
      - {call: events.update, with: {id: e, changes: {deletedAt: *unreal}, writer: repair}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.update, with: {id: e, changes: {lastSyncTime: *unreal}, writer: sync}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.update, with: {id: e, changes: {lastNonBlankAt: *unreal}, writer: repair}, should_error: INVALID_TIME, expect: !lacking "02-30"}
      - {call: events.update, with: {id: e, changes: {bestSnapshot: {capturedAt: *unreal}}, writer: repair}, should_error: INVALID_TIME, expect: !lacking "02-30"}

  - id: writes/carry-their-intent
    clause: events.no-empty-defaults
    description: a creation and a batch keep an empty list only with user_clear, and add no other
    steps:
      - {call: events.create, with: {event: {id: e, tags: []}, intent: user_clear}, expect: !has {tags: [], calendarIds: !absent }}
      - {call: events.update_many, with: {updates: [{id: e, changes: {calendarIds: []}}]}, expect: [!has {tags: [], calendarIds: !absent }], optional: true}

  - id: subscriptions/end-one-by-one
    clause: events.subscriptions
    description: one that leaves does not take the others with it
    steps:
      - {call: events.subscribe, save: first}
      - {call: events.subscribe, save: second}
      - {call: events.unsubscribe, with: {subscription: !ref first}}
      - *create
      - {call: events.notifications, with: {subscription: !ref second}, expect: [!has {eventId: e}]}
      - {call: events.notifications, with: {subscription: !ref first}, attempt: true, expect: []}

  - id: create/refuses-half-a-canonical-id
    clause: events.refuses-bad-requests
    description: a provider without its resource is no bare id
    steps:
      - {call: events.create, with: {event: {source: outlook:calendar, externalId: "outlook:A"}, writer: sync}, error: INVALID_EXTERNAL_ID}
      - {call: events.create, with: {event: {source: outlook:calendar, externalId: "google:A"}, writer: sync}, error: INVALID_EXTERNAL_ID}
      - {call: events.create, with: {event: {source: outlook:calendar, externalId: "icloud:A"}, writer: sync}, error: INVALID_EXTERNAL_ID}

  - id: source/is-never-a-bare-one
    clause: events.namespaced-source
    description: a legacy or unknown source is refused or replaced
    steps:
      - {call: events.create, with: {event: {source: local}}, should_error: INVALID_SOURCE, expect: &namespaced !has {source: !matching '(local|outlook):(?!elsewhere).+'}}
      - {call: events.create, with: {event: {source: outlook}, writer: sync}, should_error: INVALID_SOURCE, expect: *namespaced}
      - {call: events.create, with: {event: {source: local:elsewhere}}, should_error: INVALID_SOURCE, expect: *namespaced}

  - id: source/refuses-a-false-one
    clause: events.refuses-bad-requests
    description: a source is remote exactly when sync brought the event
    steps:
      - {call: events.create, with: {event: {id: e, source: outlook:calendar}}, error: INVALID_SOURCE}
      - {call: events.create, with: {event: {id: e, source: local:plan}, writer: sync}, error: INVALID_SOURCE}
      - *absent

  - id: source/of-a-received-event-stays
    clause: events.immutable-source
    description: a local edit, a local calendar and a task list leave it, and so does a repair
    steps:
      - {call: events.create, with: {event: {id: e, source: outlook:calendar, externalId: outlook-A}, writer: sync}, expect: !has {externalId: outlook:calendar:A}}
      - {call: events.update, with: {id: e, changes: {title: Mine, todoListIds: [l]}, writer: editor}, expect: &received !has {source: outlook:calendar}}
      - {call: events.update, with: {id: e, changes: {source: outlook:todo, reminder: 5}, writer: sync, intent: external_sync}, should_error: IMMUTABLE_FIELD}
      - {call: events.update, with: {id: e, changes: {source: local:plan}, writer: repair}, should_error: IMMUTABLE_FIELD}
      - {call: events.get, with: {id: e}, expect: *received}

  - id: update/stores-no-bare-id
    clause: events.canonical-external-id
    description: with no clue to its provider, a bare id is refused or left out
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {externalId: A-1}, writer: sync}, should_error: INVALID_EXTERNAL_ID}
      - {call: events.get, with: {id: e}, expect: !has {externalId: !absent }}

  - id: search/narrows-by-text-and-tag
    clause: events.search
    description: both apply together, and tags that differ in case are two tags
    steps:
      - {call: events.create, with: {event: {id: both, title: Report, tags: [x, work]}}}
      - {call: events.create, with: {event: {title: Report, tags: [Work, workshop]}}}
      - {call: events.create, with: {event: {title: Call, tags: [work]}}}
      - {call: events.search, with: {text: Report, tag: work}, expect: [!has {id: both}]}
      - {call: events.update, with: {id: both, changes: {title: Minutes}}}
      - {call: events.search, with: {text: Minutes}, expect: [!has {id: both}]}
      - {call: events.delete, with: {id: both}}
      - {call: events.search, with: {text: Minutes}, expect: []}
      - {call: events.search, with: {tag: x}, expect: []}

  - id: history/keeps-every-edit
    clause: events.history-records
    description: two edits in one second are two entries, each with all its fields
    steps:
      - *create
      - {call: events.update, with: {id: e, changes: {reminder: 5, dueDateTime: 2026-01-16 18:00:00}}}
      - {call: events.update, with: {id: e, changes: {reminder: 6}}}
      - call: events.history
        with: {id: e}
        expect: [!any , !has {changes: !unordered [!has {field: reminder, after: 5}, !has {field: dueDateTime}]}, !has {changes: [{field: reminder, before: 5, after: 6}]}]

  - id: history/records-a-check-in
    clause: events.history-records
    description: a tick is a check-in, and taking it back is recorded too
    only_with: [events.set_checked]
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once}}}
      - {call: events.set_checked, with: {id: e, checked: true}}
      - {call: events.set_checked, with: {id: e, checked: false}}
      - {call: events.history, with: {id: e}, expect: [!any , !has {operation: checkin}, !any ], should: {events.check-in-state: [!any , !any , !has {operation: checkin}]}}

  - id: writes/stamp-the-users-clock
    clause: events.local-time
    description: in New York, midnight UTC is the evening before
    tz: America/New_York
    steps:
      - {<<: *create, expect: !has {createdAt: 2026-01-09 19:00:00}}
      - [*later, {call: events.update, with: {id: e, changes: {checkType: once}}, expect: !has {updatedAt: 2026-01-09 20:00:00}}]
      - {call: events.set_checked, with: {id: e, checked: true}, expect: !has {checked: [2026-01-09 20:00:00]}, optional: true}
      - {call: events.delete, with: {id: e}, expect: !has {deletedAt: 2026-01-09 20:00:00}}

  - id: history/skips-a-blocks-timestamp
    clause: events.history-ignores-noise
    description: an eventlog that is saved with the same text leaves no entry
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: '[{"type":"paragraph","updatedAt":1,"children":[{"text":"a"}]}]'}}}
      - {call: events.update, with: {id: e, changes: {eventlog: '[{"type":"paragraph","updatedAt":2,"children":[{"text":"a"}]}]'}}}
      - {call: events.update, with: {id: e, changes: {localVersion: 7, lastNonBlankAt: 2026-01-10 08:00:00}, writer: repair}, attempt: true}
      - {call: events.history, with: {id: e}, expect: [!has {operation: create}]}
