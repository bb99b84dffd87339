"""Selections, and the two ways to apply a suggestion."""

from hypothesis import assume
from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, one_of

from ..model import Node, blocks_of, diff, evidence, paragraphs, schema, text_of
from ..strategies import documents, lines, words
from .stored import create

_picks = st.tuples(st.integers(0, 99), st.integers(0, 99))


def _range(positions: list[int], picks: tuple[int, int]) -> tuple[int, int]:
    start, end = sorted(positions[pick % len(positions)] for pick in picks)
    return start, end


@holds(
    "documents.selection-text",
    uses=["documents.create", "documents.select"],
    examples=30,
    content=documents,
    ranges=st.lists(_picks, min_size=3, max_size=3),
)
def a_range_has_prosemirrors_text(target: Target, content: Node, ranges: list[tuple[int, int]]) -> None:
    positions = [position for block in blocks_of(content) for position in block.positions()]
    assume(positions)
    document = create(target, content)
    for start, end in (_range(positions, picks) for picks in ranges):
        selected = target.call(
            "documents.select", id=document["id"], selectionRange={"from": start, "to": end}
        )
        expect(selected, schema("selection"))
        expect(
            selected, has(text=text_of(content, start, end), selectionRef=has(evidence(content, start, end)))
        )


@holds(
    "documents.apply-selection",
    uses=["documents.create", "documents.apply"],
    examples=30,
    content=documents,
    which=st.integers(0, 20),
    picks=_picks,
    new_lines=st.lists(words | st.just(""), max_size=3),
)
def only_the_range_is_replaced(
    target: Target, content: Node, which: int, picks: tuple[int, int], new_lines: list[str]
) -> None:
    blocks = blocks_of(content)
    assume(blocks)
    start, end = _range(blocks[which % len(blocks)].positions(), picks)
    suggestion = {"selectionRef": evidence(content, start, end), "replacement": "\n".join(new_lines)}
    applied = target.call("documents.apply", id=create(target, content)["id"], runId="r1", **suggestion)
    wanted = text_of(content, end=start) + "\n".join(new_lines) + text_of(content, start=end)
    expect(applied, has(contentText=wanted))
    expect(text_of(applied["contentJson"]), wanted, about="the text of contentJson")


@holds(
    "documents.apply-patch",
    uses=["documents.create", "documents.apply_patch"],
    examples=40,
    old=lines,
    new=lines,
    context=st.sampled_from([0, 1, 3]),
)
def a_patch_gives_its_text(target: Target, old: list[str], new: list[str], context: int) -> None:
    assume(old != new)
    # An unchanged last line leaves no doubt about a line feed at the end.
    old, new = [*old, "The end"], [*new, "The end"]
    document = create(target, paragraphs(*old))
    patch = {"baseHash": document["contentHash"], "patch": diff(old, new, context)}
    applied = target.call("documents.apply_patch", id=document["id"], runId="r1", **patch)
    expect(applied, has(contentText="\n".join(new)))
    expect(text_of(applied["contentJson"]), "\n".join(new), about="the text of contentJson")


@holds(
    "documents.failed-apply-changes-nothing",
    uses=["documents.create", "documents.apply", "documents.apply_patch"],
)
def odd_text_is_applied_or_refused(target: Target) -> None:
    content = paragraphs("a")
    for text in ("x\0", "x\ud83d"):
        for op, run_id, wanted in (("apply", "r1", text), ("apply", text, "x"), ("apply_patch", "r1", text)):
            document = create(target, content)
            suggestion = (
                {"selectionRef": evidence(content, 1, 2), "replacement": wanted}
                if op == "apply"
                else {"baseHash": document["contentHash"], "patch": diff(["a"], [wanted])}
            )
            reply = target.attempt(f"documents.{op}", id=document["id"], runId=run_id, **suggestion)
            expect(
                reply.result["contentText"] if reply.ok else reply.code, one_of(wanted, "INVALID_ARGUMENT")
            )
