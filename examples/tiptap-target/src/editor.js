// Everything that needs TipTap: its schema, the text and Markdown of a document, and transactions.
import { getSchema } from "@tiptap/core";
import { MarkdownManager } from "@tiptap/markdown";
import { EditorState, TextSelection } from "@tiptap/pm/state";
import StarterKit from "@tiptap/starter-kit";
import { diffWordsWithSpace } from "diff";
import { AppError } from "./errors.js";

const extensions = [StarterKit];
const schema = getSchema(extensions);
const markdown = new MarkdownManager({ extensions });

export const emptyDocument = () => schema.topNodeType.createAndFill();

export const toMarkdown = (doc) => markdown.serialize(doc.toJSON());

/** The document that some JSON describes. Whatever the editor could not open is refused. */
export function load(json) {
  try {
    const doc = schema.nodeFromJSON(json);
    if (doc.type !== schema.topNodeType) throw new RangeError(`a ${doc.type.name} is not a document`);
    doc.check();
    return doc;
  } catch (error) {
    throw new AppError("INVALID_ARGUMENT", error.message);
  }
}

export function textOf(doc, from = 0, to = doc.content.size) {
  const leafText = (leaf) => (leaf.type === schema.nodes.hardBreak ? "\n" : "");
  return doc.textBetween(from, to, "\n", leafText).replaceAll("\r\n", "\n");
}

export const holds = (doc, { from, to }) => 0 <= from && from <= to && to <= doc.content.size;

export function replaceRange(doc, range, text) {
  // Select All begins and ends outside the text.
  const { from, to } = TextSelection.between(doc.resolve(range.from), doc.resolve(range.to));
  return type(EditorState.create({ doc }).tr, from, to, text).doc;
}

/** Edits the words that differ, from the last to the first so that earlier positions stay valid. */
export function rewrite(doc, text) {
  const positions = positionsOfText(doc);
  const transaction = EditorState.create({ doc }).tr;
  let end = positions.length - 1;
  for (const { added, removed, value } of diffWordsWithSpace(textOf(doc), text).reverse()) {
    const start = added ? end : end - value.length;
    if (added || removed) type(transaction, positions[start], positions[end], added ? value : "");
    end = start;
  }
  return transaction.doc;
}

/** Replaces a range as typing would: each line feed is the Enter key. */
function type(transaction, from, to, text) {
  const $from = transaction.doc.resolve(from);
  const lines = $from.parent.type.spec.code ? [text] : text.split(/\r?\n/);
  const marks = (from === to ? $from.marks() : $from.marksAcross(transaction.doc.resolve(to))) ?? [];
  transaction.delete(from, to);
  lines.reverse().forEach((line, index) => {
    if (index) transaction.split(from);
    if (line) transaction.insert(from, schema.text(line, marks));
  });
  return transaction;
}

/** For each offset in the document's text, its position in the document. */
function positionsOfText(doc) {
  const positions = [];
  doc.descendants((block, start) => {
    if (!block.isTextblock) return true;
    const text = block.textBetween(0, block.content.size, "", "\n");
    for (let offset = 0; offset <= text.length; offset++) {
      if (text[offset - 1] !== "\r" || text[offset] !== "\n") positions.push(start + 1 + offset);
    }
    return false;
  });
  return positions;
}
