import { serve } from "./driftgate-adapter.mjs";
import { Database } from "../src/database.js";
import { Documents } from "../src/documents.js";
import { load } from "../src/editor.js";
import { AppError } from "../src/errors.js";

class FailingDatabase extends Database {
  writesUntilFailure = 0;

  put(table, row) {
    if (--this.writesUntilFailure === 0) throw new AppError("IO_ERROR", "the disk is full");
    super.put(table, row);
  }
}

let database, app;

function restart() {
  database.writesUntilFailure = 0;
  app = new Documents(database);
}

const parsed = (row) => ({ ...row, contentJson: JSON.parse(row.contentJson) });

serve({
  name: "tiptap-target",
  reset() {
    database = new FailingDatabase();
    restart();
  },
  operations: {
    "documents.derive": ({ contentJson }) => app.derive(load(contentJson)),
    "documents.create": ({ projectId, title, contentJson }) => parsed(app.create(projectId, title, contentJson)),
    "documents.get": ({ id }) => parsed(app.get(id)),
    "documents.list": ({ projectId }) => app.list(projectId).map(parsed),
    "documents.save": ({ id, contentJson }) => parsed(app.save(id, contentJson)),
    "documents.edit": ({ id, contentJson }) => app.edit(id, contentJson),
    "documents.tick": () => app.autosave(),
    "documents.versions": ({ id }) => app.versions(id).map(parsed),
    "documents.version": ({ id, versionId }) => parsed(app.version(id, versionId)),
    "documents.restore": ({ id, versionId }) => parsed(app.restore(id, versionId)),
    "documents.search": ({ projectId, query, limit }) =>
      app.search(projectId, query, limit).map(({ id, title, contentText }) => ({ id, title, snippet: contentText })),
    "documents.select": ({ id, selectionRange }) => app.select(id, selectionRange),
    "documents.apply": ({ id, runId, selectionRef, replacement }) =>
      parsed(app.apply(id, runId, selectionRef, replacement)),
    "documents.apply_patch": ({ id, runId, baseHash, patch }) => parsed(app.applyPatch(id, runId, baseHash, patch)),

    "documents.stored_json": ({ id }) => app.get(id).contentJson,
    "documents.fail_write": ({ nth }) => {
      database.writesUntilFailure = nth;
    },
    "documents.break_markdown": () => {
      app.serialize = () => {
        throw new Error("the serializer is broken");
      };
    },
    "documents.restart": restart,
  },
});
