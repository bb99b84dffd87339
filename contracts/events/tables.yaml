version: 2
clause:
  required: events.required-fields
  type: events.field-types
  time: events.local-time
  key: off
  owner: events.single-writer
  immutable: events.immutable-source
  empty: events.no-empty-defaults
  empty_list: events.stored-empty-list

# `owner` is the field's domain. `x-writers` are the modules whose updates the domain's owner must accept. Those
# under `x-tolerated` it may accept or refuse, and it refuses every other update.
x-shared:
  - &stamp {owner: identity, time: local, x-tolerated: [sync]}
  - &card {owner: content, x-tolerated: [editor, ai-chat]}
  - &block {owner: time, x-writers: [time-hub, sync]}
  - &intent {owner: time, x-writers: [time-hub], x-tolerated: [sync]}
  - &task {owner: task, x-writers: [plan, editor]}
  - &choice {owner: sync, x-writers: [editor, timelog], x-tolerated: [plan, sync], clause: {owner: off}}
  - &setting {owner: sync, x-tolerated: [editor, timelog, plan], clause: {type: off, owner: off}}
  - &state {owner: sync, x-writers: [sync], clause: {owner: events.sync-owns-sync-state}}
  - &place {owner: structure, x-writers: [event-tree, plan], x-tolerated: [ai-chat]}
  - &repair {owner: internal, x-writers: [repair], clause: {type: off, owner: off}}
  - &flag {retired: "source, checkType and the time fields", type: boolean, clause: events.no-legacy-flags}
  - &signal {retired: a signal, type: boolean, clause: events.no-signal-fields}
  - &left-over {retired: true, clause: events.unregistered-data}
  - &trimmed {type: string, pattern: '(?s)\S(.*\S)?', expected: "trimmed, non-empty text", clause: events.clean-lists}
  - &list {type: array, items: *trimmed}
  - &time {time: local}
  - &stamps {createdAt: *time, updatedAt: *time, deletedAt: *time}
  - &object {type: object, clause: {type: off}}
  - &array {type: array, clause: {type: off}}
  - &boolean {type: boolean, clause: {type: off}}
  - &fraction {minimum: 0, maximum: 1}
  - &companion {optional: true, empty: unset}
  - &embedding
    <<: *stamps
    status: {enum: [valid, stale, pending], clause: events.embedding-shape}
    generatedAt: *time
    embedding: {}
    dimension: {}
    computeTimeMs: {}
  - &shortcut {references: events, tombstone: deletedAt, clause: {references: events.reference-has-event}}

