"""Whether a task's box is ticked, and what ticking it writes."""

from reference_impl.events.rules.types import Event


def is_checked(task: Event, now: str) -> bool:
    """A recurring task starts each day unticked. To Do completes a task without adding a check-in."""
    checked, unchecked = task.get("checked", []), task.get("unchecked", [])
    if task.get("checkType") == "recurring":
        # Counting, unlike comparing the latest times, is right for two clicks within one second.
        today = now.partition(" ")[0]
        return sum(each.startswith(today) for each in checked) > sum(
            each.startswith(today) for each in unchecked
        )
    return bool(task.get("isCompleted", max(checked, default="") > max(unchecked, default="")))


def ticked(task: Event, checked: bool, now: str) -> Event:
    field = "checked" if checked else "unchecked"
    completion = {"isCompleted": checked} if task["checkType"] == "once" else {}
    return {field: [*task.get(field, []), now]} | completion
