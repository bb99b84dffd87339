import { InvalidArgument } from "../errors.js";
import type { LocalTime } from "./event.js";

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Graph may name a zone as Windows does, which Intl does not know. These are the common ones. */
const WINDOWS_ZONES = new Map([
  ["AUS Eastern Standard Time", "Australia/Sydney"],
  ["Central Europe Standard Time", "Europe/Budapest"],
  ["Central European Standard Time", "Europe/Warsaw"],
  ["Central Standard Time", "America/Chicago"],
  ["China Standard Time", "Asia/Shanghai"],
  ["E. South America Standard Time", "America/Sao_Paulo"],
  ["Eastern Standard Time", "America/New_York"],
  ["GMT Standard Time", "Europe/London"],
  ["India Standard Time", "Asia/Kolkata"],
  ["Korea Standard Time", "Asia/Seoul"],
  ["Mountain Standard Time", "America/Denver"],
  ["New Zealand Standard Time", "Pacific/Auckland"],
  ["Pacific Standard Time", "America/Los_Angeles"],
  ["Romance Standard Time", "Europe/Paris"],
  ["Singapore Standard Time", "Asia/Singapore"],
  ["Taipei Standard Time", "Asia/Taipei"],
  ["Tokyo Standard Time", "Asia/Tokyo"],
  ["W. Europe Standard Time", "Europe/Berlin"],
]);

const formats = new Map<string, Intl.DateTimeFormat>();

/** What a clock in the zone shows at the instant. */
export function localTime(instant: number, zone: string): LocalTime {
  const parts = formatFor(zone).formatToParts(instant);
  const { year, month, day, hour, minute, second } = Object.fromEntries(parts.map((part) => [part.type, part.value]));
  return `${year?.padStart(4, "0")}-${month}-${day} ${hour}:${minute}:${second}`;
}

/** The instant of an ISO 8601 time. Without an offset it is read in the zone, and in a repeated hour as the first. */
export function instantOf(time: string, zone: string): number {
  if (/(Z|[+-]\d\d:\d\d)$/.test(time)) return parse(time);
  const wall = wallClock(time);
  const offsetAt = (instant: number) => wallClock(localTime(instant, zone)) - instant;
  const [before, after] = [offsetAt(wall - DAY), offsetAt(wall + DAY)];
  const isAfterChange = offsetAt(wall - before) !== before && offsetAt(wall - after) === after;
  return wall - (isAfterChange ? after : before);
}

/** Moves the hands of the clock, whatever daylight saving does meanwhile. */
export function later(time: LocalTime, milliseconds: number): LocalTime {
  return localTime(wallClock(time) + milliseconds, "UTC");
}

export function midnightOf(time: string): LocalTime {
  return `${time.slice(0, 10)} 00:00:00`;
}

function wallClock(time: string): number {
  return parse(`${time.slice(0, 19).replace(" ", "T")}Z`);
}

function parse(time: string): number {
  const instant = Date.parse(time);
  if (Number.isNaN(instant)) throw new InvalidArgument(`${time} is not a time`);
  return instant;
}

/** Making a format takes far longer than using one, so each is kept. */
function formatFor(zone: string): Intl.DateTimeFormat {
  const format = formats.get(zone) ?? newFormat(WINDOWS_ZONES.get(zone) ?? zone);
  formats.set(zone, format);
  return format;
}

function newFormat(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", {
      timeZone,
      hourCycle: "h23",
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
    });
  } catch {
    throw new InvalidArgument(`${timeZone} is not a known time zone`);
  }
}
