import type { Contact, Event } from "./event.js";
import type { GraphEvent, GraphItem, GraphPerson, GraphTask, GraphTime } from "./graph.js";
import { htmlToText, looksLikeHtml } from "./html.js";
import { instantOf, localTime, midnightOf } from "./time.js";

type Stored<Item> = Item & { id: string };

export function fromGraphEvent(remote: Stored<GraphEvent>, calendarId: string, zone: string): Event {
  // All-day events run from midnight to midnight in every zone, so their dates are never converted.
  const boundary = (time?: GraphTime) => (time && remote.isAllDay ? midnightOf(time.dateTime) : local(time, zone));
  const attendees = remote.attendees?.flatMap((person) => contact(person) ?? []);
  return {
    ...commonFields(remote, remote.subject, zone),
    source: "outlook:calendar",
    externalId: `outlook:calendar:${remote.id}`,
    calendarIds: [calendarId],
    startTime: boundary(remote.start),
    endTime: boundary(remote.end),
    isAllDay: remote.isAllDay,
    location: remote.location?.displayName || undefined,
    organizer: contact(remote.organizer),
    attendees: attendees?.length ? attendees : undefined,
    reminder: remote.isReminderOn ? remote.reminderMinutesBeforeStart : undefined,
  };
}

export function fromGraphTask(remote: Stored<GraphTask>, listId: string, zone: string): Event {
  return {
    ...commonFields(remote, remote.title, zone),
    source: "outlook:todo",
    externalId: `outlook:todo:${remote.id}`,
    todoListIds: [listId],
    checkType: "once",
    isCompleted: remote.status === "completed",
    dueDateTime: local(remote.dueDateTime, zone),
  };
}

function commonFields(remote: GraphItem, title: string | undefined, zone: string): Event {
  const stamp = (dateTime?: string) => (dateTime ? local({ dateTime }, zone) : undefined);
  return {
    title: title ? { simpleTitle: title } : undefined,
    description: bodyText(remote.body) || undefined,
    createdAt: stamp(remote.createdDateTime),
    updatedAt: stamp(remote.lastModifiedDateTime),
    syncStatus: "synced",
  };
}

function local(time: GraphTime | undefined, zone: string): string | undefined {
  return time ? localTime(instantOf(time.dateTime, time.timeZone ?? "UTC"), zone) : undefined;
}

function bodyText(body: GraphItem["body"]): string {
  const content = body?.content ?? "";
  const isHtml = body?.contentType ? body.contentType.toLowerCase() === "html" : looksLikeHtml(content);
  return isHtml ? htmlToText(content) : content;
}

function contact(person: GraphPerson | undefined): Contact | undefined {
  const { name, address } = person?.emailAddress ?? {};
  return name || address ? { name: name || undefined, email: address || undefined } : undefined;
}
