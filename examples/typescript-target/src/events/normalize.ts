import { InvalidArgument } from "../errors.js";
import { type Event, isCheckable, placeName, type Title } from "./event.js";
import { htmlToText, looksLikeHtml } from "./html.js";
import { asSlate, completeTitle } from "./title.js";

type Fields = Record<string, unknown>;
type Rules = Record<string, (value: unknown) => unknown>;

const SUB_EVENT_RULES: Rules = { calendarIds: stringList, syncMode: trimmed };
const RULES: Rules = {
  ...SUB_EVENT_RULES,
  title: (title) => completeTitle(title as string | Title),
  eventlog,
  location,
  externalId: trimmed,
  tags: stringList,
  todoListIds: stringList,
  checked: stringList,
  unchecked: stringList,
};

const TIME_FIELD = /At$|Time$|^(un)?checked$|^(timeSpec|resolved|start|end|bestSnapshot)$/;
const ISO_TIME = /^\d{4}-\d\d-\d\dT/;
const REMOTE_PREFIX = /^(outlook|google|icloud):/;
const CANONICAL_ID = /^(outlook|google|icloud):(calendar|todo):./;

/** The form in which an event is stored. Fields without a rule pass through, unless they are empty. */
export function normalize(input: Fields, intent?: string): Event {
  const keepEmptyLists = intent === "user_clear";
  const fields = clean(input, RULES, keepEmptyLists);
  if (isObject(fields.subEventConfig)) {
    fields.subEventConfig = clean(fields.subEventConfig, SUB_EVENT_RULES, keepEmptyLists);
  }
  refuseIsoTimes(fields);
  const event: Event = fields;
  if (!isCheckable(event)) event.checkType = "none";
  if (event.externalId) {
    const id = upgradedId(event.externalId, event);
    if (!CANONICAL_ID.test(id)) throw new InvalidArgument(`cannot tell which remote item ${event.externalId} names`);
    event.externalId = id;
  }
  return event;
}

function clean(fields: Fields, rules: Rules, keepEmptyLists: boolean): Fields {
  const isSet = (value: unknown) =>
    Array.isArray(value) ? value.length > 0 || keepEmptyLists : value != null && value !== "";
  const cleaned = { ...fields };
  for (const [name, rule] of Object.entries(rules)) {
    if (isSet(cleaned[name])) cleaned[name] = rule(cleaned[name]);
  }
  return Object.fromEntries(Object.entries(cleaned).filter(([, value]) => isSet(value)));
}

function refuseIsoTimes(fields: Fields): void {
  for (const [name, value] of Object.entries(fields).filter(([name]) => TIME_FIELD.test(name))) {
    if (isObject(value)) refuseIsoTimes(value);
    else if ([value].flat().some((time) => ISO_TIME.test(String(time)))) {
      throw new InvalidArgument(`${name} must be local time, not ISO 8601`);
    }
  }
}

function upgradedId(id: string, event: Event): string {
  if (REMOTE_PREFIX.test(id)) return id;
  if (id.startsWith("outlook-")) return id.replace("outlook-", "outlook:calendar:");
  if (id.startsWith("todo-")) return id.replace("todo-", "outlook:todo:");
  if (event.source && REMOTE_PREFIX.test(event.source)) return `${event.source}:${id}`;
  const inCalendar = Boolean(event.calendarIds?.length);
  const inTodoList = Boolean(event.todoListIds?.length);
  return inCalendar === inTodoList ? id : `outlook:${inCalendar ? "calendar" : "todo"}:${id}`;
}

function eventlog(value: unknown): unknown {
  if (typeof value !== "string") return value;
  return looksLikeHtml(value) ? { slateJson: asSlate(htmlToText(value)), html: value } : { slateJson: asSlate(value) };
}

function location(value: unknown): unknown {
  const displayName = placeName(value as Event["location"]);
  const place = { ...(isObject(value) && value), displayName };
  return Object.values(place).some(Boolean) ? place : undefined;
}

function stringList(value: unknown): string[] {
  return [value].flat().flatMap((item) => trimmed(item) || []);
}

function trimmed(value: unknown): string | undefined {
  return typeof value === "string" ? value.trim() : undefined;
}

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
