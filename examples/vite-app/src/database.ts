import Dexie, { type EntityTable } from "dexie";

export interface Memory {
  id: string;
  type: "preference" | "feedback" | "style";
  content: string;
  projectId: string | null;
  confidence: number;
  evidence: unknown[];
  metadata: Record<string, unknown>;
  revision: number;
  createdAt: string;
  updatedAt: string;
  deletedAt: string | null;
}

export const database = new Dexie(`assistant-${import.meta.env.MODE}`) as Dexie & {
  memories: EntityTable<Memory, "id">;
};
database.version(1).stores({ memories: "id, updatedAt" });
