export interface Event {
  id: string;
  checkType?: "none" | "once" | "recurring";
  isCompleted?: boolean;
  createdAt: string;
  updatedAt: string;
}

export interface EventStore {
  update(id: string, changes: Partial<Event>): void;
}
