- id: events.view-membership
  level: must
  statement: >-
    A live event is in TimeLog, in Plan when it is checkable, and in TimeCalendar when it has both times, whatever its
    source or parent. A task may be in TimeCalendar or not. A deleted event and an AI card are in none of them.
  reason: >-
    An event has several roles at once, so each view asks its own question of the same fields. The rules disagree on
    whether view_membership has rows for TimeCalendar, so it may have all of them or none.
  remedy: Decide membership in one pure function, and keep the result in view_membership, never on the event.

- id: events.view-triggers
  level: must
  statement: >-
    deletedAt affects every view, checkType and parentEventId affect Plan, and startTime and endTime affect
    TimeCalendar. No other field affects membership.
  reason: Typing in a note saves many times a minute, and must not recompute the views.
  remedy: Keep the trigger fields as data beside the membership rule.

- id: events.view-order
  level: must
  statement: >-
    TimeLog is ordered by the timeline anchor, and the anchor in view_membership follows every field that it depends
    on, dueDateTime included. Library lists the latest change first.
  reason: An anchor changes without any change of membership, so it needs triggers of its own.
  remedy: Refresh the anchor on startTime, timeSpec, dueDateTime and createdAt.

- id: events.calendar-filter
  level: must
  statement: >-
    The calendar shows a live event, other than an AI card, that has a zone in the window and is in a ticked
    calendar, or has a ticked tag, or was made locally while local events are ticked.
  reason: The user can reach an event by any of the three, so one match is enough.
  remedy: Load by range, and join the three conditions with or.

- id: events.shelves
  level: must
  statement: >-
    Library, Workspace and Sky are ordered lists of references, each event at most once, which view_membership mirrors.
    Adding, removing, grouping and reordering never change an event. An event made in Library or Sky joins that list,
    one made in Workspace joins Library too, and a deleted one leaves all three.
  reason: A shortcut that is kept on the event is an edit of it, and conflicts with sync.
  remedy: Write lib_store, workspace_store and sky_store, and update view_membership in the same transaction.

- id: events.tree-index
  level: must
  statement: >-
    A rebuilt event_tree gives each live event's parent, root, tags and times. An event with no time has none in the
    index either. The index may lag, but the counts that a page reads follow every move and deletion.
  reason: The tree's counts are read without loading events, and a moved subtree takes a new root throughout.
  remedy: Update the moved event's descendants too, and keep the timeline anchor in a column of its own.

- id: events.rebuild-changes-no-event
  level: must
  statement: Rebuilding the derived stores changes no event, no history and no list that the user keeps.
  reason: A derived store can be thrown away at any time only if building it again is free of effects.
  remedy: Read events and the reference tables, and write only view_membership and event_tree.

- id: events.tag-dictionary
  level: must
  statement: >-
    Tags form a dictionary with soft deletion. No change to it writes to an event, and a tag's calendar is only a
    suggestion for the editor. Usage counts leave out deleted events and AI cards.
  reason: Renaming a tag would otherwise edit, record and sync every event that has it.
  remedy: Keep only tag ids on events, and look their names up when showing them.
