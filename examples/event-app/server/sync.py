"""Decides where the example app sends an event. It has drifted from the contract in two ways."""


def sync_targets(event: dict) -> list[str]:
    if event.get("syncMode") in ("receive-only", "local-only") or event.get("conversationType"):
        return []
    targets = []
    is_task = event.get("checkType", "none") != "none" or event.get("dueDateTime")
    if is_task and event.get("todoListIds"):
        targets.append("todo")
    is_note = event.get("source") == "local:library" and not event.get("startTime")
    if event.get("calendarIds") and (is_note or (event.get("startTime") and event.get("endTime"))):
        targets.append("calendar")
    return targets


def plan_items(events: list[dict]) -> list[dict]:
    return [event for event in events if event.get("isPlan")]
