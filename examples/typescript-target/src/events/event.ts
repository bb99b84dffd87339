/** The user's wall clock, as `YYYY-MM-DD HH:mm:ss`. */
export type LocalTime = string;

export interface Title {
  /** Slate JSON. */
  fullTitle?: string;
  /** Slate JSON without tags and date mentions. */
  colorTitle?: string;
  simpleTitle?: string;
}

export interface Contact {
  name?: string;
  email?: string;
}

export interface Place {
  displayName?: string | Place;
}

/** The fields that this package reads or writes. An event may have others. */
export interface Event {
  source?: string;
  conversationType?: "root" | "sprout";
  title?: Title;
  description?: string;
  startTime?: LocalTime;
  endTime?: LocalTime;
  isAllDay?: boolean;
  timeSpec?: { resolved?: LocalTime | { start?: LocalTime; end?: LocalTime } };
  dueDateTime?: LocalTime;
  checkType?: "none" | "once" | "recurring";
  isCompleted?: boolean;
  location?: string | Place;
  organizer?: Contact;
  attendees?: (Contact & { type?: string })[];
  reminder?: number;
  syncMode?: string;
  syncStatus?: string;
  calendarIds?: string[];
  todoListIds?: string[];
  externalId?: string;
  createdAt?: LocalTime;
  updatedAt?: LocalTime;
}

export function isCheckable(event: Event): boolean {
  return event.checkType === "once" || event.checkType === "recurring";
}

/** A Library note has no times, yet may go to a calendar: its payload alone gets some. */
export function isUntimedNote(event: Event): boolean {
  return event.source === "local:library" && !event.startTime && !event.endTime;
}

export function placeName(place: Event["location"]): string | undefined {
  return (typeof place === "object" && place ? placeName(place.displayName) : place?.trim()) || undefined;
}
