"""The database fails at each write of each operation in turn, and then the Markdown serializer does."""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Reply, Target, expect, has, holds, includes, matching, none_of, one_of

from ..model import diff, evidence, node, text
from ..tags import plus
from ..writer import AUTOSAVE, LONGEST_DEBOUNCE, USES, Writer, expect_envelope

# With a mark, so that their real Markdown differs from any fallback.
_OLD, _NEW = (
    node("doc", node("paragraph", text(f"{word} *words*")), node("paragraph", text("The end", "bold")))
    for word in ("stale", "fresh")
)
_MOST_WRITES = 50
_OPERATIONS = {
    "save": ["documents.save"],
    "autosave": AUTOSAVE,
    "restore": ["documents.restore"],
    "apply": ["documents.apply"],
    "patch": ["documents.apply_patch"],
}


def _prepared(target: Target, way: str) -> tuple[Writer, Callable[[], Reply]]:
    """A document, and a way to change its "stale" into "fresh"."""
    writer = Writer(target, _NEW if way == "restore" else _OLD)
    args: dict[str, Any] = {"id": writer.document["id"]}
    match way:
        case "save" | "autosave":
            args["contentJson"] = _NEW
        case "restore":
            args["versionId"] = writer.versions[0]["id"]
            target.given("documents.save", id=args["id"], contentJson=_OLD)
        case "apply":
            args |= {"runId": "r1", "selectionRef": evidence(_OLD, 1, 6), "replacement": "fresh"}
        case "patch":
            patch = diff(["stale *words*"], ["fresh *words*"])
            args |= {"runId": "r1", "baseHash": writer.document["contentHash"], "patch": patch}

    def write() -> Reply:
        if way != "autosave":
            return target.attempt(_OPERATIONS[way][0], **args)
        target.given("documents.edit", **args)
        writer.wait(LONGEST_DEBOUNCE)
        return target.attempt("documents.tick")

    return writer, write


def _state(writer: Writer) -> dict[str, Any]:
    return {"document": writer.ask("get"), "versions": writer.ask("versions")}


def _is_declined(target: Target, way: str) -> bool:
    """A target may refuse to patch JSON at all."""
    is_declined = way == "patch" and not _prepared(target, way)[1]().ok
    target.reset()
    return is_declined


def _fail_each_write(target: Target, way: str, restarts: bool) -> None:
    """The write is tried until the failure lies beyond its last statement."""
    if _is_declined(target, way):
        return
    writer, write = _prepared(target, way)
    before = _state(writer)
    for nth in range(1, _MOST_WRITES):
        target.given("documents.fail_write", nth=nth)
        reply = write()
        if restarts and target.offers("documents.restart"):
            target.given("documents.restart")
        after = _state(writer)
        # A timer has no caller that it must tell.
        if reply.ok and (way != "autosave" or after != before):
            break
        expect(after, before, about=f"after write {nth} failed")
        if way in ("apply", "patch"):
            expect_envelope(reply)
    versions = plus([before["versions"], has(contentHash=after["document"]["contentHash"])])
    expect(after, has(document=has(contentText="fresh *words*\nThe end"), versions=versions))


def _all_or_nothing(way: str) -> Callable[[Callable[..., None]], Any]:
    return holds(
        "documents.atomic-write",
        *(["documents.error-envelope"] if way in ("apply", "patch") else []),
        uses=[*USES, "documents.save", "documents.fail_write", *_OPERATIONS[way]],
        may_use=["documents.restart"],
        only_with=[] if way == "save" else [*_OPERATIONS[way], "documents.fail_write"],
        restarts=st.booleans(),
    )


@_all_or_nothing("save")
def a_save_is_all_or_nothing(target: Target, restarts: bool) -> None:
    _fail_each_write(target, "save", restarts)


@_all_or_nothing("autosave")
def an_autosave_is_all_or_nothing(target: Target, restarts: bool) -> None:
    _fail_each_write(target, "autosave", restarts)


