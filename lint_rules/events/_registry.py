"""The fields of an event: those that are registered, and those that are retired."""

from driftgate.lint import vocabulary

TIMES = vocabulary(
    "startTime endTime dueDateTime lastSyncTime lastNonBlankAt checked unchecked createdAt updatedAt "
    "deletedAt"
)
LISTS = vocabulary(
    "tags calendarIds todoListIds attendees checked unchecked linkedEventIds backlinks externalMappings"
)
SYNC_STATE = vocabulary("externalId externalMappings syncStatus lastSyncTime")
REGISTERED = (
    TIMES
    | LISTS
    | SYNC_STATE
    | vocabulary(
        "id source title eventlog description isAllDay timeSpec displayHint isFuzzyDate timeFieldState "
        "isFuzzyTime fuzzyTimeName checkType recurringConfig isCompleted location organizer reminder "
        "syncMode subEventConfig hasCustomSyncConfig planSyncConfig actualSyncConfig parentEventId position "
        "_isTempId _originalTempId bestSnapshot localVersion conversationType userQuestion aiResponse "
        "aiModel tokens"
    )
)

FLAGS = vocabulary("isPlan isTask isTimeCalendar isTimer isTimeLog isOutsideApp isDeadline isNote")
# Each retired field, and what took its place.
SUCCESSORS = {
    "type": "source and checkType",
    "category": "source and checkType",
    "content": "title",
    "creator": "source",
    "pageOrigin": "source",
    "fourDNoteSource": "source",
    "childEventIds": "each child's parentEventId",
    "timerSessionId": "an activity",
    "syncedPlanCalendars": "externalMappings",
    "syncedActualCalendars": "externalMappings",
}
SIGNAL_STATE = vocabulary(
    "isImportant isHighlight hasDoubt hasQuestions needsAction signalCount importanceLevel"
)
# Another rule reports each of these.
RETIRED = FLAGS | SIGNAL_STATE | frozenset(SUCCESSORS) | {"_isVirtualTime"}
# Deprecated, but still found on events.
LEFT_OVER = vocabulary("emoji color notes mode syncedPlanEventId syncedActualEventId syncedOutlookEventId")

# Names that hardly any other object has.
DISTINCTIVE = vocabulary(
    "eventlog timeSpec checkType calendarIds todoListIds parentEventId linkedEventIds subEventConfig "
    "lastNonBlankAt bestSnapshot isFuzzyDate isFuzzyTime fuzzyTimeName timeFieldState recurringConfig "
    "isTimeCalendar isTimeLog isOutsideApp pageOrigin fourDNoteSource childEventIds timerSessionId "
    "syncedPlanCalendars syncedActualCalendars _isVirtualTime"
)
# Names that other objects have too, though seldom two of them.
TELLING = FLAGS | vocabulary("startTime dueDateTime isAllDay syncMode syncStatus externalId")
