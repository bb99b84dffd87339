"""The contract's closed lists, which the checks of behaviour and of stored data share."""

from pathlib import Path

import yaml

REGISTRY = yaml.safe_load(Path(__file__).with_name("registry.yaml").read_bytes())
REMOTE_SOURCES = ("outlook:calendar", "outlook:todo", "google:calendar", "icloud:calendar")
SOURCES = (
    *("local:event_edit", "local:library", "local:plan", "local:timecalendar", "local:timelog"),
    *("local:workspace", "local:sky", "local:ai_chat_card", "local:ai_inline"),
    *REMOTE_SOURCES,
)
TIMER_FLAGS = ("isTimer", "isTimeLog", "isOutsideApp")
LEGACY_FLAGS = (*TIMER_FLAGS, "isPlan", "isTask", "isTimeCalendar", "isDeadline", "isNote")
LEGACY_FIELDS = (
    *("type", "category", "content", "creator", "pageOrigin", "fourDNoteSource", "childEventIds"),
    *("timerSessionId", "syncedPlanCalendars", "syncedActualCalendars"),
)
SIGNAL_FIELDS = (
    *("isImportant", "isHighlight", "hasDoubt", "hasQuestions", "needsAction"),
    *("signalCount", "importanceLevel"),
)
SIGNAL_TYPES = (
    *("highlight", "question", "action_item", "objection"),
    *("advantage", "disadvantage", "brilliant", "confirm"),
    *("user_question", "user_copy", "ai_insert", "user_edit", "user_star"),
    *("dwell_time_event", "dwell_time_paragraph", "focus_time"),
    *("typing_rhythm", "delete_rewrite", "mouse_hover", "scroll_behavior"),
    *("ai_highlight_suggested", "ai_question_detected"),
)
