const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: " " }));

export function looksLikeHtml(text: string): boolean {
  return /<\/[a-z]\w*>|<br\s*\/?>/i.test(text);
}

/** The text that a reader sees, with a line for each block. */
export function htmlToText(html: string): string {
  return html
    .replace(/<!--.*?-->|<(head|style|script)\b.*?<\/\1>/gis, "")
    .replace(/[ \t\r\n]+/g, " ")
    .replace(/<\/t[dh]>/gi, " ")
    .replace(/(<\/?(p|div|ul|ol|li|tr|h[1-6])\b[^>]*> ?)+|<br\b[^>]*>/gi, "\n")
    .replace(/<[/!]?[a-z][^>]*>/gi, "")
    .replace(/&(#?\w+);/g, decodeEntity)
    .replace(/ *\n */g, "\n")
    .trim();
}

function decodeEntity(entity: string, name: string): string {
  const codePoint = name.startsWith("#") ? Number(`0${name.slice(1)}`) : NaN;
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : (ENTITIES.get(name) ?? entity);
}
