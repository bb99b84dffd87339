// Reads a list of {document, from, to}, and says what TipTap makes of each with all of its official nodes.
import { readFileSync } from "node:fs";
import { getSchema } from "@tiptap/core";
import Audio from "@tiptap/extension-audio";
import { Details, DetailsContent, DetailsSummary } from "@tiptap/extension-details";
import Emoji from "@tiptap/extension-emoji";
import Image from "@tiptap/extension-image";
import { TaskItem, TaskList } from "@tiptap/extension-list";
import { Mathematics } from "@tiptap/extension-mathematics";
import Mention from "@tiptap/extension-mention";
import { TableKit } from "@tiptap/extension-table";
import Twitch from "@tiptap/extension-twitch";
import Youtube from "@tiptap/extension-youtube";
import StarterKit from "@tiptap/starter-kit";

const common = [StarterKit, Audio, Details, DetailsContent, DetailsSummary, Emoji, Mathematics, Mention, TableKit];
const schemaWith = (options) =>
  getSchema([...common, TaskList, Twitch, Youtube, TaskItem.configure(options), Image.configure(options)]);
const [stock, configured] = [schemaWith({}), schemaWith({ nested: true, inline: true })];

function judge({ document, isConfigured, from, to }) {
  try {
    const doc = (isConfigured ? configured : stock).nodeFromJSON(document);
    doc.check();
    const leafText = (leaf) => (leaf.type.name === "hardBreak" ? "\n" : "");
    return { text: doc.textBetween(from ?? 0, to ?? doc.content.size, "\n", leafText), size: doc.content.size };
  } catch (error) {
    return { error: error.message };
  }
}

const answers = JSON.parse(readFileSync(0, "utf8")).map(judge);
console.log(JSON.stringify({ nodes: Object.keys(stock.nodes), answers }));
