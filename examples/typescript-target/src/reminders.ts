import { InvalidArgument } from "./errors.js";

const MINUTE = 60_000;
const COMPENSATION_DELAY = 5_000;
const RETRY_MINUTES = [0, 1, 2, 4, 8, 16, 32, 64];

export interface Schedule {
  startAt: string;
  endAt?: string | null;
  reminderMinutes: number;
}

/** When to remind: on time, at once if that was missed, and never after the end. */
export function nextFire({ startAt, endAt, reminderMinutes }: Schedule, now: Date): Date | null {
  const remindAt = instantOf(startAt) - reminderMinutes * MINUTE;
  const end = endAt ? instantOf(endAt) : Infinity;
  if (now.getTime() < remindAt) return new Date(remindAt);
  return now.getTime() < end ? new Date(now.getTime() + COMPENSATION_DELAY) : null;
}

/** Minutes until the next attempt, or null when the outbox entry is dead. */
export function retryDelay(retryCount: number): number | null {
  return RETRY_MINUTES[retryCount] ?? null;
}

function instantOf(time: string): number {
  const instant = /(Z|[+-]\d\d:\d\d)$/.test(time) ? Date.parse(time) : NaN;
  if (Number.isNaN(instant)) throw new InvalidArgument(`${time} is not an ISO 8601 time with an offset`);
  return instant;
}
