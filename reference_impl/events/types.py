"""The shapes that the rules share."""

from typing import Any, Literal

# Fields have their wire names, and an unset field is an absent key.
Event = dict[str, Any]
Intent = Literal["user_edit", "user_clear", "external_sync"]
Scope = Literal["timelog", "library", "plan", "search", "timecalendar"]
