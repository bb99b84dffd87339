"""Selections, and suggestions that replace them."""

from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds

from ..model import OFFICIAL_NODES, Node, blocks_of, diff, evidence, node, paragraphs, schema, text, text_of
from ..strategies import documents, official_documents, words
from ..tags import same_json
from ..writer import create

_SELECT, _APPLY = (["documents.create", f"documents.{op}"] for op in ("select", "apply"))
_picks = st.tuples(st.integers(0, 99), st.integers(0, 99))
_ranges = st.lists(_picks, min_size=3, max_size=3)
_replacements = st.lists(words | st.just(""), max_size=3).map("\n".join)


def _range(positions: list[int], picks: tuple[int, int]) -> tuple[int, int]:
    start, end = sorted(positions[pick % len(positions)] for pick in picks)
    return start, end


def _expect_selections(target: Target, content: Node, ranges: list[tuple[int, int]]) -> None:
    positions = [position for block in blocks_of(content) for position in block.positions()]
    document = create(target, content)
    for start, end in (_range(positions, picks) for picks in [*ranges, (0, -1)]):
        selected = target.call(
            "documents.select", id=document["id"], selectionRange={"from": start, "to": end}
        )
        expect(selected, schema("selection"))
        expect(
            selected, has(text=text_of(content, start, end), selectionRef=has(evidence(content, start, end)))
        )


@holds("documents.selection-text", uses=_SELECT, examples=15, content=documents, ranges=_ranges)
def a_range_has_prosemirrors_text(target: Target, content: Node, ranges: list[tuple[int, int]]) -> None:
    _expect_selections(target, content, ranges)


@holds(
    "documents.selection-text",
    uses=_SELECT,
    only_with=[OFFICIAL_NODES],
    examples=12,
    content=official_documents,
    ranges=_ranges,
)
def official_nodes_have_their_sizes(target: Target, content: Node, ranges: list[tuple[int, int]]) -> None:
    _expect_selections(target, content, ranges)


def _positions(parent: Node) -> list[Any]:
    """What lies at each position inside a node: a unit of text with its marks, a leaf, or a border."""
    found: list[Any] = []
    for child in parent.get("content") or []:
        if child["type"] == "text":
            marks = sorted(mark["type"] for mark in child.get("marks") or [])
            found += [[each, marks] for each in child["text"] for _ in range(1 + (ord(each) > 0xFFFF))]
        elif child.get("content") or blocks_of(node("doc", child)):
            found += [[child["type"], (child.get("attrs") or {}).get("level")], *_positions(child), "end"]
        else:
            found.append(child["type"])
    return found


def _expect_replaced(target: Target, content: Node, which: int, picks: tuple[int, int], new: str) -> None:
    *blocks, last = blocks_of(content)
    start, end = _range((blocks[which % len(blocks)] if blocks else last).positions(), picks)
    suggestion = {"selectionRef": evidence(content, start, end), "replacement": new}
    applied = target.call("documents.apply", id=create(target, content)["id"], runId="r1", **suggestion)
    wanted = text_of(content, end=start) + new + text_of(content, start=end)
    expect(applied, has(contentText=wanted))
    expect(text_of(applied["contentJson"]), wanted, about="the text of contentJson")
    before, after = _positions(content), _positions(applied["contentJson"])
    expect(after[:start], before[:start], about="all before the range")
    expect(after[end - len(before) :], before[end:], about="all after the range")


_PLACE: dict[str, Any] = {"which": st.integers(0, 20), "picks": _picks, "new": _replacements}


@holds("documents.apply-selection", uses=_APPLY, examples=20, content=documents, **_PLACE)
def only_the_range_is_replaced(target: Target, **drawn: Any) -> None:
    _expect_replaced(target, **drawn)


@holds(
    "documents.apply-selection",
    uses=_APPLY,
    only_with=[OFFICIAL_NODES],
    examples=12,
    content=official_documents,
    **_PLACE,
)
def official_nodes_outside_the_range_stay(target: Target, **drawn: Any) -> None:
    _expect_replaced(target, **drawn)


_LONG = "word " * 400
# What was selected, and what the same range holds now.
_STALE = [
    (["some words"], ["some Words"]),
    (["words "], [" words"]),
    (["a  b c"], ["a b  c"]),
    (["a b"], ["a\xa0b"]),
    (["天，地"], ["天,地"]),
    (["😀"], ["😁"]),
    (["one", "two"], ["one", "tow"]),
    (["ab", "c"], ["a", "bc"]),
    ([_LONG + "a" + _LONG], [_LONG + "b" + _LONG]),
]


@holds(
    "documents.stale-evidence",
    "documents.failed-apply-changes-nothing",
    uses=_APPLY,
    may_use=["documents.get", "documents.versions"],
    change=st.sampled_from(_STALE),
)
def the_smallest_change_is_a_conflict(target: Target, change: tuple[list[str], list[str]]) -> None:
    """a stale suggestion is refused each time, also if it is empty or already stands in the range"""
    seen, now = (paragraphs(*lines) for lines in change)
    document = {"id": create(target, now)["id"]}
    looks = [op for op in ("documents.get", "documents.versions") if target.offers(op)]
    before = [target.call(op, **document) for op in looks]
    stale = evidence(seen, 1, blocks_of(seen)[-1].end)
    for replacement in ("x", "x", "", text_of(now)):
        target.refuses(
            "CONFLICT", "documents.apply", **document, runId="r1", selectionRef=stale, replacement=replacement
        )
    after = [target.call(op, **document) for op in looks]
    expect(after, before, clause="documents.failed-apply-changes-nothing")


@holds("documents.apply-selection", uses=_APPLY)
def evidence_may_span_any_text(target: Target) -> None:
    """the hash of a range with spaces at its ends, breaks, marks and several blocks is recognised"""
    first = node("paragraph", text("x 一\r\n", "bold"), node("hardBreak"), text("😀"))
    content = node("doc", first, node("paragraph"), node("horizontalRule"), node("paragraph", text("b y")))
    suggestion = {"selectionRef": evidence(content, 2, blocks_of(content)[-1].end - 1), "replacement": ""}
    applied = target.call("documents.apply", id=create(target, content)["id"], runId="r1", **suggestion)
    expect(applied, has(contentJson=same_json(node("doc", node("paragraph", text("x", "bold"), text("y"))))))


@holds("documents.refuses-bad-input", "documents.error-codes", uses=_APPLY, may_use=["documents.apply_patch"])
def odd_text_is_applied_or_refused(target: Target) -> None:
    content = paragraphs("a")
    for odd in ("x\0", "x\ud83d"):
        for op, run_id, wanted in (("apply", "r1", odd), ("apply", odd, "x"), ("apply_patch", "r1", odd)):
            if not target.offers(f"documents.{op}"):
                continue
            document = create(target, content)
            suggestion = (
                {"selectionRef": evidence(content, 1, 2), "replacement": wanted}
                if op == "apply"
                else {"baseHash": document["contentHash"], "patch": diff(["a"], [wanted])}
            )
            reply = target.attempt(f"documents.{op}", id=document["id"], runId=run_id, **suggestion)
            if reply.ok:
                expect(reply.result, has(contentText=wanted))
            else:
                target.expect_code(reply, "INVALID_ARGUMENT")
