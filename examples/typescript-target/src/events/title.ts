import type { Title } from "./event.js";

interface SlateNode {
  type?: string;
  text?: string;
  children?: SlateNode[];
}

/** Fills in the layers that a title lacks from those that it has. A blank title is no title. */
export function completeTitle(given: string | Title): Title | undefined {
  const title: Title = typeof given === "string" ? { fullTitle: given && asSlate(given) } : given;
  const fullTitle = title.fullTitle || title.colorTitle || (title.simpleTitle && slateOf(title.simpleTitle));
  if (!fullTitle) return undefined;
  const colorTitle = title.colorTitle || JSON.stringify(withoutMentions(parseSlate(fullTitle)));
  return { ...title, fullTitle, colorTitle, simpleTitle: title.simpleTitle || plainText(colorTitle) };
}

export function syncTitle(title: Title | undefined): string {
  return (title && completeTitle(title)?.simpleTitle) || "Untitled";
}

/** Slate JSON stays as it is, and other text becomes paragraphs. */
export function asSlate(text: string): string {
  return JSON.stringify(parseSlate(text));
}

function slateOf(text: string): string {
  return JSON.stringify(paragraphs(text));
}

function paragraphs(text: string): SlateNode[] {
  return text.split(/\r?\n/).map((line) => ({ type: "paragraph", children: [{ text: line }] }));
}

function parseSlate(text: string): SlateNode[] {
  try {
    const nodes: unknown = JSON.parse(text);
    if (Array.isArray(nodes) && nodes.every((node) => Array.isArray(node?.children))) return nodes;
  } catch {
    // Older clients stored plain text.
  }
  return paragraphs(text);
}

function withoutMentions(nodes: SlateNode[]): SlateNode[] {
  return nodes
    .filter((node) => node.type !== "tag" && node.type !== "dateMention")
    .map((node) => (node.children ? { ...node, children: withoutMentions(node.children) } : node));
}

function plainText(slate: string): string {
  const textOf = (node: SlateNode): string => node.text ?? (node.children ?? []).map(textOf).join("");
  return parseSlate(slate).map(textOf).join("\n");
}
