"""Text that some stores cannot hold, and more memories than a prompt has room for."""

from driftgate.verify import Target, expect, has, holds, satisfying


@holds("memory.record-shape", uses=["memory.create", "memory.get"])
def odd_text_is_kept_or_refused(target: Target) -> None:
    for field in ("content", "projectId"):
        for text in ("a\0b", "a\ud83d"):
            reply = target.attempt("memory.create", **{"type": "style", "content": "x", field: text})
            if reply.ok:
                expect(target.call("memory.get", id=reply.result["id"]), has({field: text}))
            else:
                expect(reply.code, "INVALID_ARGUMENT")


@holds("memory.scope", uses=["memory.create", "memory.preview", "memory.recall"])
def a_prompt_gets_no_more_than_the_limit(target: Target) -> None:
    for number in range(21):
        target.call("memory.create", type="style", content=f"Short sentences {number}")
    expect(target.call("memory.preview"), satisfying("at most 20", lambda found: len(found) <= 20))
    recalled = target.call("memory.recall", query="Short sentences")
    expect(recalled, satisfying("at most 10", lambda found: len(found) <= 10))