@_all_or_nothing("restore")
def a_restore_is_all_or_nothing(target: Target, restarts: bool) -> None:
    _fail_each_write(target, "restore", restarts)


@_all_or_nothing("apply")
def an_apply_is_all_or_nothing(target: Target, restarts: bool) -> None:
    _fail_each_write(target, "apply", restarts)


@_all_or_nothing("patch")
def a_patch_is_all_or_nothing(target: Target, restarts: bool) -> None:
    _fail_each_write(target, "patch", restarts)


@holds(
    "documents.atomic-write",
    uses=["documents.create", "documents.list", "documents.versions", "documents.fail_write"],
    only_with=["documents.list"],
)
def a_creation_is_all_or_nothing(target: Target) -> None:
    fields = {"title": "A title", "contentJson": _NEW}
    usual = target.call(
        "documents.versions", id=target.given("documents.create", projectId="p2", **fields)["id"]
    )
    for nth in range(1, _MOST_WRITES):
        target.given("documents.fail_write", nth=nth)
        if (reply := target.attempt("documents.create", projectId="p1", **fields)).ok:
            break
        expect(target.call("documents.list", projectId="p1"), [], about=f"after write {nth} failed")
    target.expect_code(reply, None)
    versions = target.call("documents.versions", id=reply.result["id"])
    expect(versions, [has(contentHash=reply.result["contentHash"])] * len(usual))


def _expect_reported(target: Target, reply: Reply) -> None:
    """As a refusal, or beside the result."""
    refusal = {"code": reply.code, "message": reply.message}
    error = (reply.result or {}).get("markdownError") if reply.ok else refusal
    expect(error, has(code=one_of("ENCODING_FAILED", "INTERNAL")), about="the failure that is reported")
    with target.should("documents.markdown-fallback"):
        expect(error, has(message=matching(".+")))


@holds(
    "documents.markdown-failure-reported",
    "documents.markdown-fallback",
    uses=["documents.break_markdown", "documents.create"],
)
def a_failed_serializer_gives_a_code(target: Target) -> None:
    target.given("documents.break_markdown")
    for _ in range(2):
        _expect_reported(
            target, target.attempt("documents.create", projectId="p1", title="A", contentJson=_NEW)
        )


@holds(
    "documents.markdown-failure-reported",
    "documents.markdown-fallback",
    "documents.derived-fresh",
    "documents.write-has-version",
    "documents.failed-apply-changes-nothing",
    uses=[*USES, "documents.save", "documents.break_markdown"],
    may_use=[op for operations in _OPERATIONS.values() for op in operations if op != "documents.save"],
    only_with=["documents.break_markdown"],
    way=st.sampled_from(list(_OPERATIONS)),
)
def every_write_reports_a_failed_serializer(target: Target, way: str) -> None:
    if not target.offers(*_OPERATIONS[way]) or _is_declined(target, way):
        return
    writer, write = _prepared(target, way)
    before = _state(writer)
    target.given("documents.break_markdown")
    reply, after = write(), _state(writer)
    document = after["document"]
    # A restore may copy the version's Markdown, and so never meet the failure.
    if not (way == "restore" and reply.ok and document["contentMd"] == writer.document["contentMd"]):
        _expect_reported(target, reply)
    if way in ("apply", "patch") and not reply.ok:
        expect(after, before, clause="documents.failed-apply-changes-nothing")
    if reply.ok or after != before:
        versions = plus([before["versions"], has(contentHash=document["contentHash"])])
        expect(after["versions"], versions, clause="documents.write-has-version")
        fresh = has(contentText="fresh *words*\nThe end", contentMd=none_of(includes("stale")))
        expect(document, fresh, clause="documents.derived-fresh")
    with target.should("documents.markdown-fallback"):
        expect(document, has(contentMd=includes("fresh", "words")))
        if document["contentMd"] != writer.document["contentMd"]:
            expect(document, has(contentMd=none_of(includes(" *words*"))), about="syntax in the text")
