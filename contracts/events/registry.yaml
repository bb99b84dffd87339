# Every field that an event may have, by domain. `owner` is the one writer of the domain.
A:
  name: identity
  owner: event-service
  fields: [id, source, createdAt, updatedAt, deletedAt, conversationType]
B:
  name: content
  owner: event-service
  fields: [title, eventlog, description, userQuestion, aiResponse, aiModel, tokens]
C:
  name: time
  owner: time-hub
  fields: [startTime, endTime, isAllDay, timeSpec, displayHint, isFuzzyDate, timeFieldState, isFuzzyTime, fuzzyTimeName]
D:
  name: task
  owner: plan
  fields: [checkType, checked, unchecked, recurringConfig, dueDateTime, isCompleted]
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
F:
  name: structure
  owner: event-tree
  fields: [parentEventId, position, linkedEventIds, backlinks]
# Time blocks are activities, in a store of their own.
G:
  name: activity
  owner: activity-service
  fields: []
H:
  name: internal
  owner: repair
  fields: [_isTempId, _originalTempId, lastNonBlankAt, bestSnapshot, localVersion]
I:
  name: context
  owner: event-service
  fields: [tags, location, organizer, attendees, reminder]
