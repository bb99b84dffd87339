"""A failure is injected at each write of each operation in turn."""

from collections.abc import Callable
from typing import Any

from driftgate.verify import Reply, Target, expect, has, holds

from ..model import Node, diff, evidence, paragraphs
from .stored import create

_OLD, _NEW = paragraphs("old words"), paragraphs("new words")
_MOST_WRITES = 50
_USES = [f"documents.{name}" for name in ("create", "get", "versions", "search", "fail_write", "restart")]


def _state(target: Target, document: Node) -> dict[str, Any]:
    return {
        "document": target.call("documents.get", id=document["id"]),
        "versions": target.call("documents.versions", id=document["id"]),
        "hits": [len(target.call("documents.search", projectId="p1", query=word)) for word in ("old", "new")],
    }


def _fail_each_write(target: Target, document: Node, write: Callable[[], Reply]) -> None:
    """The write changes "old" into "new". It is tried until the failure lies beyond its last statement."""
    before = _state(target, document)
    for nth in range(1, _MOST_WRITES):
        target.call("documents.fail_write", nth=nth)
        if write().ok:
            break
        expect(_state(target, document), before, about=f"after write {nth} failed")
        target.call("documents.restart")
        expect(_state(target, document), before, about=f"after write {nth} failed, and a restart")
    expect(nth > 1, True, about="whether a failure of the first write was reported")
    target.call("documents.restart")
    after = _state(target, document)
    versions = [has(contentHash=after["document"]["contentHash"]), *before["versions"]]
    expect(after, has(document=has(contentText="new words"), versions=versions, hits=[0, 1]))


@holds("documents.atomic-write", uses=[*_USES, "documents.save"])
def a_save_is_all_or_nothing(target: Target) -> None:
    document = create(target, _OLD)
    _fail_each_write(
        target, document, lambda: target.attempt("documents.save", id=document["id"], contentJson=_NEW)
    )


@holds("documents.atomic-write", uses=[*_USES, "documents.edit", "documents.tick", "clock.set"])
def an_autosave_is_all_or_nothing(target: Target) -> None:
    document, minutes = create(target, _OLD), iter(range(1, _MOST_WRITES))

    def autosave() -> Reply:
        target.call("documents.edit", id=document["id"], contentJson=_NEW)
        target.call("clock.set", now=f"2026-01-10T00:{next(minutes):02}:00Z")
        return target.attempt("documents.tick")

    _fail_each_write(target, document, autosave)


@holds("documents.atomic-write", uses=[*_USES, "documents.save", "documents.restore"])
def a_restore_is_all_or_nothing(target: Target) -> None:
    document = create(target, _NEW)
    first = {"id": document["id"], "versionId": target.call("documents.versions", id=document["id"])[0]["id"]}
    target.call("documents.save", id=document["id"], contentJson=_OLD)
    _fail_each_write(target, document, lambda: target.attempt("documents.restore", **first))


@holds("documents.atomic-write", uses=[*_USES, "documents.apply"])
def an_apply_is_all_or_nothing(target: Target) -> None:
    document = create(target, _OLD)
    args = {"id": document["id"], "runId": "r1", "selectionRef": evidence(_OLD, 1, 4), "replacement": "new"}
    _fail_each_write(target, document, lambda: target.attempt("documents.apply", **args))


@holds("documents.atomic-write", uses=[*_USES, "documents.apply_patch"])
def a_patch_is_all_or_nothing(target: Target) -> None:
    document = create(target, _OLD)
    patch = diff(["old words"], ["new words"])
    args = {"id": document["id"], "runId": "r1", "baseHash": document["contentHash"], "patch": patch}
    _fail_each_write(target, document, lambda: target.attempt("documents.apply_patch", **args))


@holds(
    "documents.atomic-write",
    uses=["documents.create", "documents.list", "documents.versions", "documents.fail_write"],
)
def a_creation_is_all_or_nothing(target: Target) -> None:
    for nth in range(1, _MOST_WRITES):
        target.call("documents.fail_write", nth=nth)
        if (
            reply := target.attempt("documents.create", projectId="p1", title="A title", contentJson=_NEW)
        ).ok:
            break
        expect(target.call("documents.list", projectId="p1"), [], about=f"after write {nth} failed")
    expect(reply.ok, True, about="whether the creation succeeded in the end")
    expect(
        target.call("documents.versions", id=reply.result["id"]),
        [has(contentHash=reply.result["contentHash"])],
    )
