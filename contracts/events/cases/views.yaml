shared:
  - &event {id: e, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}
  - &block {startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}
  - &create {call: events.create, with: {event: {id: e}}, save: created}
  - &later {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
  - &unchanged {call: events.get, with: {id: e}, expect: !ref created}
  - &day {start: 2026-01-11 00:00:00, end: 2026-01-12 00:00:00}
  - &three
    - *create
    - {call: events.create, with: {event: {id: f}}}
    - {call: events.create, with: {event: {id: g}}}

cases:
  - id: membership/follows-the-facets
    clause: events.view-membership
    description: roles coexist, and neither the source nor a parent matters
    steps:
      - {call: events.views_of, with: {event: {<<: *event, source: local:plan, parentEventId: p}}, expect: [timelog]}
      - {call: events.views_of, with: {event: {<<: *event, checkType: none, startTime: 2026-01-11 09:00:00}}, expect: [timelog]}
      - {call: events.views_of, with: {event: {<<: *event, checkType: recurring, parentEventId: p}}, expect: !one-of [!unordered [plan, timelog], &all-three !unordered [plan, timecalendar, timelog]]}
      - {call: events.views_of, with: {event: {<<: [*event, *block], checkType: once, source: local:timelog, deletedAt: null}}, expect: !one-of [!unordered [plan, timelog], *all-three]}
      - {call: events.views_of, with: {event: {<<: [*event, *block], checkType: once, deletedAt: 2026-01-07 09:00:00}}, expect: []}
      - {call: events.views_of, with: {event: {<<: [*event, *block], checkType: once, conversationType: sprout}}, expect: []}
      - {call: events.views_of, with: {event: {<<: *event, source: local:ai_inline}}, expect: [timelog]}
      - {call: events.views_of, with: {event: {<<: [*event, *block], isAllDay: true, source: outlook:calendar}}, expect: !unordered [timecalendar, timelog]}
      - {call: events.views_of, with: {event: {<<: *event, checkType: once, isCompleted: true, source: outlook:todo}}, expect: !includes [plan, timelog]}
      - {call: events.views_of, with: {event: {<<: *event, dueDateTime: 2026-01-11 09:00:00, source: local:library}}, expect: [timelog]}
      - {call: events.views_of, with: {event: {<<: *event, conversationType: root}}, expect: []}

  - id: triggers/name-their-views
    clause: events.view-triggers
    description: each trigger field affects its own views, and other fields none
    steps:
      - {call: events.affected_views, with: {fields: [eventlog, title, tags, createdAt, updatedAt, isAllDay]}, expect: []}
      - {call: events.affected_views, with: {fields: [checkType]}, expect: [plan]}
      - {call: events.affected_views, with: {fields: [parentEventId, title]}, expect: [plan]}
      - {call: events.affected_views, with: {fields: [startTime]}, expect: [timecalendar]}
      - {call: events.affected_views, with: {fields: [endTime]}, expect: [timecalendar]}
      - {call: events.affected_views, with: {fields: [title, endTime, checkType]}, expect: !unordered [plan, timecalendar]}
      - {call: events.affected_views, with: {fields: [deletedAt]}, expect: !unordered [plan, timecalendar, timelog, library, workspace, sky]}

  - id: membership/follows-each-write
    clause: events.derived-equals-rebuild
    description: a note becomes a task, gains a block, and is deleted
    steps:
      - *create
      - {call: events.view_membership, expect: [!has {viewId: timelog, eventId: e, updatedAt: 2026-01-10 08:00:00}]}
      - {call: events.update, with: {id: e, changes: {checkType: once}}}
      - {call: events.set_time, with: {id: e, time: *block}}
      - {call: events.view_membership, expect: !one-of [!unordered [!has {viewId: timelog}, !has {viewId: plan}, !has {viewId: timecalendar}], !unordered [!has {viewId: timelog}, !has {viewId: plan}]]}
      - {call: events.delete, with: {id: e}}
      - {call: events.view_membership, expect: []}

  - id: order/anchor-follows-its-fields
    clause: events.view-order
    description: a deadline, an intent and a remote creation time each move a note on the timeline
    steps:
      - *three
      - {call: events.update, with: {id: e, changes: {dueDateTime: 2026-01-12 00:00:00}}}
      - {call: events.set_time, with: {id: f, time: {timeSpec: {resolved: 2026-01-11 12:00:00}}}}
      - {call: events.update, with: {id: g, changes: {createdAt: 2026-01-11 00:00:00}, writer: repair}}
      - {call: events.list_view, with: {view: timelog}, expect: [!has {id: g}, !has {id: f, startTime: !absent }, !has {id: e}]}
      - {call: events.list_view, with: {view: timelog, <<: *day}, expect: [!has {id: g}, !has {id: f}]}
      - {call: events.list_view, with: {view: timelog, start: 2026-01-12 00:00:00}, expect: [!has {id: e}]}
      - {call: events.list_view, with: {view: timelog, start: 2026-01-12T00:00:00Z}, should_error: INVALID_TIME}

  - id: order/library-shows-the-latest-change
    clause: events.view-order
    description: an edit brings a document to the top
    steps:
      - {call: events.create, with: {event: {id: e}, writer: library}}
      - {call: events.create, with: {event: {id: f}, writer: library}}
      - *later
      - {call: events.update, with: {id: f, changes: {eventlog: Text}}}
      - {call: events.list_view, with: {view: library}, expect: [!has {id: f}, !has {id: e}]}

  - id: calendar/one-tick-is-enough
    clause: events.calendar-filter
    description: a calendar, a tag or local events each show their own
    steps:
      - {call: events.create, with: {event: {id: remote, <<: *block, source: outlook:calendar, calendarIds: [c, d]}, writer: sync}}
      - {call: events.create, with: {event: {id: tagged, <<: *block, tags: [t]}}}
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [x], tags: [y]}, expect: []}
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [d]}, expect: [!has {id: remote}]}
      - {call: events.list_calendar, with: {<<: *day, tags: [t]}, expect: [!has {id: tagged}]}
      - {call: events.list_calendar, with: {<<: *day, local: true}, expect: [!has {id: tagged}]}
      - {call: events.delete, with: {id: tagged}}
      - {call: events.list_calendar, with: {<<: *day, local: true}, expect: []}

  - id: calendar/loads-a-window
    clause: events.calendar-filter
    description: blocks that reach into the day, its tasks and its deadlines, and no note
    steps:
      - {call: events.create, with: {event: {id: before, startTime: 2026-01-10 23:00:00, endTime: 2026-01-11 00:00:00}}}
      - {call: events.create, with: {event: {id: across, startTime: 2026-01-10 23:00:00, endTime: 2026-01-11 00:00:01}}}
      - {call: events.create, with: {event: {id: after, startTime: 2026-01-12 00:00:00, endTime: 2026-01-12 01:00:00}}}
      - {call: events.create, with: {event: {id: due, startTime: 2026-01-05 09:00:00, endTime: 2026-01-05 10:00:00, dueDateTime: 2026-01-11 00:00:00}}}
      - {call: events.create, with: {event: {id: due-later, timeSpec: {resolved: 2026-01-11 08:00:00}, dueDateTime: 2026-01-12 00:00:00}}}
      - {call: events.create, with: {event: {id: task, checkType: once, createdAt: 2026-01-11 08:00:00}}}
      - {call: events.create, with: {event: {id: note, createdAt: 2026-01-11 08:00:00}}}
      - {call: events.list_calendar, with: {<<: *day, local: true}, expect: !unordered [!has {id: across}, !has {id: due}, !has {id: task}]}

  - id: shelves/hold-references
    clause: events.shelves
    description: adding twice is adding once, the shelves are separate, and the event never changes
    steps:
      - *create
      - *later
      - {call: events.shelve, with: {shelf: library, id: e}}
      - {call: events.shelve, with: {shelf: library, id: e}, attempt: true}
      - {call: events.shelve, with: {shelf: sky, id: e}}
      - {call: events.list_shelf, with: {shelf: library}, expect: [!has {eventId: e, createdAt: 2026-01-10 09:00:00}]}
      - {call: events.list_shelf, with: {shelf: sky}, expect: [!has {eventId: e, pinnedAt: 2026-01-10 09:00:00}]}
      - {call: events.unshelve, with: {shelf: library, id: e}}
      - {call: events.list_shelf, with: {shelf: library}, expect: []}
      - {call: events.shelve, with: {shelf: sky, id: missing}, should_error: NOT_FOUND}
      - *unchanged

  - id: shelves/keep-an-order-and-groups
    clause: events.shelves
    description: a shortcut is added last, and can be moved and grouped
    steps:
      - *three
      - {call: events.shelve, with: {shelf: workspace, id: g, group: Work}}
      - {call: events.shelve, with: {shelf: workspace, id: f}}
      - {call: events.shelve, with: {shelf: workspace, id: e}}
      - {call: events.reorder_shelf, with: {shelf: workspace, id: e, index: 1}}
      - {call: events.list_shelf, with: {shelf: workspace}, expect: [!has {eventId: g, group: Work}, !has {eventId: e, group: !one-of [!absent , null]}, !has {eventId: f}]}
      - {call: events.list_view, with: {view: workspace}, expect: [!has {id: g}, !has {id: e}, !has {id: f}], optional: true}
      - {call: events.reorder_shelf, with: {shelf: sky, id: e, index: 0}, should_error: NOT_FOUND}
      - *unchanged

  - id: shelves/take-what-is-made-there
    clause: events.shelves
    description: the workspace files its new events in the library too
    steps:
      - {call: events.create, with: {event: {id: l}, writer: library}, expect: !has {source: local:library}}
      - {call: events.create, with: {event: {id: w}, writer: workspace}, expect: !has {source: local:workspace}}
      - {call: events.create, with: {event: {id: s, checkType: once}, writer: sky}, expect: !has {source: local:sky}}
      - {call: events.list_shelf, with: {shelf: library}, expect: [!has {eventId: l}, !has {eventId: w}]}
      - {call: events.list_shelf, with: {shelf: workspace}, expect: [!has {eventId: w}]}
      - {call: events.list_shelf, with: {shelf: sky}, expect: [!has {eventId: s}]}

  - id: shelves/let-go-of-a-deleted-event
    clause: events.shelves
    description: deleting an event removes its shortcuts
    steps:
      - {call: events.create, with: {event: {id: e}, writer: workspace}}
      - {call: events.shelve, with: {shelf: sky, id: e}}
      - {call: events.delete, with: {id: e}}
      - {call: events.list_shelf, with: {shelf: library}, expect: []}
      - {call: events.list_shelf, with: {shelf: workspace}, expect: []}
      - {call: events.list_shelf, with: {shelf: sky}, expect: []}

  - id: tree-index/follows-a-subtree
    clause: events.tree-index
    description: a grandchild takes the new root, and a note has no time in the index
    steps:
      - *create
      - {call: events.create, with: {event: {id: f}}}
      - {call: events.create, with: {event: {id: g, parentEventId: f, tags: [t], <<: *block}, writer: plan}}
      - {call: events.move, with: {id: f, parentEventId: e}}
      - {call: events.rebuild_indexes, optional: true}
      - call: events.tree_index
        expect: !unordered
          - !has {id: e, rootEventId: e, startTime: !one-of [!absent , null, ""]}
          - !has {id: f, rootEventId: e, parentEventId: e}
          - !has {id: g, rootEventId: e, parentEventId: f, tags: [t], source: local:plan, <<: *block}

  - id: rebuild/has-no-effects
    clause: events.rebuild-changes-no-event
    description: a document that was taken off its shelf stays off, and nothing is recorded
    steps:
      - {call: events.create, with: {event: {id: e}, writer: library}, save: created}
      - {call: events.unshelve, with: {shelf: library, id: e}}
      - *later
      - {call: events.rebuild_indexes}
      - *unchanged
      - {call: events.list_shelf, with: {shelf: library}, expect: []}
      - {call: events.history, with: {id: e}, expect: [!has {operation: create}], optional: true}

  - id: tags/never-write-an-event
    clause: events.tag-dictionary
    description: renaming, mapping and deleting a tag leave its events alone
    steps:
      - {call: events.create_tag, with: {tag: {id: t, name: Work}}, should: {events.tag-bookkeeping: !has {createdAt: 2026-01-10 08:00:00}}}
      - {call: events.create, with: {event: {id: e, tags: [t]}}, save: created}
      - *later
      - {call: events.update_tag, with: {id: t, changes: {name: Job, calendarMapping: {calendarId: c}}}, expect: !has {name: Job}, should: {events.tag-bookkeeping: !has {name: Job, updatedAt: 2026-01-10 09:00:00}}}
      - {call: events.default_calendars, with: {tags: [unknown, t]}, expect: [c], optional: true}
      - {call: events.delete_tag, with: {id: t}}
      - {call: events.default_calendars, with: {tags: [t]}, expect: [], optional: true}
      - {call: events.list_tags, expect: []}
      - {call: events.list_tags, with: {includeDeleted: true}, expect: [!has {name: Job, deletedAt: 2026-01-10 09:00:00}]}
      - *unchanged

  - id: tags/form-a-hierarchy
    clause: events.refuses-bad-requests
    description: a tag needs a name, a free id and a parent that is not below it
    steps:
      - {call: events.create_tag, with: {tag: {name: Work}}, save: work}
      - {call: events.create_tag, with: {tag: {id: t, name: Reports, parentId: !ref work.id}}}
      - {call: events.create_tag, with: {tag: {id: t, name: Again}}, error: DUPLICATE_ID}
      - {call: events.create_tag, with: {tag: {name: " "}}, error: INVALID_FIELD}
      - {call: events.create_tag, with: {tag: {name: Lost, parentId: missing}}, error: NOT_FOUND}
      - {call: events.update_tag, with: {id: !ref work.id, changes: {parentId: t}}, error: CYCLE}

  - id: tags/count-live-events
    clause: events.tag-dictionary
    description: a deleted event and an AI card do not count
    only_with: [events.create_root, events.create_sprout]
    steps:
      - {call: events.create_tag, with: {tag: {id: t, name: Work}}}
      - {call: events.create, with: {event: {id: e, tags: [t]}}}
      - {call: events.create, with: {event: {id: f, tags: [t]}}}
      - {call: events.delete, with: {id: f}}
      - {call: events.create_root, with: {hostEventId: e, userQuestion: Why, aiResponse: Because}, save: root}
      - {call: events.update, with: {id: !ref root.id, changes: {tags: [t]}}}
      - {call: events.create_sprout, with: {hostEventId: e, rootEventIds: [!ref root.id]}, save: sprout}
      - {call: events.update, with: {id: !ref sprout.id, changes: {tags: [t]}}}
      - {call: events.tag_usage, expect: !has {t: 1}}

  - id: order/plan-and-calendar-have-anchors
    clause: events.view-order
    description: Plan and the calendar list by time, within a window
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once, startTime: 2026-01-11 12:00:00, endTime: 2026-01-11 13:00:00}}}
      - {call: events.create, with: {event: {id: f, <<: *block}}}
      - {call: events.list_view, with: {view: plan, start: 2026-01-11 10:00:00}, expect: [!has {id: e}]}
      - {call: events.list_view, with: {view: timecalendar, end: 2026-01-11 12:00:00}, expect: [!has {id: f}]}
      - {call: events.list_view, with: {view: plan, end: 2026-01-12}, should_error: INVALID_TIME}
      - {call: events.list_calendar, with: {<<: *day, start: 2026-01-11, local: true}, should_error: INVALID_TIME, optional: true}
      - {call: events.list_calendar, with: {<<: *day, end: 2026-01-12, local: true}, should_error: INVALID_TIME, optional: true}

  - id: order/anchor-follows-the-start
    clause: events.view-order
    description: a new start moves the event in TimeLog
    steps:
      - *create
      - {call: events.set_time, with: {id: e, time: {startTime: 2026-01-11 09:00:00}}}
      - {call: events.list_view, with: {view: timelog, <<: *day}, expect: [!has {id: e}]}

  - id: shelves/sky-keeps-an-order
    clause: events.shelves
    description: pins can be reordered, to the end and beyond it too
    steps:
      - *three
      - {call: events.shelve, with: {shelf: sky, id: e}}
      - {call: events.shelve, with: {shelf: sky, id: f}}
      - {call: events.shelve, with: {shelf: sky, id: g}}
      - {call: events.reorder_shelf, with: {shelf: sky, id: e, index: 9}}
      - {call: events.list_view, with: {view: sky}, expect: [!has {id: f}, !has {id: g}, !has {id: e}]}
      - {call: events.shelve, with: {shelf: sky, id: e, group: Work}, should_error: INVALID_ARGUMENT}

  - id: shelves/keep-the-others
    clause: events.shelves
    description: removing or deleting one event leaves the rest of the list
    steps:
      - {call: events.create, with: {event: {id: e}, writer: sky}}
      - {call: events.create, with: {event: {id: f}, writer: sky}}
      - {call: events.create, with: {event: {id: g}, writer: sky}}
      - {call: events.unshelve, with: {shelf: sky, id: e}}
      - {call: events.delete, with: {id: f}}
      - {call: events.list_shelf, with: {shelf: sky}, expect: [!has {eventId: g}]}
      - {call: events.shelve, with: {shelf: sky, id: e}}
      - {call: events.list_shelf, with: {shelf: sky}, expect: [!has {eventId: g}, !has {eventId: e}]}

  - id: tree-index/has-lists-for-a-bare-event
    clause: events.tree-index
    description: tags and calendarIds are lists in the index, even when the event has none
    steps:
      - *create
      - {call: events.rebuild_indexes, optional: true}
      - {call: events.tree_index, expect: [!has {tags: [], calendarIds: [], timelineAnchor: !one-of [!absent , 2026-01-10 08:00:00]}]}

  - id: tags/keep-their-fields
    clause: events.tag-bookkeeping
    description: a tag reads back, and a malformed or deleted one takes no edit
    steps:
      - {call: events.create_tag, with: {tag: {id: t, name: Work, color: "#FF8800"}}, save: tag}
      - {call: events.list_tags, expect: [!has {id: t, color: "#FF8800", createdAt: 2026-01-10 08:00:00, updatedAt: 2026-01-10 08:00:00}]}
      - *later
      - {call: events.update_tag, with: {id: t, changes: !ref tag}, expect: !ref tag}
      - {call: events.update_tag, with: {id: t, changes: {id: other}}, should_error: IMMUTABLE_FIELD}
      - {call: events.update_tag, with: {id: t, changes: {size: 1}}, should_error: UNKNOWN_FIELD}
      - {call: events.update_tag, with: {id: t, changes: {calendarMapping: {}}}, should_error: INVALID_FIELD}
      - {call: events.delete_tag, with: {id: t}}
      - {call: events.list_tags, with: {includeDeleted: true}, expect: [!has {updatedAt: 2026-01-10 09:00:00}]}
      - {call: events.update_tag, with: {id: t, changes: {name: Job}}, should_error: NOT_FOUND}

  - id: tags/count-events-not-cards
    clause: events.tag-dictionary
    description: two events count as two, and a tag that nothing has as none
    steps:
      - {call: events.create_tag, with: {tag: {id: t, name: Work}}}
      - {call: events.create_tag, with: {tag: {id: u, name: Home}}}
      - {call: events.create, with: {event: {tags: [t]}}}
      - {call: events.create, with: {event: {id: gone, tags: [t]}}}
      - {call: events.delete, with: {id: gone}}
      - {call: events.create, with: {event: {tags: [x, t]}}}
      - *create
      - {call: events.tag_usage, expect: !has {t: 2, u: !one-of [!absent , 0]}}

  - id: tags/outlive-their-parent
    clause: events.tag-bookkeeping
    description: a tag whose parent is deleted can still be edited
    steps:
      - {call: events.create_tag, with: {tag: {name: Work}}, save: work}
      - {call: events.create_tag, with: {tag: {id: t, name: Reports, parentId: !ref work.id}}}
      - {call: events.delete_tag, with: {id: !ref work.id}}
      - {call: events.update_tag, with: {id: t, changes: {emoji: 📄}}, expect: !has {name: Reports, emoji: 📄}}

  - id: tree-index/counts-follow-each-write
    clause: events.tree-index
    description: the context of an event follows a new parent and a deletion
    steps:
      - *create
      - {call: events.create, with: {event: {id: f}}}
      - {call: events.create, with: {event: {id: g, parentEventId: f}, writer: plan}}
      - {call: events.update, with: {id: f, changes: {parentEventId: e}, writer: plan}}
      - {call: events.tree_context, with: {id: g}, expect: {rootEventId: e, childCount: 0, treeSize: 3}}
      - {call: events.tree_context, with: {id: e}, expect: {rootEventId: e, childCount: 1, treeSize: 3}}
      - {call: events.delete, with: {id: g}}
      - {call: events.tree_context, with: {id: f}, expect: {rootEventId: e, childCount: 0, treeSize: 2}}

  - id: membership/lists-follow-the-facets
    clause: events.view-membership
    description: each view lists its own, children and received events too, and nothing that is deleted
    steps:
      - {call: events.create, with: {event: {id: note}, writer: library}}
      - {call: events.create, with: {event: {id: task, parentEventId: note, isCompleted: true}, writer: plan}}
      - {call: events.create, with: {event: {id: meeting, source: outlook:calendar, <<: *block}, writer: sync}}
      - {call: events.create, with: {event: {id: gone, checkType: once, <<: *block}, writer: library}}
      - {call: events.delete, with: {id: gone}}
      - {call: events.list_view, with: {view: timelog}, expect: !unordered [!has {id: note}, !has {id: task}, !has {id: meeting}]}
      - {call: events.list_view, with: {view: plan}, expect: [!has {id: task}]}
      - {call: events.list_view, with: {view: library}, expect: [!has {id: note, startTime: !absent , title: !absent }]}
      - {call: events.list_view, with: {view: timecalendar, <<: *day}, expect: [!has {id: meeting}]}

  - id: order/far-dates-and-edits
    clause: events.view-order
    description: TimeLog reaches any year, and neither an edit nor an end moves a note
    steps:
      - {call: events.create, with: {event: {id: future, dueDateTime: 2099-01-01 00:00:00}}}
      - {call: events.create, with: {event: {id: e, endTime: 2099-06-01 00:00:00}}}
      - {call: events.create, with: {event: {id: past, startTime: 1969-07-20 20:17:00, dueDateTime: 2099-12-31 00:00:00}}}
      - *later
      - {call: events.create, with: {event: {id: f}}}
      - {call: clock.set, with: {now: 2026-01-10T02:00:00Z}}
      - {call: events.update, with: {id: e, changes: {title: Edited}}}
      - {call: events.list_view, with: {view: timelog}, expect: [!has {id: past}, !has {id: e}, !has {id: f}, !has {id: future}]}

  - id: order/library-window-skips-the-deadline
    clause: events.view-order
    description: a document stands at its creation, not at its deadline
    steps:
      - {call: events.create, with: {event: {id: e, dueDateTime: 2026-01-11 09:00:00}, writer: library}}
      - {call: events.list_view, with: {view: library, <<: *day}, expect: []}
      - {call: events.list_view, with: {view: plan, <<: *day}, expect: []}
      - {call: events.list_view, with: {view: timelog, <<: *day}, expect: [!has {id: e}]}

  - id: calendar/ticks-add-up
    clause: events.calendar-filter
    description: two ticks show the events of both, each once, and ids that differ in case are different
    steps:
      - {call: events.create, with: {event: {id: remote, <<: *block, source: outlook:calendar, calendarIds: [AAMk]}, writer: sync}}
      - {call: events.create, with: {event: {id: tagged, <<: *block, tags: [x, t]}, writer: timecalendar}}
      - {call: events.create, with: {event: {id: own, <<: *block, calendarIds: [other]}, writer: plan}}
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [x, AAMk], tags: [t]}, expect: !unordered [!has {id: remote}, !has {id: tagged}]}
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [AAMk], tags: [t], local: true}, expect: !unordered [!has {id: remote}, !has {id: tagged}, !has {id: own}]}
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [aamk], tags: [T]}, expect: []}
      - {call: events.list_calendar, with: *day, expect: []}
      - [{call: events.delete, with: {id: remote}}, {call: events.delete, with: {id: tagged}}]
      - {call: events.list_calendar, with: {<<: *day, calendarIds: [AAMk], tags: [t]}, expect: []}

  - id: calendar/long-and-all-day-events
    clause: events.calendar-filter
    description: one that spans the whole window is in it, and so are a holiday and a task that is due
    steps:
      - {call: events.create, with: {event: {id: term, startTime: 2024-09-01 09:00:00, endTime: 2028-06-30 17:00:00}}}
      - {call: events.create, with: {event: {id: holiday, isAllDay: true, startTime: 2026-01-11 00:00:00, endTime: 2026-01-12 00:00:00}}}
      - {call: events.create, with: {event: {id: task, checkType: once, dueDateTime: 2026-01-11 18:00:00}}}
      - {call: events.list_calendar, with: {<<: *day, local: true}, expect: !unordered [!has {id: term}, !has {id: holiday}, !has {id: task, startTime: !absent }]}

  - id: shelves/outlast-an-edit
    clause: events.shelves
    description: a shortcut keeps its group, and does not spread to the library
    steps:
      - *create
      - {call: events.shelve, with: {shelf: workspace, id: e, group: Work}}
      - {call: events.update, with: {id: e, changes: {title: Edited, checkType: once}}}
      - {call: events.list_shelf, with: {shelf: workspace}, expect: [!has {eventId: e, group: Work}]}
      - {call: events.list_shelf, with: {shelf: library}, expect: []}
