"""Between HTML and Slate. Lines, headings, bullets, links and marks carry over; layout and scripts do not."""

import re
from dataclasses import dataclass, field, replace
from html import escape
from itertools import groupby
from typing import Any

from selectolax.lexbor import LexborHTMLParser, LexborNode

from reference_impl.events.rules import slate
from reference_impl.events.rules.slate import Node

_MARK_TAGS = {
    "bold": ("strong", "b"),
    "italic": ("em", "i"),
    "underline": ("u", "ins"),
    "strikethrough": ("s", "strike", "del"),
    "code": ("code",),
}
_MARK_STYLES = {
    "bold": r"font-weight\s*:\s*(bold|[6-9]00)",
    "italic": r"font-style\s*:\s*italic",
    "underline": r"text-decoration[^;]*underline",
    "strikethrough": r"text-decoration[^;]*line-through",
}
_COLOR_STYLES = {"color": "color", "backgroundColor": "background-color"}
_COLOR = r"#?\w+(?:\([\d\s.,%]+\))?"
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BLOCKS = {*_HEADINGS, "p", "div", "li", "blockquote", "pre", "tr", "hr", "dt", "dd", "section", "table"}
_HIDDEN = ["head", "title", "script", "style", "template"]
_SAFE_LINK = re.compile(r"(https?|mailto|tel):", re.IGNORECASE)
_TAGS = "|".join(sorted({*_BLOCKS, *(tag for tags in _MARK_TAGS.values() for tag in tags)}))
_NAMES = f"({_TAGS}|html|body|span|font|a|ul|ol|mark)"
_MARKUP = re.compile(rf"</{_NAMES}>|<br\s*/?>|\A\s*<(!doctype|img|{_NAMES})(\s[^<>]*)?/?>", re.IGNORECASE)


def is_html(text: str) -> bool:
    """Angle brackets alone are not enough: `a < b` and `<li@example.com>` are text."""
    return bool(_MARKUP.search(text))


@dataclass(frozen=True)
class _Setting:
    """What the enclosing elements give to a piece of text."""

    block: Node = field(default_factory=lambda: {"type": "paragraph"})
    marks: Node = field(default_factory=dict)
    url: str = ""
    keeps_space: bool = False


_Run = tuple[_Setting, str]


def to_slate(html: str) -> list[Node]:
    # The parser takes UTF-8, which cannot hold half an emoji.
    page = LexborHTMLParser(html.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
    page.strip_tags(_HIDDEN)
    lines: list[list[_Run]] = [[]]
    # None ends a block. A stack, because mail nests deeper than Python recurses.
    pending: list[tuple[LexborNode | None, _Setting]] = [(page.body, _Setting())]
    while pending:
        node, setting = pending.pop()
        if node is None or node.tag in _BLOCKS:
            lines += [[]] if lines[-1] else []
        if node is None:
            continue
        if node.tag == "-text":
            _add_text(lines, setting, node.text())
        elif node.tag == "br":
            lines.append([])
        elif node.tag in ("td", "th"):
            _add_text(lines, setting, " ")
        if node.tag in _BLOCKS:
            pending.append((None, setting))
        if children := list(node.iter(include_text=True)):
            inner = _inside(node, setting)
            pending += [(child, inner) for child in reversed(children)]
    blocks = [_block(line) for line in lines]
    filled = [index for index, block in enumerate(blocks) if slate.to_text([block]).strip()]
    return blocks[filled[0] : filled[-1] + 1] if filled else slate.from_text("")


def _add_text(lines: list[list[_Run]], setting: _Setting, text: str) -> None:
    if setting.keeps_space:
        first, *rest = text.split("\n")
        lines[-1].append((setting, first))
        lines += [[(setting, line)] for line in rest]
        return
    text = re.sub(r"[ \t\r\n\f]+", " ", text)
    if not lines[-1] or lines[-1][-1][1].endswith(" "):
        text = text.lstrip(" ")
    if text:
        lines[-1].append((setting, text))


def _inside(node: LexborNode, outer: _Setting) -> _Setting:
    style = node.attributes.get("style") or ""
    marks: Node = {mark: True for mark, tags in _MARK_TAGS.items() if node.tag in tags}
    marks |= {
        mark: True for mark, pattern in _MARK_STYLES.items() if re.search(pattern, style, re.IGNORECASE)
    }
    if node.tag == "mark":
        marks["backgroundColor"] = "yellow"
    # Outlook writes a highlight as `background`.
    for mark, name in (*_COLOR_STYLES.items(), ("backgroundColor", "background")):
        if found := re.search(rf"(?:^|;)\s*{name}\s*:\s*({_COLOR})", style, re.IGNORECASE):
            marks[mark] = found[1]
    inner = replace(outer, marks=outer.marks | marks, keeps_space=outer.keeps_space or node.tag == "pre")
    if node.tag in _HEADINGS:
        return replace(inner, block={"type": "heading", "level": _HEADINGS.index(node.tag) + 1})
    if node.tag == "li":
        level = outer.block.get("bulletLevel", -1) + 1
        return replace(inner, block={"type": "paragraph", "bullet": True, "bulletLevel": level})
    url = (node.attributes.get("href") or "").strip()
    return replace(inner, url=url) if _SAFE_LINK.match(url) else inner


def _block(line: list[_Run]) -> Node:
    *earlier, (last, text) = line or [(_Setting(), "")]
    runs = [*earlier, (last, text if last.keeps_space else text.rstrip(" "))]
    children: list[Node] = []
    for url, linked in groupby(runs, lambda run: run[0].url):
        leaves = [
            {"text": "".join(text for _, text in same).replace("\xa0", " ")} | marks
            for marks, same in groupby(linked, lambda run: run[0].marks)
        ]
        children += [{"text": ""}, {"type": "link", "url": url, "children": leaves}] if url else leaves
    return last.block | {"children": children + ([{"text": ""}] if last.url else [])}


def from_slate(nodes: list[Node]) -> str:
    inline = any(map(slate.is_leaf, nodes))
    return "".join(_leaf_html(node) if slate.is_leaf(node) else _element_html(node, inline) for node in nodes)


def _element_html(node: Node, inline: bool) -> str:
    content = from_slate(node["children"])
    if inline:
        url = str(node.get("url"))
        return f'<a href="{escape(url)}">{content}</a>' if _SAFE_LINK.match(url) else content
    if node.get("bullet"):
        return f"<ul><li>{content}</li></ul>"
    heading = f"h{node.get('level')}"
    tag = heading if heading in _HEADINGS else "p" if any(map(slate.is_leaf, node["children"])) else "div"
    return f"<{tag}>{content or '<br>'}</{tag}>"


def _leaf_html(leaf: dict[str, Any]) -> str:
    html = escape(leaf["text"], quote=False).replace("\n", "<br>")
    if not html:
        return ""
    for mark, (tag, *_) in _MARK_TAGS.items():
        if leaf.get(mark):
            html = f"<{tag}>{html}</{tag}>"
    colors = {name: str(leaf[mark]) for mark, name in _COLOR_STYLES.items() if leaf.get(mark)}
    style = ";".join(f"{name}:{color}" for name, color in colors.items() if re.fullmatch(_COLOR, color))
    return f'<span style="{style}">{html}</span>' if style else html
