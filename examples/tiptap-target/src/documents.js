import { createHash, randomUUID } from "node:crypto";
import { applyPatch, createPatch } from "diff";
import { emptyDocument, holds, load, replaceRange, rewrite, textOf, toMarkdown } from "./editor.js";
import { AppError } from "./errors.js";

const DEBOUNCE_MS = 500;

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

export class Documents {
  /** What the open editors hold and have not saved yet, by document id. */
  #unsaved = new Map();

  constructor(database, serialize = toMarkdown) {
    this.database = database;
    this.serialize = serialize;
  }

  derive(doc) {
    const text = textOf(doc);
    try {
      return { text, markdown: this.serialize(doc) };
    } catch (error) {
      const markdownError = { code: "INTERNAL", message: `no Markdown could be made: ${error.message}` };
      return { text, markdown: text.replace(/[\\`*_[\]<>#~|]/g, "\\$&"), markdownError };
    }
  }

  create(projectId, title, json) {
    const row = { id: randomUUID(), projectId, title, contentText: "" };
    return this.#write(row, json === undefined ? emptyDocument() : load(json), "user", "manual-save");
  }

  get(id) {
    const row = this.database.documents.get(id);
    if (!row) throw new AppError("NOT_FOUND", `there is no document ${id}`);
    return row;
  }

  list(projectId) {
    return [...this.database.documents.values()].filter((row) => row.projectId === projectId);
  }

  search(projectId, query, limit = 20) {
    const matches = (row) => row.contentText.toLowerCase().includes(query.toLowerCase());
    return this.list(projectId).filter(matches).slice(0, limit);
  }

  versions(id) {
    this.get(id);
    return [...this.database.versions.values()].filter((row) => row.documentId === id).reverse();
  }

  version(id, versionId) {
    const row = this.versions(id).find((version) => version.id === versionId);
    if (!row) throw new AppError("NOT_FOUND", `there is no version ${versionId}`);
    return row;
  }

  save(id, json) {
    return this.#write(this.get(id), load(json), "user", "manual-save");
  }

  restore(id, versionId) {
    return this.save(id, JSON.parse(this.version(id, versionId).contentJson));
  }

  edit(id, json) {
    this.get(id);
    this.#unsaved.set(id, { doc: load(json), due: Date.now() + DEBOUNCE_MS });
  }

  autosave() {
    const due = [...this.#unsaved].filter(([, edit]) => edit.due <= Date.now());
    const saved = due.map(([id, { doc }]) => this.#write(this.get(id), doc, "auto", "autosave"));
    const failure = saved.find((row) => row.markdownError)?.markdownError;
    if (failure) throw new AppError(failure.code, failure.message);
  }

  select(id, selectionRange) {
    const doc = this.#shown(id);
    if (!holds(doc, selectionRange)) throw new AppError("INVALID_ARGUMENT", "the range is outside the document");
    const text = textOf(doc, selectionRange.from, selectionRange.to);
    return { text, selectionRef: { selectionRange, selectionTextHash: sha256(text) } };
  }

  apply(id, runId, { selectionRange: range, selectionTextHash }, replacement) {
    const doc = this.#shown(id);
    if (!holds(doc, range) || sha256(textOf(doc, range.from, range.to)) !== selectionTextHash) {
      throw new AppError("CONFLICT", "the text has changed, so run the skill again");
    }
    return this.#accept(id, runId, replaceRange(doc, range, replacement));
  }

  applyPatch(id, runId, baseHash, patch) {
    const doc = this.#shown(id);
    if (sha256(JSON.stringify(doc)) !== baseHash) throw new AppError("CONFLICT", "the document has changed");
    if (!/^@@ -\d/m.test(patch)) throw new AppError("INVALID_ARGUMENT", "the patch has no hunk");
    let text;
    try {
      text = applyPatch(`${textOf(doc)}\n`, patch);
    } catch (error) {
      throw new AppError("INVALID_ARGUMENT", error.message);
    }
    if (text === false) throw new AppError("CONFLICT", "the patch does not fit the document");
    return this.#accept(id, runId, rewrite(doc, text.replace(/\n$/, "")));
  }

  #shown(id) {
    return this.#unsaved.get(id)?.doc ?? load(JSON.parse(this.get(id).contentJson));
  }

  #accept(id, runId, doc) {
    if (!runId) throw new AppError("INVALID_ARGUMENT", "runId is missing");
    return this.#write(this.get(id), doc, "ai", `ai-apply:${runId}`);
  }

  /** Stores the document with its version. Only an AI's change gets a version when nothing differs. */
  #write(old, doc, actor, reason) {
    const contentJson = JSON.stringify(doc);
    const { text, markdown, markdownError } = this.derive(doc);
    const content = { contentJson, contentText: text, contentMd: markdown, contentHash: sha256(contentJson) };
    if (actor === "ai" || content.contentHash !== old.contentHash) {
      const now = Date.now();
      const diff = { diffFormat: "unified_text", diffText: createPatch(old.title, old.contentText, text) };
      const version = { id: randomUUID(), documentId: old.id, createdAt: now, actor, reason, ...content, ...diff };
      this.database.transaction(() => {
        this.database.put("documents", { ...old, ...content, updatedAt: now });
        this.database.put("versions", version);
      });
    }
    this.#unsaved.delete(old.id);
    return { ...this.get(old.id), markdownError };
  }
}
