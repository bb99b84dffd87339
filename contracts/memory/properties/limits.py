"""Values that must never be stored, text that some stores cannot hold, and counts that outgrow a limit."""

from typing import Any

from driftgate.verify import Reply, Target, each, expect, has, holds, satisfying

_STYLE = {"type": "style", "content": "Short sentences"}
_WRITES = ["memory.create", "memory.update", "memory.list"]


def _never_stored(target: Target, field: str, values: list[Any], legal: Any) -> None:
    """A target may refuse each value or correct it, on create and on update, but not keep it."""

    def judge(reply: Reply) -> None:
        if reply.ok:
            expect(reply.result, has({field: legal}))
        with target.should("memory.refuses-bad-writes"):
            target.expect_code(reply, "INVALID_ARGUMENT")
        expect(target.call("memory.list"), each(has({field: legal})))

    for value in values:
        for more in ({}, {"origin": "learned"}):
            judge(target.attempt("memory.create", **_STYLE, **more, **{field: value}))
        memory = target.given("memory.create", **_STYLE)
        for more in ({}, {"content": "No adverbs"}):
            judge(target.attempt("memory.update", id=memory["id"], **more, **{field: value}))
        target.reset()


@holds("memory.confidence-bounds", "memory.refuses-bad-writes", uses=_WRITES)
def confidence_stays_in_range(target: Target) -> None:
    in_range = satisfying("from 0 to 1", lambda value: type(value) in (int, float) and 0 <= value <= 1)
    _never_stored(target, "confidence", [-0.001, 1.001, 80, True, "0.7"], in_range)


@holds("memory.stable-json", "memory.refuses-bad-writes", uses=_WRITES)
def evidence_is_an_array_and_metadata_an_object(target: Target) -> None:
    _never_stored(target, "evidence", [{}, "[]"], satisfying("an array", lambda value: type(value) is list))
    _never_stored(target, "metadata", [[], "{}"], satisfying("an object", lambda value: type(value) is dict))


@holds("memory.refuses-bad-writes", uses=["memory.create", "memory.get"])
def odd_text_is_kept_or_refused(target: Target) -> None:
    for field in ("content", "projectId"):
        for text in ("a\0b", "a\ud83d"):
            reply = target.attempt("memory.create", **_STYLE | {field: text})
            if reply.ok:
                expect(target.call("memory.get", id=reply.result["id"]), has({field: text}))
            else:
                target.expect_code(reply, "INVALID_ARGUMENT")


@holds("memory.selection", uses=["memory.create", "memory.preview", "memory.recall"])
def a_prompt_gets_no_more_than_the_limit(target: Target) -> None:
    for number in range(21):
        target.given("memory.create", type="style", content=f"Short sentences {number}")
    expect(len(target.call("memory.preview")), 20, about="the length of the preview")
    expect(len(target.call("memory.recall", query="Short sentences")), 10, about="the number recalled")


@holds("memory.revision", "memory.stale-revision", uses=["memory.create", "memory.update"])
def revisions_count_past_one_digit(target: Target) -> None:
    """revisions are numbers, so 9 is stale once there is a 10"""
    memory_id = target.given("memory.create", **_STYLE)["id"]
    for seen in range(1, 13):
        updated = target.call("memory.update", id=memory_id, content=f"Draft {seen}", revision=seen)
        expect(updated, has(revision=seen + 1))
        reply = target.attempt("memory.update", id=memory_id, content="Late", revision=seen)
        target.expect_code(reply, "CONFLICT", clause="memory.stale-revision")
