import type { Event, EventStore } from "./types";

export function complete(store: EventStore, event: Event, now: Date): void {
  const stamp = now.toISOString();
  store.update(event.id, { isCompleted: true, updatedAt: stamp });
}

export function openTasks(events: Event[], now: Date): Event[] {
  // ISO text in a log is harmless, and is not reported.
  console.info("listing tasks", now.toISOString());
  return events.filter((event) => event.checkType === "once" && !event.isCompleted);
}
