"""Suggestions inside and across every kind of container that the target knows."""

import re
from typing import Any

from driftgate.verify import ANYTHING, Reply, Target, expect, has, holds, includes, matching, satisfying

from ..model import (
    CUSTOM_NODES,
    OFFICIAL_NODES,
    PROSEMIRROR_NAMES,
    Node,
    blocks_of,
    diff,
    evidence,
    node,
    paragraphs,
    text,
    text_of,
)
from ..tags import same_json
from ..writer import create, try_patch

APPLY = ["documents.create", "documents.apply"]
STRUCTURE = "documents.edits-keep-structure"
# From the outside inwards, with the capabilities that each needs.
CONTAINERS = {
    "blockquote": [],
    "bulletList listItem": [],
    "orderedList listItem": [],
    "callout": [CUSTOM_NODES],
    "taskList taskItem": [OFFICIAL_NODES],
    "table tableRow tableCell": [OFFICIAL_NODES],
    "table tableRow tableHeader": [OFFICIAL_NODES],
    "details detailsContent": [OFFICIAL_NODES],
    "bullet_list list_item": [PROSEMIRROR_NAMES],
    "ordered_list list_item": [PROSEMIRROR_NAMES],
    "task_list task_item": [PROSEMIRROR_NAMES, CUSTOM_NODES],
    "table table_row table_cell": [PROSEMIRROR_NAMES, OFFICIAL_NODES],
    "table table_row table_header": [PROSEMIRROR_NAMES, OFFICIAL_NODES],
}
_BLOCK = (
    "(paragraph|heading|codeblock|blockquote|callout|horizontalrule|(bullet|ordered|task)list|table|details) "
)
# The children that the editors' schemas allow, by names in lower case and without underscores.
_CHILDREN = {
    **dict.fromkeys(
        ("doc", "blockquote", "callout", "tablecell", "tableheader", "detailscontent"), f"({_BLOCK})+"
    ),
    **dict.fromkeys(("listitem", "taskitem"), f"paragraph ({_BLOCK})*"),
    **dict.fromkeys(("bulletlist", "orderedlist"), "(listitem )+"),
    **dict.fromkeys(("paragraph", "heading"), "(text |hardbreak )*"),
    "tasklist": "(taskitem )+",
    "table": "(tablerow )+",
    "tablerow": "(tablecell |tableheader )*",
    "details": "detailssummary detailscontent ",
    **dict.fromkeys(("codeblock", "detailssummary"), "(text )*"),
}


def _name(block: Node) -> str:
    return str(block["type"]).replace("_", "").lower()


def _is_well_nested(parent: Node) -> bool:
    children = parent.get("content") or []
    names = "".join(f"{_name(child)} " for child in children)
    return bool(re.fullmatch(_CHILDREN.get(_name(parent), ""), names)) and all(map(_is_well_nested, children))


def _containers(target: Target) -> list[str]:
    return [container for container, needs in CONTAINERS.items() if target.offers(*needs)]


def _is_isolated(container: str) -> bool:
    """An editor never joins what is inside with what is outside."""
    return container.startswith(("table", "details"))


def _inside(container: str, *content: Node) -> Node:
    for name in reversed(container.split()):
        summary = [node("detailsSummary", text("More"))] if name == "details" else []
        content = (node(name, *summary, *content),)
    return content[0]


def _lines(*lines: str) -> list[Node]:
    return list(paragraphs(*lines)["content"])


def _apply(target: Target, content: Node, start: int, end: int, replacement: str) -> Reply:
    suggestion = {"selectionRef": evidence(content, start, end), "replacement": replacement}
    return target.attempt("documents.apply", id=create(target, content)["id"], runId="r1", **suggestion)


def _expect_text(applied: Node, wanted: Any) -> None:
    expect(applied, has(contentText=wanted))
    expect(applied["contentJson"], satisfying("a document that an editor can load", _is_well_nested))


