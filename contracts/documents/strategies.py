"""Documents as editors write them."""

from typing import Any

from hypothesis import strategies as st

from .model import Node

_PIECES = [
    "a",
    "Word",
    " ",
    "  ",
    "\t",
    "\u3000",
    "\xa0",
    "中文",
    "😀",
    "👩‍💻",
    "e\u0301",
    "0",
    "*_`",
    "<b>&amp;",
    "\\n",
]
_PROSEMIRROR_NAMES = {
    "hardBreak": "hard_break",
    "codeBlock": "code_block",
    "horizontalRule": "horizontal_rule",
    "bulletList": "bullet_list",
    "orderedList": "ordered_list",
    "listItem": "list_item",
    "bold": "strong",
    "italic": "em",
}
_MARKS = [{"type": "bold"}, {"type": "italic"}, {"type": "code"}, {"type": "link", "attrs": {"href": "/to"}}]


def _node(type: str, content: list[Node], **attrs: Any) -> Node:
    return {"type": type} | ({"attrs": attrs} if attrs else {}) | ({"content": content} if content else {})


def _text(value: str, mark: Node | None = None) -> Node:
    return {"type": "text", "text": value} | ({"marks": [mark]} if mark else {})


def _wrapped(wrapper: str, blocks: list[Node]) -> Node:
    """Each list item begins with a paragraph, as editors require."""
    items = [[block] if block["type"] == "paragraph" else [_node("paragraph", []), block] for block in blocks]
    match wrapper:
        case "bulletList" | "orderedList":
            return _node(wrapper, [_node("listItem", item) for item in items])
        case "taskList":
            return _node(wrapper, [_node("taskItem", item, checked=True) for item in items])
        case "table":
            return _node(wrapper, [_node("tableRow", [_node("tableCell", [block]) for block in blocks])])
    return _node(wrapper, blocks)


def with_prosemirror_names(node: Node) -> Node:
    inner = {key: list(map(with_prosemirror_names, node[key])) for key in ("content", "marks") if key in node}
    return node | inner | {"type": _PROSEMIRROR_NAMES.get(node["type"], node["type"])}


def _texts(pieces: list[str]) -> st.SearchStrategy[str]:
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=3).map("".join)


def _documents(pieces: list[str]) -> st.SearchStrategy[Node]:
    texts = st.builds(_text, _texts(pieces), st.sampled_from([None, None, *_MARKS]))
    leaves = st.sampled_from([_node("hardBreak", []), _node("mention", [], id="u1", label="Ann")])
    inlines = st.lists(texts | leaves, max_size=3)
    blocks = st.one_of(
        inlines.map(lambda content: _node("paragraph", content)),
        inlines.map(lambda content: _node("heading", content, level=2)),
        st.lists(_texts([*pieces, "\n"]).map(_text), max_size=1).map(lambda code: _node("codeBlock", code)),
        st.sampled_from([_node("horizontalRule", []), _node("image", [], src="a.png", alt="A picture")]),
    )
    wrappers = st.sampled_from(["blockquote", "bulletList", "orderedList", "taskList", "table", "callout"])
    for _ in range(2):
        blocks = st.booleans().flatmap(
            {
                False: blocks,
                True: st.builds(_wrapped, wrappers, st.lists(blocks, min_size=1, max_size=2)),
            }.__getitem__
        )
    return st.lists(blocks, min_size=1, max_size=4).map(lambda content: _node("doc", content))


words = _texts(_PIECES)
documents = _documents(_PIECES)
pasted_documents = _documents([*_PIECES, "\r\n", "\r\n\r\n", "a\rb", "\n", "\u2028", "\u200b", "\ufeff"])
lines = st.lists(
    st.sampled_from(["one", "one two", "two 😀 three", "第一章", "-- dash", ""]), min_size=1, max_size=6
)
