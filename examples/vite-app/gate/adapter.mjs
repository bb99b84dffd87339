import { serve } from "./driftgate-adapter.mjs";
import { clearStorage } from "./driftgate-browser.mjs";
import { createMemory, deleteMemory, listMemories, memoriesForPrompt, originOf, updateMemory } from "@/memories";

await serve({
  name: "vite-app",
  reset: clearStorage,
  operations: {
    "memory.origin": ({ id }) => originOf(id),
    "memory.create": ({ origin, ...fields }) => createMemory(fields, origin === "learned"),
    "memory.update": ({ id, revision, ...fields }) => updateMemory(id, fields, revision),
    "memory.delete": ({ id, revision }) => deleteMemory(id, revision).then(() => ({ deleted: true })),
    "memory.list": ({ projectId, type }) => listMemories(projectId, type),
    "memory.preview": ({ projectId, limit }) => memoriesForPrompt(projectId, limit),
  },
});
