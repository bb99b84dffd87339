"""Documents as editors write them: within the StarterKit, unless they are called official."""

from hypothesis import strategies as st

from .model import Node, node, text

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
_MARKS = [(), (), ("bold",), ("italic",), ("code",), ("bold", "italic")]


def _wrapped(wrapper: str, blocks: list[Node]) -> Node:
    """Each list item begins with a paragraph, as editors require."""
    items = [[block] if block["type"] == "paragraph" else [node("paragraph"), block] for block in blocks]
    match wrapper:
        case "bulletList" | "orderedList":
            return node(wrapper, *(node("listItem", *item) for item in items))
        case "taskList":
            return node(wrapper, *(node("taskItem", item[0], checked=True) for item in items))
        case "table":
            return node(wrapper, node("tableRow", *(node("tableCell", block) for block in blocks)))
        case "details":
            return node(
                wrapper,
                node("detailsSummary", *[text("More")][: len(blocks) - 1]),
                node("detailsContent", *blocks),
            )
    return node(wrapper, *blocks)


def with_prosemirror_names(parent: Node) -> Node:
    inner = {
        key: list(map(with_prosemirror_names, parent[key])) for key in ("content", "marks") if key in parent
    }
    return parent | inner | {"type": _PROSEMIRROR_NAMES.get(parent["type"], parent["type"])}


def _texts(pieces: list[str]) -> st.SearchStrategy[str]:
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=3).map("".join)


def _documents(pieces: list[str], *, is_official: bool = False) -> st.SearchStrategy[Node]:
    inline_leaves, block_leaves = [node("hardBreak")], [node("horizontalRule")]
    wrappers = ["blockquote", "bulletList", "orderedList"]
    if is_official:
        inline_leaves += [node("mention", id="u1", label="Ann"), node("emoji", name="smile")]
        block_leaves += [node("image", src="a.png", alt="A picture"), node("blockMath", latex="x")]
        wrappers += ["taskList", "table", "details"]
    texts = st.builds(lambda value, marks: text(value, *marks), _texts(pieces), st.sampled_from(_MARKS))
    inlines = st.lists(texts | st.sampled_from(inline_leaves), max_size=3)
    blocks = st.one_of(
        inlines.map(lambda content: node("paragraph", *content)),
        inlines.map(lambda content: node("heading", *content, level=2)),
        st.lists(_texts([*pieces, "\n"]).map(text), max_size=1).map(lambda code: node("codeBlock", *code)),
        st.sampled_from(block_leaves),
    )
    for _ in range(2):
        wrapped = st.builds(_wrapped, st.sampled_from(wrappers), st.lists(blocks, min_size=1, max_size=2))
        blocks = st.booleans().flatmap({False: blocks, True: wrapped}.__getitem__)
    return st.lists(blocks, min_size=1, max_size=3).map(lambda content: node("doc", *content))


def _ending_in_a_paragraph(document: Node) -> Node:
    """Else the StarterKit adds one of its own."""
    return node("doc", *document["content"], node("paragraph", text("The end")))


_PASTED = [*_PIECES, "\r\n", "\r\n\r\n", "a\rb", "\n", "\u2028", "\u200b", "\ufeff"]
words = _texts(_PIECES)
documents = _documents(_PIECES).map(_ending_in_a_paragraph)
official_documents = _documents(_PIECES, is_official=True).map(_ending_in_a_paragraph)
pasted_documents = _documents(_PASTED)
lines = st.lists(
    st.sampled_from(["one", "one two", "two 😀 three", "第一章", "-- dash", ""]), min_size=1, max_size=6
)
