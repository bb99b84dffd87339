import { type Event, isCheckable, type LocalTime } from "./event.js";

export type Scope = "timelog" | "library" | "plan" | "search" | "timecalendar";
export type CalendarZone = "all-day" | "block" | "task-bar" | "deadline";

/** Where the event sorts on a timeline. It is never stored. */
export function timelineAnchor(event: Event, scope: Scope): LocalTime | undefined {
  const resolved = event.timeSpec?.resolved;
  const intended = typeof resolved === "string" ? resolved : resolved?.start;
  const deadline = scope === "library" ? undefined : event.dueDateTime;
  return event.startTime || intended || deadline || event.createdAt;
}

export function calendarZones(event: Event): CalendarZone[] {
  const zones: CalendarZone[] = [];
  if (event.isAllDay === true) zones.push("all-day");
  else if (event.startTime && event.endTime) zones.push("block");
  else if (isCheckable(event)) zones.push("task-bar");
  if (event.dueDateTime) zones.push("deadline");
  return zones;
}
