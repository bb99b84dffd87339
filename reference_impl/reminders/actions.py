"""What the buttons of an alert do, and the key that makes each tap count once."""

import re
from datetime import datetime

from reference_impl.errors import Refusal
from reference_impl.reminders.times import epoch_minute

ARCHIVE = "archive"
SNOOZE = "snooze10m"
_ACTION_OF_LABEL = {"取消": ARCHIVE, "稍后提醒": SNOOZE}


def action_for_label(label: str) -> str:
    if label not in _ACTION_OF_LABEL:
        raise Refusal("INVALID_ACTION", f"no button reads {label!r}")
    return _ACTION_OF_LABEL[label]


def require_action(action: str) -> None:
    if action not in (ARCHIVE, SNOOZE):
        raise Refusal("INVALID_ACTION", f"{action!r} is not an action: give {ARCHIVE} or {SNOOZE}")


def target_status(action: str) -> str | None:
    return "archived" if action == ARCHIVE else None


def execution_id(notification_id: int | str, action: str, fire_at: datetime) -> str:
    require_action(action)
    if not re.fullmatch(r"-?[0-9]{1,19}", str(notification_id)):
        raise Refusal("INVALID_ARGUMENT", f"notificationId {notification_id!r} is not an integer")
    return f"{notification_id}|{action}|{epoch_minute(fire_at)}"
