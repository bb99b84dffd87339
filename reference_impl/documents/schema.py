"""Loads any document into ProseMirror's model, and writes it back as it was.

A store does not know its editor's schema. So this one has a node type for each way in which a node behaves,
and a node's own type, attributes and marks travel along in the attribute `source`.
"""

from typing import Any

from prosemirror import model

from reference_impl.documents import nodes
from reference_impl.documents.nodes import Node, children, kind


def _type(made_as: str | None = None, **behaviour: Any) -> Any:
    """`made_as` is the type of a node that ProseMirror may make up, to keep a document well nested."""
    return {"attrs": {"source": {"default": {"type": made_as}} if made_as else {}}, **behaviour}


SCHEMA: model.Schema[str, str] = model.Schema(
    {
        "nodes": {
            "doc": _type(content="block+"),
            "paragraph": _type("paragraph", content="inline*", group="block"),
            "heading": _type(content="inline*", group="block"),
            "code": _type(content="text*", group="block", marks="", code=True),
            "wrapper": _type(content="block+", group="block"),
            "list": _type(content="item+", group="block"),
            "item": _type("listItem", content="paragraph block*"),
            "tasks": _type(content="task+", group="block"),
            "task": _type("taskItem", content="paragraph+"),
            "nested_tasks": _type(content="nested_task+", group="block"),
            "nested_task": _type("taskItem", content="paragraph block*"),
            "details": _type(content="summary folded", group="block", isolating=True),
            "summary": _type("detailsSummary", content="text*", isolating=True),
            "folded": _type("detailsContent", content="block+"),
            "table": _type(content="row+", group="block", isolating=True),
            "row": _type("tableRow", content="cell*"),
            "cell": _type("tableCell", content="block+", isolating=True),
            "leaf": _type(group="block"),
            "text": {"group": "inline"},
            "inline_leaf": _type(group="inline", inline=True),
            "inline_wrapper": _type(content="inline*", group="inline", inline=True),
        },
        "marks": {"marks": {"attrs": {"source": {}}}},
    }
)
_BEHAVIOURS = {
    "doc": "doc",
    "paragraph": "paragraph",
    "heading": "heading",
    "codeBlock": "code",
    "blockquote": "wrapper",
    "table": "table",
    "tableRow": "row",
    "tableCell": "cell",
    "tableHeader": "cell",
    "bulletList": "list",
    "orderedList": "list",
    "listItem": "item",
    "taskList": "tasks",
    "taskItem": "task",
    "details": "details",
    "detailsSummary": "summary",
    "detailsContent": "folded",
}


def load(document: Node) -> model.Node:
    # TipTap lets tasks hold more than paragraphs only if it is set up to, and a task that does shows that.
    nested = {"taskList": "nested_tasks", "taskItem": "nested_task"} if _has_nested_task(document) else {}
    return _load(document, _BEHAVIOURS | nested, is_inline=False)


def _has_nested_task(node: Node) -> bool:
    return any(
        (kind(node) == "taskItem" and kind(child) != "paragraph") or _has_nested_task(child)
        for child in children(node)
    )


def _load(node: Node, known: dict[str, str], is_inline: bool) -> model.Node:
    if kind(node) == "text":
        applied: Any = nodes.marks(node)
        return SCHEMA.text(node["text"], [SCHEMA.mark("marks", {"source": applied})] if applied else None)
    behaviour = SCHEMA.nodes[known.get(kind(node)) or _guessed(node, is_inline)]
    content = [
        _load(child, known, behaviour.inline_content)
        for child in children(node)
        if kind(child) != "text" or child.get("text")
    ]
    return behaviour.create({"source": node}, content)


def dump(node: model.Node) -> Node:
    if node.is_text:
        applied = {"marks": node.marks[0].attrs["source"]} if node.marks else {}
        return {"type": "text", "text": node.text_content, **applied}
    fields = {name: value for name, value in source(node).items() if name != "content"}
    return fields | ({"content": [dump(child) for child in node.content.content]} if node.child_count else {})


def source(node: model.Node) -> Node:
    found: Any = node.attrs["source"]
    return dict(found)


def _guessed(node: Node, is_inline: bool) -> str:
    if is_inline:
        return "inline_wrapper" if children(node) else "inline_leaf"
    if not children(node):
        return "leaf"
    return "paragraph" if nodes.holds_inline(node) else "wrapper"