tables:
  - name: events
    key: id
    types: [Event, CalendarEvent, Appointment, Meeting, appt, evt, ev]
    aliases: [event]
    optional: true
    closed: true
    empty: forbidden
    clause: {key: events.unique-id, closed: events.unregistered-data}
    spellings: {fullTitle: title.fullTitle, colorTitle: title.colorTitle, simpleTitle: title.simpleTitle}
    fields:
      id: {owner: identity, required: true, type: string, immutable: true, empty: unset}
      source:
        owner: identity
        required: true
        immutable: true
        enum:
          [
            local:event_edit, local:library, local:plan, local:timecalendar, local:timelog, local:workspace,
            local:sky, local:ai_chat_card, local:ai_inline,
            outlook:calendar, outlook:todo, google:calendar, icloud:calendar,
          ]
        clause: {required: events.namespaced-source, enum: events.namespaced-source}
      createdAt: {<<: *stamp, required: true, empty: unset}
      updatedAt: {<<: *stamp, required: true, empty: unset}
      deletedAt: {<<: *stamp, nullable: true}
      conversationType: {owner: identity}

      title:
        owner: content
        x-writers: [editor, plan, timelog, ai-chat, sync]
        type: object
        plain_text: simpleTitle
        fields: {fullTitle: {type: string}, colorTitle: {type: string}, simpleTitle: {type: string}}
        clause: {type: events.layered-title}
      eventlog:
        owner: content
        x-writers: [editor, plan, timelog, ai-chat]
        x-tolerated: [sync]
        type: object
        fields: {createdAt: &inner-time {time: local, empty: unset}, updatedAt: *inner-time}
        clause: {type: events.structured-eventlog}
      description: {owner: content, x-writers: [editor, plan, sync], x-tolerated: [ai-chat, timelog]}
      userQuestion: *card
      aiResponse: *card
      aiModel: {<<: *card, x-writers: [ai-chat]}
      tokens: {<<: [*card, *object]}

      startTime: {<<: *block, time: local}
      endTime: {<<: *block, time: local}
      isAllDay: {<<: *block, type: boolean}
      timeSpec:
        <<: *intent
        type: object
        fields:
          start: *inner-time
          end: *inner-time
          resolved: {<<: *inner-time, fields: {start: *inner-time, end: *inner-time}}
      displayHint: *intent
      isFuzzyDate: {<<: [*intent, *boolean]}
      timeFieldState: {<<: [*intent, *array]}
      isFuzzyTime: {<<: [*intent, *boolean]}
      fuzzyTimeName: *intent

      checkType: {<<: *task, x-tolerated: [sync], enum: [none, once, recurring], clause: {enum: events.check-type}}
      checked: &ticks {<<: *task, type: array, items: *time, clause: {type: events.clean-lists}}
      unchecked: *ticks
      recurringConfig: {<<: *task, type: object}
      dueDateTime: {owner: task, x-writers: [plan, editor, sync], time: local}
      isCompleted: {owner: task, x-writers: [plan, editor, sync], type: boolean}

      syncMode:
        <<: [*trimmed, *choice]
        x-tolerated: [plan]
        clause: &clean-choice {type: events.clean-lists, pattern: events.clean-lists, owner: off}
      calendarIds: {<<: [*list, *choice], clause: *clean-choice}
      todoListIds: {<<: [*list, *choice], clause: *clean-choice}
      subEventConfig:
        <<: *setting
        type: object
        clause: {owner: off}
        fields:
          calendarIds: {<<: *list, empty: forbidden, clause: *clean-choice}
          syncMode: {<<: *trimmed, empty: forbidden, clause: *clean-choice}
      hasCustomSyncConfig: {<<: *setting, type: boolean}
      planSyncConfig: {<<: *setting, type: object}
      actualSyncConfig: {<<: *setting, type: object}
      syncStatus: *state
      lastSyncTime: {<<: *state, time: local}
      externalId:
        <<: *state
        pattern: '(?s)(outlook|google|icloud):(calendar|todo):.*\S'
        expected: provider:resource:remoteId
        clause: {pattern: events.canonical-external-id, owner: events.sync-owns-sync-state}
      externalMappings: {<<: *state, type: array}

      parentEventId:
        <<: *place
        type: [string, number]
        references: events
        acyclic: true
        clause: {references: events.parent-exists, acyclic: events.no-parent-cycles}
      position: *place
      linkedEventIds: &links {type: array, owner: structure, x-tolerated: [event-tree, plan]}
      backlinks: *links

      _isTempId: {<<: *repair, type: boolean}
      _originalTempId: *repair
      lastNonBlankAt: {<<: *repair, time: local}
      bestSnapshot: {<<: *repair, type: object, fields: {capturedAt: *inner-time}}
      localVersion: *repair

      tags: {<<: *list, owner: context, x-writers: [editor, plan, timelog], clause: {type: events.clean-lists}}
      location:
        owner: context
        x-writers: [editor, sync]
        type: object
        plain_text: displayName
        clause: {type: events.structured-location}
      organizer: {<<: *object, owner: context, x-writers: [sync], x-tolerated: [editor]}
      attendees: {type: array, owner: context, x-writers: [editor, sync]}
      reminder: {owner: context, x-writers: [editor, sync]}

      isPlan: *flag
      isTask: *flag
      isTimeCalendar: *flag
      isTimer: *flag
      isTimeLog: *flag
      isOutsideApp: *flag
      isDeadline: *flag
      isNote: *flag

      type: &kind {retired: source and checkType, clause: events.no-legacy-fields}
      category: *kind
      content: {retired: title, clause: events.no-legacy-fields}
      creator: &origin {retired: source, clause: events.no-legacy-fields}
      pageOrigin: *origin
      fourDNoteSource: {<<: *origin, type: boolean}
      childEventIds: {retired: each child's parentEventId, type: array, clause: events.no-legacy-fields}
      timerSessionId: {retired: an activity, clause: events.no-legacy-fields}
      syncedPlanCalendars: &synced {retired: externalMappings, type: array, clause: events.no-legacy-fields}
      syncedActualCalendars: *synced
      _isVirtualTime: {retired: the timeline anchor, type: boolean, clause: events.no-virtual-time}

      isImportant: *signal
      isHighlight: *signal
      hasDoubt: *signal
      hasQuestions: *signal
      needsAction: *signal
      signalCount: &count {retired: the signal index, clause: events.no-signal-fields}
      importanceLevel: *count

      # What these hold is the user's own, so a migration keeps it.
      emoji: *left-over
      color: *left-over
      notes: *left-over
      mode: *left-over
      sourceCalendarId: *left-over
      syncedPlanEventId: &remote {<<: *left-over, retired: externalMappings}
      syncedActualEventId: *remote
      syncedOutlookEventId: *remote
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
    <<: *companion
    key: id
    aliases: [activity]
    marks: [[hostEventId]]
    clause: {key: events.unique-id, references: events.activity-has-host, enum: events.field-types}
    fields:
      id: {required: true}
      hostEventId: {required: true, references: events}
      type: {required: true, enum: [timer, checkin, manual, outside_app]}
      startTime: &required-time {required: true, time: local}
      endTime: *time
      isAllDay: *boolean
      running: *boolean
      syncMode: {}
      calendarIds: *array
      externalId: {}
      externalMappings: {type: array}
      syncStatus: {}
      lastSyncTime: *time
      createdAt: *required-time
      updatedAt: *required-time
      deletedAt: *time

  - name: signals
    <<: *companion
    key: id
    aliases: [signal]
    marks: [[eventId, createdBy]]
    clause: {key: events.unique-id, references: events.signal-has-event, enum: events.signal-shape}
    fields:
      id: {required: true}
      eventId: {required: true, references: events, tombstone: deletedAt}
      type:
        required: true
        enum:
          [
            highlight, question, action_item, objection, advantage, disadvantage, brilliant, confirm,
            user_question, user_copy, ai_insert, user_edit, user_star,
            dwell_time_event, dwell_time_paragraph, focus_time,
            typing_rhythm, delete_rewrite, mouse_hover, scroll_behavior,
            ai_highlight_suggested, ai_question_detected,
          ]
      content: {required: true, empty: value}
      timestamp: *required-time
      createdBy: {required: true, enum: [user, ai, system]}
      status: {required: true, enum: [active, confirmed, rejected, expired]}
      slateNodePath: *array
      textRange: *object
      behaviorMeta: *object
      confidence: {<<: *fraction, empty: value, clause: events.signal-confidence}
      createdAt: *time
      updatedAt: *time
      deletedAt: *time
      reviewedAt: *time
      reviewedBy: {}

  - name: signal_embeddings
    <<: *companion
    key: [signalId, modelVersion]
    fields:
      <<: *embedding
      signalId: {references: signals, clause: {references: events.embedding-life-cycle}}

  - name: event_signal_index
    <<: *companion
    key: eventId
    fields:
      <<: *stamps
      eventId: {references: events, clause: {references: events.derived-equals-rebuild}}
      highlightCount: {}
      questionCount: {}
      actionItemCount: {}
      hasHighlight: *boolean
      hasQuestion: *boolean
      hasActionItem: *boolean
      lastSignalTime: *time

  - name: event_tree
    <<: *companion
    key: id
    aliases: [event_tree_index]
    clause: {references: off}
    fields:
      <<: *stamps
      id: {references: events, clause: {references: events.derived-lag}}
      parentEventId: {references: events}
      rootEventId: {references: events}
      tags: *array
      calendarIds: *array
      source: {}
      startTime: *time
      endTime: *time
      timelineAnchor: *time

  - name: view_membership
    <<: *companion
    key: [viewId, eventId]
    fields:
      <<: *stamps
      eventId: {references: events, tombstone: deletedAt, clause: {references: events.derived-equals-rebuild}}
      anchor: {}
      orderKey: {}

  - {name: lib_store, <<: *companion, key: eventId, fields: {<<: *stamps, eventId: *shortcut, order: {}}}
  - name: workspace_store
    <<: *companion
    key: eventId
    fields: {<<: *stamps, eventId: *shortcut, order: {}, group: {}}
  - name: sky_store
    <<: *companion
    key: eventId
    fields: {<<: *stamps, eventId: *shortcut, pinnedAt: *time, position: {}}

  # Apps lay out the remaining tables in their own ways. The contract fixes their times, and little else.
  - {name: event_embeddings, <<: *companion, key: [eventId, modelVersion], fields: *embedding}
  - {name: artifact_embeddings, <<: *companion, key: [artifactId, modelVersion], fields: *embedding}
  - {name: media_artifact_embeddings, <<: *companion, key: [mediaArtifactId, modelVersion], fields: *embedding}
  - {name: conversation_embeddings, <<: *companion, key: [conversationId, modelVersion], fields: *embedding}
  - {name: tags, <<: *companion, key: id, fields: *stamps}
  - {name: event_history, <<: *companion, key: id, fields: {<<: *stamps, timestamp: *time, capturedAt: *time}}
  - name: sync_queue
    <<: *companion
    key: id
    fields: {<<: *stamps, timestamp: *time, lastAttemptAt: *time, nextAttemptAt: *time, nextRetryAt: *time}
  - name: user_manners
    <<: *companion
    key: id
    clause: {minimum: events.manner-shape, maximum: events.manner-shape}
    fields: {<<: *stamps, decisionWeight: *fraction, confidence: *fraction}
  - {name: manner_applications, <<: *companion, key: id, fields: {<<: *stamps, timestamp: *time}}
