shared:
  - &event {id: e1, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}

cases:
  - id: normalize/adds-only-check-type
    clause: events.normalize-preserves
    description: the smallest event gains checkType and nothing else
    call: events.normalize
    with: {event: *event}
    expect: !only {<<: *event, checkType: none}

  - id: normalize/keeps-zero-and-false
    clause: events.normalize-preserves
    description: falsy values are values
    call: events.normalize
    with: {event: {<<: *event, reminder: 0, position: 0, isAllDay: false, isCompleted: false}}
    expect: !has {reminder: 0, position: 0, isAllDay: false, isCompleted: false}

  - id: normalize/gives-a-task-no-time
    clause: events.no-virtual-time
    description: a task with a deadline gets no time block
    call: events.normalize
    with: {event: {<<: *event, checkType: once, dueDateTime: 2026-01-16 18:00:00}}
    expect: !has {startTime: !absent , endTime: !absent , isAllDay: !absent }

  - id: normalize/gives-a-library-note-no-time
    clause: events.no-virtual-time
    description: the stand-in time of sync is not stored
    call: events.normalize
    with: {event: {<<: *event, source: local:library, calendarIds: [c]}}
    expect: !has {startTime: !absent , endTime: !absent }

  - id: normalize/gives-a-start-no-end
    clause: events.no-virtual-time
    description: half a block is legal and stays half
    call: events.normalize
    with: {event: {<<: *event, startTime: 2026-01-10 14:00:00}}
    expect: !has {startTime: 2026-01-10 14:00:00, endTime: !absent }

  - id: normalize/derives-no-title
    clause: events.no-derived-writeback
    description: the body does not become the title
    call: events.normalize
    with: {event: {<<: *event, eventlog: Body, description: Text, tags: [t]}}
    expect: !has {title: !absent }

  - id: normalize/drops-empty-arrays
    clause: events.no-empty-defaults
    description: an empty array is unset
    call: events.normalize
    with: {event: {<<: *event, tags: [], calendarIds: [], todoListIds: [], attendees: [], checked: [], unchecked: [], linkedEventIds: []}}
    expect: !only {<<: *event, checkType: none}

  - id: normalize/keeps-cleared-arrays
    clause: events.no-empty-defaults
    description: user_clear keeps the arrays that were given, and adds none
    call: events.normalize
    with: {event: {<<: *event, tags: [], calendarIds: [], todoListIds: [], attendees: []}, intent: user_clear}
    expect: !only {<<: *event, checkType: none, tags: [], calendarIds: [], todoListIds: [], attendees: []}

  - id: normalize/drops-an-array-of-blanks
    clause: events.no-empty-defaults
    description: an array that cleaning empties is unset too
    call: events.normalize
    with: {event: {<<: *event, tags: ["", " ", 1]}}
    expect: !has {tags: !absent }

  - id: normalize/drops-null-and-empty-strings
    clause: events.no-empty-defaults
    description: null and the empty string are unset
    call: events.normalize
    with: {event: {<<: *event, description: "", location: "", startTime: "", endTime: null, tags: null, syncMode: " ", externalId: " "}}
    expect: !only {<<: *event, checkType: none}

  - id: normalize/clearing-keeps-no-empty-string
    clause: events.no-empty-defaults
    description: user_clear concerns arrays only
    call: events.normalize
    with: {event: {<<: *event, description: "", dueDateTime: null}, intent: user_clear}
    expect: !only {<<: *event, checkType: none}

  - id: normalize/allows-a-null-tombstone
    clause: events.no-empty-defaults
    description: deletedAt may stay null
    call: events.normalize
    with: {event: {<<: *event, deletedAt: null}}
    expect: !has {deletedAt: !one-of [null, !absent ]}

  - id: normalize/cleans-lists
    clause: events.clean-lists
    description: strings are trimmed and keep their order
    call: events.normalize
    with: {event: {<<: *event, tags: [" b ", 7, "", a, null], calendarIds: [" c"], todoListIds: ["l\t"]}}
    expect: !has {tags: [b, a], calendarIds: [c], todoListIds: [l]}

  - id: normalize/cleans-check-ins
    clause: events.clean-lists
    description: blank check-ins are dropped
    call: events.normalize
    with: {event: {<<: *event, checked: ["", 2026-01-06 08:00:00], unchecked: [" 2026-01-07 08:00:00 "]}}
    expect: !has {checked: [2026-01-06 08:00:00], unchecked: [2026-01-07 08:00:00]}

  - id: normalize/wraps-a-lone-string
    clause: events.clean-lists
    description: a string is a list of one, not of its letters
    call: events.normalize
    with: {event: {<<: *event, tags: "work, home", calendarIds: c1}}
    expect: !has {tags: ["work, home"], calendarIds: [c1]}

  - id: normalize/cleans-sync-settings
    clause: events.clean-lists
    description: the settings for children follow the same rules
    call: events.normalize
    with: {event: {<<: *event, syncMode: " send-only ", subEventConfig: {calendarIds: [" c ", ""], syncMode: " "}}}
    expect: !has {syncMode: send-only, subEventConfig: {calendarIds: [c], syncMode: !absent }}

  - id: normalize/replaces-an-illegal-check-type
    clause: events.check-type
    description: an unknown checkType is none
    call: events.normalize
    with: {event: {<<: *event, checkType: daily}}
    expect: !has {checkType: none}

  - id: normalize/keeps-a-recurring-check-type
    clause: events.check-type
    description: a legal checkType stays
    call: events.normalize
    with: {event: {<<: *event, checkType: recurring}}
    expect: !has {checkType: recurring}

  - id: normalize/layers-a-string-title
    clause: events.layered-title
    description: a string gives all three layers
    call: events.normalize
    with: {event: {<<: *event, title: Plan}}
    expect: !has {title: !has {simpleTitle: Plan, colorTitle: &plan !slate Plan, fullTitle: *plan}}

  - id: normalize/layers-a-plain-title
    clause: events.layered-title
    description: the rich layers are filled from the plain one
    call: events.normalize
    with: {event: {<<: *event, title: {simpleTitle: Plan}}}
    expect: !has {title: !has {simpleTitle: Plan, colorTitle: *plan, fullTitle: *plan}}

  - id: normalize/derives-the-plain-title
    clause: events.layered-title
    description: the plain layer is the text of the rich one
    call: events.normalize
    with: {event: {<<: *event, title: {fullTitle: '[{"type":"paragraph","children":[{"text":"Pl"},{"text":"an","bold":true}]}]'}}}
    expect: !has {title: !has {simpleTitle: Plan, colorTitle: !includes [bold]}}

  - id: normalize/structures-a-location
    clause: events.structured-location
    description: a string becomes the display name
    call: events.normalize
    with: {event: {<<: *event, location: Room 4}}
    expect: !has {location: !has {displayName: Room 4}}

  - id: normalize/keeps-a-structured-location
    clause: events.structured-location
    description: an object keeps its details
    call: events.normalize
    with: {event: {<<: *event, location: &room {displayName: Room 4, address: Main Street}}}
    expect: !has {location: *room}

  - id: normalize/structures-a-text-eventlog
    clause: events.structured-eventlog
    description: plain text becomes an object
    call: events.normalize
    with: {event: {<<: *event, eventlog: Notes}}
    expect: !has {eventlog: !body Notes}

  - id: normalize/structures-an-html-eventlog
    clause: events.structured-eventlog
    description: tags never become text
    call: events.normalize
    with: {event: {<<: *event, eventlog: <p>Notes</p>}}
    expect: !has {eventlog: !body Notes}

  - id: normalize/structures-a-slate-eventlog
    clause: events.structured-eventlog
    description: Slate JSON is not wrapped again as text
    call: events.normalize
    with: {event: {<<: *event, eventlog: '[{"type":"paragraph","children":[{"text":"Notes"}]}]'}}
    expect: !has {eventlog: !has {slateJson: !slate Notes}}

  - id: normalize/upgrades-a-calendar-id
    clause: events.canonical-external-id
    description: only the prefix goes, and dashes and case stay
    call: events.normalize
    with: {event: {<<: *event, externalId: " outlook-AAMk-aD_x= "}}
    expect: !has {externalId: outlook:calendar:AAMk-aD_x=}

  - id: normalize/upgrades-a-todo-id
    clause: events.canonical-external-id
    description: the todo prefix names To Do
    call: events.normalize
    with: {event: {<<: *event, externalId: todo-outlook-1}}
    expect: !has {externalId: outlook:todo:outlook-1}

  - id: normalize/keeps-a-canonical-id
    clause: events.canonical-external-id
    description: a canonical id stays, whatever the source
    call: events.normalize
    with: {event: {<<: *event, source: outlook:todo, externalId: google:calendar:a:b}}
    expect: !has {externalId: google:calendar:a:b}

  - id: normalize/source-names-a-bare-id
    clause: events.canonical-external-id
    description: a remote source beats the sync targets
    call: events.normalize
    with: {event: {<<: *event, source: google:calendar, externalId: abc, todoListIds: [l]}}
    expect: !has {externalId: google:calendar:abc}

  - id: normalize/calendar-target-names-a-bare-id
    clause: events.canonical-external-id
    description: calendars alone mean an Outlook calendar item
    call: events.normalize
    with: {event: {<<: *event, externalId: abc, calendarIds: [c]}}
    expect: !has {externalId: outlook:calendar:abc}

  - id: normalize/todo-target-names-a-bare-id
    clause: events.canonical-external-id
    description: an empty list is no target
    call: events.normalize
    with: {event: {<<: *event, externalId: abc, calendarIds: [], todoListIds: [l]}}
    expect: !has {externalId: outlook:todo:abc}

  - id: normalize/refuses-a-bare-id-with-no-clue
    clause: events.canonical-external-id
    description: a bare id is never guessed
    call: events.normalize
    with: {event: {<<: *event, externalId: abc}}
    error: !any

  - id: normalize/refuses-a-bare-id-with-two-clues
    clause: events.canonical-external-id
    description: two kinds of target decide nothing
    call: events.normalize
    with: {event: {<<: *event, externalId: abc, calendarIds: [c], todoListIds: [l]}}
    error: !any

  - id: normalize/keeps-a-namespaced-source
    clause: events.namespaced-source
    description: syncing a local event does not change its source
    call: events.normalize
    with: {event: {<<: *event, source: local:plan, externalId: outlook:calendar:a}}
    expect: !has {source: local:plan}

  - id: normalize/twice-is-once
    clause: events.normalize-idempotent
    description: the result of normalizing is left as it is
    steps:
      - {call: events.normalize, with: {event: {<<: *event, title: Report, eventlog: <p>Text</p>, tags: [b, " a"], externalId: outlook-1}}, save: once}
      - {call: events.normalize, with: {event: !ref once}, expect: !ref once}

  - id: normalize/every-list-needs-the-intent
    clause: events.no-empty-defaults
    description: only user_clear keeps an empty list, whichever list it is
    steps:
      - call: events.normalize
        with: {event: &emptied {<<: *event, checked: [], unchecked: [], backlinks: [], externalMappings: [], subEventConfig: {syncMode: send-only, calendarIds: []}}}
        expect: &no-lists !has {checked: !absent , unchecked: !absent , backlinks: !absent , externalMappings: !absent , subEventConfig: {syncMode: send-only, calendarIds: !absent }}
      - {call: events.normalize, with: {event: *emptied, intent: external_sync}, expect: *no-lists}
      - {call: events.normalize, with: {event: *emptied, intent: user_edit}, expect: *no-lists}
      - {call: events.normalize, with: {event: *emptied, intent: user_clear}, expect: !has {checked: [], unchecked: [], subEventConfig: !has {calendarIds: []}}}

  - id: normalize/trims-wide-spaces
    clause: events.clean-lists
    description: an ideographic and a no-break space are white space
    call: events.normalize
    with: {event: {<<: *event, tags: ["\u3000a\u00a0", "\u3000"]}}
    expect: !has {tags: [a]}

  - id: normalize/keeps-the-edges-of-a-description
    clause: events.normalize-preserves
    description: a field with no rule is not trimmed
    call: events.normalize
    with: {event: {<<: *event, description: "  a\n"}}
    expect: !has {description: !signed "  a\n"}

  - id: normalize/bracket-begins-a-plain-title
    clause: events.layered-title
    description: a title that only looks like JSON is text
    steps:
      - {call: events.normalize, with: {event: {<<: *event, title: "[Draft] Report"}}, expect: !has {title: !has {simpleTitle: "[Draft] Report", fullTitle: !slate "[Draft] Report"}}}
      - {call: events.normalize, with: {event: {<<: *event, title: "2026"}}, expect: !has {title: !has {simpleTitle: "2026"}}}

  - id: normalize/prefix-decides-once
    clause: events.canonical-external-id
    description: the prefix beats the other clues, and the same letters inside the id stay
    call: events.normalize
    with: {event: {<<: *event, externalId: todo-A-todo-b, calendarIds: [c]}}
    expect: !has {externalId: outlook:todo:A-todo-b}

  - id: normalize/empty-list-is-no-clue
    clause: events.canonical-external-id
    description: a cleared list does not make a bare id ambiguous
    call: events.normalize
    with: {event: {<<: *event, externalId: A-1, calendarIds: [], todoListIds: [l]}, intent: user_clear}
    expect: !has {externalId: outlook:todo:A-1}

  - id: normalize/fills-a-title-from-its-middle-layer
    clause: events.layered-title
    description: colorTitle alone gives the other two
    call: events.normalize
    with: {event: {<<: *event, title: {colorTitle: '[{"type":"paragraph","children":[{"text":"Plan","bold":true}]}]'}}}
    expect: !has {title: !has {simpleTitle: Plan, colorTitle: !includes [bold], fullTitle: *plan}}

  - id: normalize/keeps-an-all-day-date
    clause: events.tidy-input
    description: midnight UTC on an all-day event names a date, which is not converted
    tz: America/New_York
    call: events.normalize
    with: {event: {<<: *event, isAllDay: true, startTime: 2026-01-11T00:00:00.000Z, endTime: 2026-01-12T00:00:00.000Z}}
    attempt: true
    expect: !has {startTime: 2026-01-11 00:00:00, endTime: 2026-01-12 00:00:00}
