"""What a write stores."""

from datetime import timedelta

from driftgate.verify import Target, expect, has, holds, one_of

from ..model import OFFICIAL_NODES, Node, diff, evidence, paragraphs, schema, sha256
from ..strategies import documents, lines, official_documents
from ..tags import same_json
from ..writer import CLAUSES, LOOKS, USES, Writer, create, expect_envelope

_SAVING = [*USES, "documents.save"]


@holds(*CLAUSES, uses=_SAVING, may_use=LOOKS, examples=8, content=documents)
def a_save_stores_the_json_and_what_derives_from_it(target: Target, content: Node) -> None:
    writer = Writer(target, paragraphs("Before"))
    writer.save(content)
    writer.expect_stored()


@holds(
    "documents.json-is-truth",
    uses=["documents.create", "documents.get"],
    only_with=[OFFICIAL_NODES],
    examples=10,
    content=official_documents,
)
def official_nodes_are_kept(target: Target, content: Node) -> None:
    expect(
        target.call("documents.get", id=create(target, content)["id"]), has(contentJson=same_json(content))
    )


@holds(
    "documents.content-hash",
    uses=["documents.create", "documents.stored_json"],
    examples=5,
    content=documents,
)
def the_hash_is_of_the_stored_text(target: Target, content: Node) -> None:
    document = create(target, content)
    expect(document, has(contentHash=sha256(target.call("documents.stored_json", id=document["id"]))))


@holds(
    *CLAUSES,
    uses=[*_SAVING, "documents.version"],
    may_use=["clock.set", "documents.derive"],
    only_with=["documents.version"],
    examples=10,
    old=lines,
    new=lines,
)
def a_diff_leads_from_the_version_before(target: Target, old: list[str], new: list[str]) -> None:
    Writer(target, paragraphs("Start", *old)).save(paragraphs(*new))


@holds(
    "documents.manual-save-consistent",
    uses=["documents.create", "documents.save", "documents.versions"],
    may_use=["clock.set"],
)
def unchanged_saves_all_behave_alike(target: Target) -> None:
    writer, added = Writer(target, paragraphs("First")), []
    for line, pause in (("Second", timedelta()), ("Third", timedelta()), ("Fourth", timedelta(days=2))):
        counts = []
        for _ in range(3):
            writer.wait(pause)
            writer.ask("save", contentJson=paragraphs(line))
            counts.append(len(writer.ask("versions")))
        added += [counts[1] - counts[0], counts[2] - counts[1]]
    expect(added, one_of([0] * 6, [1] * 6), about="the versions that each unchanged save added")


@holds(
    "documents.error-envelope",
    "documents.error-codes",
    uses=["documents.create", "documents.apply"],
    may_use=["documents.apply_patch", "documents.get"],
)
def a_refusal_has_a_code_and_a_message(target: Target) -> None:
    document = create(target, paragraphs("a"))
    fresh, stale = (evidence(paragraphs(line), 1, 2) for line in "ab")
    run = {"id": document["id"], "runId": "r1"}
    requests = [
        ("documents.apply", run | {"selectionRef": stale, "replacement": "x"}),
        ("documents.apply", run | {"id": "missing", "selectionRef": fresh, "replacement": "x"}),
        ("documents.apply_patch", run | {"baseHash": sha256("other"), "patch": diff(["a"], ["x"])}),
        ("documents.apply_patch", run | {"baseHash": document["contentHash"], "patch": diff(["b"], ["x"])}),
    ]
    for op, args in requests:
        if target.offers(op):
            reply = target.attempt(op, **args)
            expect_envelope(reply)
            with target.should("documents.error-codes"):
                expect({"code": reply.code, "message": reply.message}, schema("error"))
    if target.offers("documents.get"):
        with target.should("documents.error-codes"):
            reply = target.attempt("documents.get", id="missing")
            expect({"code": reply.code, "message": reply.message}, schema("error"))


@holds("documents.refuses-bad-input", "documents.error-codes", uses=["documents.create", "documents.get"])
def odd_text_is_kept_or_refused(target: Target) -> None:
    for text in ("a\0b", "a\ud83d"):
        for field, value in (("projectId", text), ("title", text), ("contentJson", paragraphs(text))):
            fields = {"projectId": "p1", "title": "Draft", "contentJson": paragraphs("a"), field: value}
            reply = target.attempt("documents.create", **fields)
            if reply.ok:
                kept = has(fields, contentJson=same_json(paragraphs(text if field == "contentJson" else "a")))
                expect(target.call("documents.get", id=reply.result["id"]), kept)
            else:
                target.expect_code(reply, "INVALID_ARGUMENT")
