import { database, type Memory } from "@/database";

type Fields = Partial<Pick<Memory, "type" | "content" | "projectId" | "confidence" | "evidence" | "metadata">>;

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const originOf = (id: string) => (id.startsWith("learned:") ? "learned" : "user");
const shown = (memory: Memory) => ({ ...memory, origin: originOf(memory.id) });

export function createMemory(fields: Fields, isLearned: boolean) {
  const now = new Date().toISOString();
  const id = (isLearned ? "learned:" : "") + crypto.randomUUID();
  const defaults = { projectId: null, confidence: 1, evidence: [], metadata: {} };
  return save({ ...defaults, ...fields, id, revision: 1, createdAt: now, updatedAt: now, deletedAt: null } as Memory);
}

export function updateMemory(id: string, fields: Fields & { deletedAt?: string }, seenRevision?: number) {
  return database.transaction("rw", database.memories, async () => {
    const memory = await database.memories.get(id);
    if (!memory || memory.deletedAt) throw new Refusal("NOT_FOUND", `there is no memory ${id}`);
    if ((seenRevision ?? memory.revision) !== memory.revision) throw new Refusal("CONFLICT", "it has changed");
    return save({ ...memory, ...fields, revision: memory.revision + 1, updatedAt: new Date().toISOString() });
  });
}

export async function deleteMemory(id: string, seenRevision?: number) {
  await updateMemory(id, { deletedAt: new Date().toISOString() }, seenRevision);
}

export async function listMemories(projectId?: string, type?: Memory["type"]) {
  const all = await database.memories.orderBy("updatedAt").reverse().toArray();
  return all
    .filter((memory) => !memory.deletedAt && [null, projectId].includes(memory.projectId))
    .filter((memory) => !type || memory.type === type)
    .map(shown);
}

export async function memoriesForPrompt(projectId?: string, limit?: number) {
  return (await listMemories(projectId)).slice(0, limit ?? Number(localStorage.getItem("prompt-limit") ?? 20));
}

async function save(memory: Memory) {
  const { type, confidence, evidence, metadata } = memory;
  if (!["preference", "feedback", "style"].includes(type)) throw new Error(`${type} is not a type of memory`);
  if (typeof confidence !== "number" || confidence < 0 || confidence > 1) throw new Error("confidence is 0 to 1");
  if (!Array.isArray(evidence)) throw new Error("evidence is a list");
  if (metadata?.constructor !== Object) throw new Error("metadata is an object");
  await database.memories.put(memory);
  window.dispatchEvent(new CustomEvent("memories-changed", { detail: memory.id }));
  return shown(memory);
}
