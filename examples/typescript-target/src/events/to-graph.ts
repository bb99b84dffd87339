import { InvalidArgument } from "../errors.js";
import { type Event, isUntimedNote, type LocalTime, placeName } from "./event.js";
import type { GraphEvent, GraphItem, GraphTask, GraphTime } from "./graph.js";
import { DAY, HOUR, later, midnightOf } from "./time.js";
import { syncTitle } from "./title.js";

export function toGraphEvent(event: Event, zone: string): GraphEvent {
  const [start, end] = event.isAllDay ? wholeDays(...timeBlock(event)) : timeBlock(event);
  const displayName = placeName(event.location);
  return {
    subject: syncTitle(event.title),
    body: body(event),
    start: graphTime(start, zone),
    end: graphTime(end, zone),
    isAllDay: typeof event.isAllDay === "boolean" ? event.isAllDay : undefined,
    location: displayName ? { displayName } : undefined,
    attendees: event.attendees
      ?.filter(({ email }) => email)
      .map(({ email, name, type }) => ({
        emailAddress: { address: email, name },
        type: type === "optional" || type === "resource" ? type : "required",
      })),
    ...(typeof event.reminder === "number" && { isReminderOn: true, reminderMinutesBeforeStart: event.reminder }),
  };
}

export function toGraphTask(event: Event, zone: string): GraphTask {
  return {
    title: syncTitle(event.title),
    body: body(event),
    dueDateTime: event.dueDateTime ? graphTime(event.dueDateTime, zone) : undefined,
    status: event.isCompleted ? "completed" : "notStarted",
  };
}

function timeBlock(event: Event): [LocalTime, LocalTime] {
  if (event.startTime && event.endTime) return [event.startTime, event.endTime];
  if (isUntimedNote(event) && event.createdAt) return [event.createdAt, later(event.createdAt, HOUR)];
  throw new InvalidArgument("a calendar event needs both a startTime and an endTime");
}

/** Graph wants midnight at both ends, and the end is exclusive. */
function wholeDays(start: LocalTime, end: LocalTime): [LocalTime, LocalTime] {
  const first = midnightOf(start);
  if (end <= first) return [first, later(first, DAY)];
  return [first, end === midnightOf(end) ? end : later(midnightOf(end), DAY)];
}

function graphTime(time: LocalTime, timeZone: string): GraphTime {
  return { dateTime: time.replace(" ", "T"), timeZone };
}

function body({ description }: Event): GraphItem["body"] {
  return description ? { contentType: "text", content: description } : undefined;
}
