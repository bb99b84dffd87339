// The parts of Microsoft Graph's `event` and `todoTask` resources that are synced.

export interface GraphTime {
  dateTime: string;
  timeZone?: string;
}

export interface GraphPerson {
  emailAddress?: { address?: string; name?: string };
  type?: string;
}

export interface GraphItem {
  body?: { content?: string; contentType?: string };
  createdDateTime?: string;
  lastModifiedDateTime?: string;
}

export interface GraphEvent extends GraphItem {
  subject?: string;
  start?: GraphTime;
  end?: GraphTime;
  isAllDay?: boolean;
  location?: { displayName?: string };
  organizer?: GraphPerson;
  attendees?: GraphPerson[];
  isReminderOn?: boolean;
  reminderMinutesBeforeStart?: number;
}

export interface GraphTask extends GraphItem {
  title?: string;
  dueDateTime?: GraphTime;
  status?: "notStarted" | "inProgress" | "completed" | "waitingOnOthers" | "deferred";
}
