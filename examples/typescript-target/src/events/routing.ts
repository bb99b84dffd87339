import { type Event, isCheckable, isUntimedNote } from "./event.js";

export type SyncTarget = "todo" | "calendar";

/** Every service that the event is pushed to, the preferred one first. */
export function syncTargets(event: Event): SyncTarget[] {
  const isAiCard = event.conversationType === "root" || event.conversationType === "sprout";
  if (isAiCard || event.syncMode === "receive-only" || event.syncMode === "local-only") return [];

  const targets: SyncTarget[] = [];
  if (event.todoListIds?.length && (isCheckable(event) || event.dueDateTime)) targets.push("todo");
  if (event.calendarIds?.length && ((event.startTime && event.endTime) || isUntimedNote(event))) {
    targets.push("calendar");
  }
  return targets;
}
