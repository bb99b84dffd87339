version: 1
tables:
  - name: events
    fields:
      # Registered.
      [
        id, source, createdAt, updatedAt, deletedAt, conversationType, title, eventlog, description, userQuestion,
        aiResponse, aiModel, tokens, startTime, endTime, isAllDay, timeSpec, displayHint, isFuzzyDate,
        timeFieldState, isFuzzyTime, fuzzyTimeName, checkType, checked, unchecked, recurringConfig, dueDateTime,
        isCompleted, syncMode, calendarIds, todoListIds, subEventConfig, hasCustomSyncConfig, planSyncConfig,
        actualSyncConfig, syncStatus, lastSyncTime, externalId, externalMappings, parentEventId, position,
        linkedEventIds, backlinks, _isTempId, _originalTempId, lastNonBlankAt, bestSnapshot, localVersion, tags,
        location, organizer, attendees, reminder,
        # Legacy.
        isPlan, isTask, isTimeCalendar, isTimer, isTimeLog, isOutsideApp, isDeadline, isNote, type, category,
        content, creator, pageOrigin, fourDNoteSource, childEventIds, timerSessionId, syncedPlanCalendars,
        syncedActualCalendars, _isVirtualTime, isImportant, isHighlight, hasDoubt, hasQuestions, needsAction,
        signalCount, importanceLevel, emoji, color, notes, mode, syncedPlanEventId, syncedActualEventId,
        syncedOutlookEventId, sourceCalendarId,
      ]
    spellings: {fullTitle: title.fullTitle, colorTitle: title.colorTitle, simpleTitle: title.simpleTitle}
    json:
      [
        title, eventlog, tokens, timeSpec, timeFieldState, checked, unchecked, recurringConfig, calendarIds,
        todoListIds, subEventConfig, planSyncConfig, actualSyncConfig, externalMappings, linkedEventIds, backlinks,
        bestSnapshot, tags, location, organizer, attendees, childEventIds, syncedPlanCalendars,
        syncedActualCalendars,
      ]
    booleans:
      [
        isAllDay, isFuzzyDate, isFuzzyTime, isCompleted, hasCustomSyncConfig, _isTempId, isPlan, isTask,
        isTimeCalendar, isTimer, isTimeLog, isOutsideApp, isDeadline, isNote, fourDNoteSource, _isVirtualTime,
        isImportant, isHighlight, hasDoubt, hasQuestions, needsAction,
      ]
    references: {parentEventId: events}
    marks:
      - [title, createdAt]
      - [title, startTime]
      - [source, createdAt]
      - [startTime, createdAt]
      - [externalId, createdAt]
      - [calendarIds]
      - [timeSpec]
      - [pageOrigin]
      - [fourDNoteSource]
      - [timerSessionId]
      - [isTimeCalendar]
      - [isNote]
      - [eventlog]
      - [checkType]
      - [dueDateTime]
      - [parentEventId]
      - [isAllDay]
      - [isTask]
      - [isPlan]
      - [isTimer]

  - name: activities
    fields:
      [
        id, hostEventId, type, startTime, endTime, isAllDay, syncMode, calendarIds, externalId, externalMappings,
        syncStatus, lastSyncTime, createdAt, updatedAt, deletedAt,
      ]
    json: [calendarIds, externalMappings]
    booleans: [isAllDay, running]
    references: {hostEventId: events}
    marks: [[hostEventId]]

  - name: signals
    fields:
      [
        id, eventId, type, content, timestamp, createdBy, status, slateNodePath, textRange, behaviorMeta,
        confidence, createdAt, updatedAt, deletedAt, reviewedAt, reviewedBy,
      ]
    json: [slateNodePath, textRange, behaviorMeta]
    references: {eventId: events}
    marks: [[eventId, createdBy]]

  - name: signal_embeddings
    key: [signalId, modelVersion]
    fields: [embedding, dimension, generatedAt, status, computeTimeMs]
    references: {signalId: signals}

  - name: event_signal_index
    key: [eventId]
    fields: [highlightCount, questionCount, actionItemCount, lastSignalTime, updatedAt]
    booleans: [hasHighlight, hasQuestion, hasActionItem]
    references: {eventId: events}

  - name: event_tree
    aliases: [event_tree_index]
    fields: [startTime, endTime, source, updatedAt, timelineAnchor]
    json: [tags, calendarIds]
    references: {id: events, parentEventId: events, rootEventId: events}

  - name: view_membership
    key: [viewId, eventId]
    fields: [anchor, orderKey, updatedAt]
    references: {eventId: events}

  - name: lib_store
    key: [eventId]
    fields: [createdAt, order]
    references: {eventId: events}

  - name: workspace_store
    key: [eventId]
    fields: [order, group]
    references: {eventId: events}

  - name: sky_store
    key: [eventId]
    fields: [pinnedAt, position]
    references: {eventId: events}
