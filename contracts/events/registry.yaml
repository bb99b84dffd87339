# Every field that an event may have, by domain. `owner` is the one writer of the domain.
# `writers` are the modules whose updates the owner must accept, for these fields or for all of the domain's.
# Those under `tolerated` it may accept or refuse. It refuses every other update.
A:
  name: identity
  owner: event-service
  fields: [id, source, createdAt, updatedAt, deletedAt, conversationType]
  tolerated: {sync: [createdAt, updatedAt, deletedAt]}
B:
  name: content
  owner: event-service
  fields: [title, eventlog, description, userQuestion, aiResponse, aiModel, tokens]
  writers:
    editor: [title, eventlog, description]
    plan: [title, eventlog, description]
    timelog: [title, eventlog]
    ai-chat: [title, eventlog, aiModel]
    sync: [title, description]
  tolerated: {editor: all, ai-chat: all, timelog: [description], sync: [eventlog]}
C:
  name: time
  owner: time-hub
  fields: [startTime, endTime, isAllDay, timeSpec, displayHint, isFuzzyDate, timeFieldState, isFuzzyTime, fuzzyTimeName]
  writers: {time-hub: all, sync: [startTime, endTime, isAllDay]}
  tolerated: {sync: all}
D:
  name: task
  owner: plan
  fields: [checkType, checked, unchecked, recurringConfig, dueDateTime, isCompleted]
  writers: {plan: all, editor: all, sync: [dueDateTime, isCompleted]}
  tolerated: {sync: [checkType]}
E:
  name: sync
  owner: sync
  fields:
    - syncMode
    - calendarIds
    - todoListIds
    - subEventConfig
    - hasCustomSyncConfig
    - planSyncConfig
    - actualSyncConfig
    - syncStatus
    - lastSyncTime
    - externalId
    - externalMappings
  writers:
    editor: &intent [syncMode, calendarIds, todoListIds]
    timelog: *intent
    sync: [syncStatus, lastSyncTime, externalId, externalMappings]
  tolerated:
    editor: &settings [syncMode, calendarIds, todoListIds, subEventConfig, hasCustomSyncConfig, planSyncConfig, actualSyncConfig]
    timelog: *settings
    plan: *settings
    sync: [calendarIds, todoListIds]
F:
  name: structure
  owner: event-tree
  fields: [parentEventId, position, linkedEventIds, backlinks]
  writers: {event-tree: &place [parentEventId, position], plan: *place}
  tolerated: {ai-chat: *place}
# Time blocks are activities, in a store of their own.
G:
  name: activity
  owner: activity-service
  fields: []
H:
  name: internal
  owner: repair
  fields: [_isTempId, _originalTempId, lastNonBlankAt, bestSnapshot, localVersion]
  writers: {repair: all}
I:
  name: context
  owner: event-service
  fields: [tags, location, organizer, attendees, reminder]
  writers: {editor: [tags, location, attendees, reminder], plan: [tags], timelog: [tags], sync: [location, organizer, attendees, reminder]}
  tolerated: {editor: [organizer]}
