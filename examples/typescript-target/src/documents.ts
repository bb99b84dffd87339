/** A node of TipTap or ProseMirror JSON. */
export interface DocumentNode {
  type: string;
  text?: string;
  attrs?: Record<string, unknown>;
  marks?: { type: string; attrs?: Record<string, unknown> }[];
  content?: DocumentNode[];
}

const TEXT_BLOCKS = new Set(["paragraph", "heading", "codeBlock", "detailsSummary"]);
const INLINE = new Set(["text", "hardBreak", "mention", "emoji", "inlineMath"]);
const MARK_DELIMITERS = new Map([
  ["bold", "**"],
  ["strong", "**"],
  ["italic", "*"],
  ["em", "*"],
  ["strike", "~~"],
  ["code", "`"],
]);

export function textOf(document: DocumentNode): string {
  return textBlocks(document).map(inlineText).join("\n");
}

export function markdownOf(node: DocumentNode): string {
  const children = node.content ?? [];
  switch (typeOf(node)) {
    case "heading":
      return `${"#".repeat(Number(node.attrs?.level ?? 1))} ${inlineMarkdown(node)}`;
    case "codeBlock":
      return `~~~${node.attrs?.language ?? ""}\n${inlineText(node)}\n~~~`;
    case "horizontalRule":
      return "---";
    case "blockquote":
      return children.map(markdownOf).join("\n\n").replace(/^/gm, "> ");
    case "bulletList":
      return children.map((item) => listItem("- ", item)).join("\n");
    case "orderedList":
      return children.map((item, index) => listItem(`${Number(node.attrs?.start ?? 1) + index}. `, item)).join("\n");
    default:
      return isTextBlock(node) ? inlineMarkdown(node) : children.map(markdownOf).join("\n\n");
  }
}

/** TipTap's name for the node's type: ProseMirror's `code_block` is `codeBlock`. */
function typeOf(node: DocumentNode): string {
  return node.type.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Without a schema, a node of unknown type is a text block when it holds inline content. */
function isTextBlock(node: DocumentNode): boolean {
  return TEXT_BLOCKS.has(typeOf(node)) || (node.content ?? []).some((child) => INLINE.has(typeOf(child)));
}

function textBlocks(node: DocumentNode): DocumentNode[] {
  return isTextBlock(node) ? [node] : (node.content ?? []).flatMap(textBlocks);
}

function inlineText(block: DocumentNode): string {
  const raw = (node: DocumentNode): string =>
    typeOf(node) === "hardBreak" ? "\n" : (node.text ?? (node.content ?? []).map(raw).join(""));
  return raw(block).replaceAll("\r\n", "\n");
}

function inlineMarkdown(node: DocumentNode): string {
  if (node.content) return node.content.map(inlineMarkdown).join("");
  if (typeOf(node) === "hardBreak") return "\\\n";
  const marks = node.marks ?? [];
  const isCode = marks.some((mark) => mark.type === "code");
  const text = isCode ? inlineText(node) : inlineText(node).replace(/[\\`*_~[\]<>#]/g, "\\$&");
  return marks.reduceRight((inner, { type, attrs }) => {
    const delimiter = MARK_DELIMITERS.get(type) ?? "";
    return type === "link" ? `[${inner}](${attrs?.href ?? ""})` : delimiter + inner + delimiter;
  }, text);
}

function listItem(marker: string, item: DocumentNode): string {
  return marker + markdownOf(item).replaceAll("\n", `\n${" ".repeat(marker.length)}`);
}
