"""Unified diffs of a document's text."""

from hypothesis import assume
from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, includes, none_of

from ..model import diff, node, paragraphs, text, text_of
from ..strategies import lines
from ..tags import same_json
from ..writer import create, try_patch

_USES = ["documents.create", "documents.apply_patch"]


@holds(
    "documents.apply-patch",
    "documents.patch-accepted",
    uses=_USES,
    examples=25,
    old=lines,
    new=lines,
    context=st.sampled_from([0, 1, 3]),
)
def a_patch_gives_its_text(target: Target, old: list[str], new: list[str], context: int) -> None:
    assume(old != new)
    # An unchanged last line leaves no doubt about a line feed at the end.
    old, new = [*old, "The end"], [*new, "The end"]
    if applied := try_patch(target, create(target, paragraphs(*old)), diff(old, new, context)):
        expect(applied, has(contentText="\n".join(new)))
        expect(text_of(applied["contentJson"]), "\n".join(new), about="the text of contentJson")


@holds("documents.apply-patch", "documents.patch-accepted", uses=_USES)
def every_hunk_applies_at_its_own_line(target: Target) -> None:
    old = ["same"] * 12 + ["The end"]
    patch = "--- a\n+++ b\n@@ -3,1 +3,2 @@\n-same\n+x\n+y\n@@ -11,1 +12,1 @@\n-same\n+z\n"
    if applied := try_patch(target, create(target, paragraphs(*old)), patch):
        expect(applied["contentText"].split("\n"), [*old[:2], "x", "y", *old[3:10], "z", *old[11:]])


@holds("documents.stale-evidence", uses=_USES, only_with=["documents.apply_patch"])
def a_current_base_is_no_conflict(target: Target) -> None:
    document = create(target, paragraphs("a", "b"))
    patch = {"baseHash": document["contentHash"], "patch": diff(["a"], ["x"])}
    expect(
        target.attempt("documents.apply_patch", id=document["id"], runId="r1", **patch).code,
        none_of("CONFLICT"),
    )


@holds(
    "documents.edits-keep-structure",
    "documents.patch-accepted",
    uses=_USES,
    examples=15,
    plan=st.lists(st.tuples(st.sampled_from(["", "a"]), st.sampled_from(" -")), min_size=2, max_size=5),
)
def the_hunk_says_which_equal_line_goes(target: Target, plan: list[tuple[str, str]]) -> None:
    plan = [*plan, ("a", "-"), ("The end", " ")]
    *headings, _ = (
        node("heading", *([text(line)] if line else []), level=level)
        for level, (line, _) in enumerate(plan, 1)
    )
    kept = [same_json(heading) for heading, (_, sign) in zip(headings, plan, strict=False) if sign == " "]
    body = "".join(f"{sign}{line}\n" for line, sign in plan)
    document = create(target, node("doc", *headings, node("paragraph", text("The end"))))
    if applied := try_patch(target, document, f"@@ -1,{len(plan)} +1,{len(kept) + 1} @@\n{body}"):
        expect(applied["contentJson"]["content"], includes(*kept))