@holds("documents.apply-selection", STRUCTURE, uses=APPLY)
def new_lines_stay_in_their_container(target: Target) -> None:
    names = ["paragraph", "heading", "codeBlock"]
    blocks = [node(name, text("ab")) for name in names]
    blocks += [_inside(container, *_lines("ab")) for container in _containers(target)]
    if target.offers(PROSEMIRROR_NAMES):
        blocks.append(node("code_block", text("ab")))
    for block in blocks:
        content = node("doc", block, *_lines("end"))
        for start in (each.start for each in blocks_of(content)[:-1]):
            reply = _apply(target, content, start, start + 1, "x\ny😀\nz")
            target.expect_code(reply, None)
            _expect_text(
                reply.result, text_of(content, end=start) + "x\ny😀\nz" + text_of(content, start + 1)
            )
            first, *others = reply.result["contentJson"]["content"]
            with target.should(STRUCTURE):
                expect(first, has(type=block["type"]))
                if block["type"] not in names[:2]:
                    expect(len(others), 1, about="the blocks after the container")


@holds("documents.apply-selection", "documents.error-codes", uses=APPLY)
def a_range_may_enter_or_leave_a_container(target: Target) -> None:
    """a range across containers is applied exactly, unless it crosses the border of a cell or of details"""
    for container in _containers(target):
        wrapped = _inside(container, *_lines("ab"))
        for blocks in ([wrapped, *_lines("ab")], [*_lines("ab"), wrapped], [wrapped, wrapped]):
            content = node("doc", *blocks, *_lines("end"))
            first, *_, last = (each for each in blocks_of(content) if each.units == ["a", "b"])
            reply = _apply(target, content, first.start + 1, last.start + 1, "x")
            before = text_of(content, end=first.start)
            if not _is_isolated(container):
                target.expect_code(reply, None)
                _expect_text(reply.result, "axb\nend")
            elif reply.ok:
                _expect_text(reply.result, matching(before + r"a\n*x\n*b\nend"))
            else:
                target.expect_code(reply, "INVALID_ARGUMENT")


@holds("documents.apply-selection", uses=APPLY)
def a_range_may_end_in_a_nested_list(target: Target) -> None:
    """an item that loses its first paragraph may be given an empty one, as ProseMirror does"""
    for container in ["bulletList listItem", *["taskList taskItem"] * target.offers(CUSTOM_NODES)]:
        nested = _inside(container, *_lines("cd"), _inside(container, *_lines("ef")))
        content = node("doc", *_lines("ab"), _inside(container, *_lines("mid"), nested), *_lines("end"))
        for last in blocks_of(content)[2:-1]:
            reply = _apply(target, content, 2, last.start + 1, "x")
            target.expect_code(reply, None)
            _expect_text(reply.result, matching("ax" + text_of(content, last.start + 1).replace("\n", "\n+")))


@holds(STRUCTURE, "documents.patch-accepted", uses=["documents.create", "documents.apply_patch"])
def a_patch_reaches_into_a_container(target: Target) -> None:
    for container in _containers(target):
        content = node("doc", *_lines("top"), _inside(container, *_lines("one two", "three")), *_lines("end"))
        old = text_of(content).split("\n")
        for inner in (["one 2 more", "new", "three"], ["new", "one two", "three"], ["three"], []):
            new = [*old[:-3], *inner, "end"]
            if not inner and _is_isolated(container):
                continue
            if applied := try_patch(target, create(target, content), diff(old, new)):
                _expect_text(applied, "\n".join(new))
                expect(applied["contentJson"], has(content=includes(*map(same_json, _lines("top", "end")))))


@holds(
    STRUCTURE,
    "documents.error-codes",
    uses=APPLY,
    may_use=["documents.apply_patch"],
    only_with=[OFFICIAL_NODES],
)
def a_table_keeps_its_cells(target: Target) -> None:
    """what would empty a cell of its line, or join two cells, is refused or leaves both cells"""
    for table, row, cell in (each.split() for each in _containers(target) if each.startswith("table")):
        cells = [_inside(cell, *_lines(line)) for line in ("ab", "cd")]
        content = node("doc", _inside(f"{table} {row}", *cells), *_lines("end"))
        first, second, _ = blocks_of(content)
        replies = [_apply(target, content, first.start + 1, second.start + 1, "x")]
        if target.offers("documents.apply_patch"):
            document = create(target, content)
            patch = {"baseHash": document["contentHash"], "patch": diff(["ab", "cd", "end"], ["cd", "end"])}
            replies.append(target.attempt("documents.apply_patch", id=document["id"], runId="r1", **patch))
        for reply in replies:
            if reply.ok:
                both = has(content=[has(content=[has(content=[has(type=cell)] * 2)]), ANYTHING])
                expect(reply.result["contentJson"], both)
            else:
                target.expect_code(reply, "INVALID_ARGUMENT")
