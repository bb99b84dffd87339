"""Suggestions inside and across every kind of container, under TipTap's names and ProseMirror's."""

import re
from collections.abc import Iterator
from typing import Any

from driftgate.verify import ANYTHING, Target, expect, has, holds, includes, matching, satisfying

from ..model import Node, blocks_of, diff, evidence, paragraphs, text_of
from .stored import create

APPLY = ["documents.create", "documents.apply"]
# From the outside inwards.
CONTAINERS = [
    "blockquote",
    "callout",
    "bulletList listItem",
    "orderedList listItem",
    "taskList taskItem",
    "table tableRow tableCell",
    "table tableRow tableHeader",
    "bullet_list list_item",
    "ordered_list list_item",
    "task_list task_item",
    "table table_row table_cell",
    "table table_row table_header",
]
_BLOCK = "(paragraph|heading|codeblock|blockquote|callout|horizontalrule|(bullet|ordered|task)list|table) "
# The children that the editors' schemas allow, by names in lower case and without underscores.
_CHILDREN = {
    **dict.fromkeys(("doc", "blockquote", "callout", "tablecell", "tableheader"), f"({_BLOCK})+"),
    **dict.fromkeys(("listitem", "taskitem"), f"paragraph ({_BLOCK})*"),
    **dict.fromkeys(("bulletlist", "orderedlist"), "(listitem )+"),
    **dict.fromkeys(("paragraph", "heading"), "(text |hardbreak )*"),
    "tasklist": "(taskitem )+",
    "table": "(tablerow )+",
    "tablerow": "(tablecell |tableheader )*",
    "codeblock": "(text )*",
}


def _name(node: Node) -> str:
    return str(node["type"]).replace("_", "").lower()


def _is_well_nested(node: Node) -> bool:
    children = node.get("content", [])
    names = "".join(f"{_name(child)} " for child in children)
    return bool(re.fullmatch(_CHILDREN.get(_name(node), ""), names)) and all(map(_is_well_nested, children))


def _inside(container: str, *blocks: Node) -> Node:
    content = list(blocks)
    for name in reversed(container.split()):
        content = [{"type": name, "content": content}]
    return content[0]


def _lines(*lines: str) -> list[Node]:
    return list(paragraphs(*lines)["content"])


def _text_blocks() -> Iterator[Node]:
    for name in ("paragraph", "heading", "codeBlock", "code_block"):
        yield {"type": name, "content": [{"type": "text", "text": "ab"}]}


def _apply(target: Target, content: Node, start: int, end: int, replacement: str) -> Any:
    target.reset()
    suggestion = {"selectionRef": evidence(content, start, end), "replacement": replacement}
    return target.attempt("documents.apply", id=create(target, content)["id"], runId="r1", **suggestion)


def _expect_text(reply: Any, text: Any) -> None:
    expect(reply.result if reply.ok else str(reply), has(contentText=text))
    expect(reply.result["contentJson"], satisfying("a document that an editor can load", _is_well_nested))


@holds("documents.apply-selection", uses=APPLY)
def new_lines_stay_in_their_container(target: Target) -> None:
    for block in (*_text_blocks(), *(_inside(container, *_lines("ab")) for container in CONTAINERS)):
        content = _inside("doc", block, {"type": "horizontalRule"}, *_lines("end"))
        start = blocks_of(content)[0].start
        reply = _apply(target, content, start, start + 1, "x\ny😀\nz")
        _expect_text(reply, "x\ny😀\nzb\nend")
        first, *_, rule, last = reply.result["contentJson"]["content"]
        expect([first["type"], rule, last], [block["type"], *content["content"][1:]])


@holds("documents.apply-selection", uses=APPLY)
def a_range_may_enter_or_leave_a_container(target: Target) -> None:
    """a range across containers is applied exactly, or refused if it crosses the border of a cell"""
    for container in CONTAINERS:
        wrapped = _inside(container, *_lines("ab"))
        for blocks in ([wrapped, *_lines("ab")], [*_lines("ab"), wrapped], [wrapped, wrapped]):
            content = _inside("doc", *blocks)
            first, second = blocks_of(content)
            reply = _apply(target, content, first.start + 1, second.start + 1, "x")
            if reply.ok or not container.startswith("table"):
                _expect_text(reply, "axb")
            else:
                expect(reply.code, "INVALID_ARGUMENT")


@holds("documents.apply-selection", uses=APPLY)
def a_range_may_end_in_a_nested_list(target: Target) -> None:
    """an item that loses its first paragraph may be given an empty one, as ProseMirror does"""
    for container in ("bulletList listItem", "taskList taskItem"):
        nested = _inside(container, *_lines("cd"), _inside(container, *_lines("ef")))
        content = _inside("doc", *_lines("ab"), _inside(container, *_lines("mid"), nested))
        blocks = blocks_of(content)
        for last in blocks[2:]:
            reply = _apply(target, content, 2, last.start + 1, "x")
            _expect_text(reply, matching("ax" + text_of(content, start=last.start + 1).replace("\n", "\n+")))


@holds("documents.apply-patch", uses=["documents.create", "documents.apply_patch"])
def a_patch_reaches_into_a_container(target: Target) -> None:
    old = ["top", "one two", "three", "end"]
    for container in CONTAINERS:
        content = _inside("doc", *_lines("top"), _inside(container, *_lines(*old[1:3])), *_lines("end"))
        for new in (["one 2 more", "new", "three"], ["three"], *([] if "table" in container else [[]])):
            target.reset()
            document = create(target, content)
            patch = {"baseHash": document["contentHash"], "patch": diff(old, ["top", *new, "end"])}
            reply = target.attempt("documents.apply_patch", id=document["id"], runId="r1", **patch)
            _expect_text(reply, "\n".join(["top", *new, "end"]))
            expect(reply.result["contentJson"], has(content=includes(*_lines("top", "end"))))


@holds("documents.apply-selection", "documents.apply-patch", uses=[*APPLY, "documents.apply_patch"])
def a_table_keeps_its_cells(target: Target) -> None:
    """what would empty a cell of its line, or join two cells, is refused or leaves both cells"""
    for container in CONTAINERS:
        if not container.startswith("table"):
            continue
        table, row, cell = container.split()
        cells = [_inside(cell, *_lines(line)) for line in ("ab", "cd")]
        content = _inside("doc", _inside(f"{table} {row}", *cells), *_lines("end"))
        first, second, _ = blocks_of(content)
        joined = _apply(target, content, first.start + 1, second.start + 1, "x")
        document = create(target, content)
        patch = {"baseHash": document["contentHash"], "patch": diff(["ab", "cd", "end"], ["cd", "end"])}
        emptied = target.attempt("documents.apply_patch", id=document["id"], runId="r1", **patch)
        both = has(content=[has(content=[has(content=[has(type=cell)] * 2)]), ANYTHING])
        for reply, clause in ((joined, "documents.apply-selection"), (emptied, "documents.apply-patch")):
            if reply.ok:
                expect(reply.result["contentJson"], both, clause=clause)
            else:
                expect(reply.code, "INVALID_ARGUMENT", clause=clause)
