"""What a write stores."""

from driftgate.verify import Target, expect, has, holds, one_of, satisfying

from ..model import Node, paragraphs, schema, sha256, text_of, turns_into
from ..strategies import documents, lines

HISTORY = ["documents.create", "documents.save", "documents.versions", "documents.version"]


def create(target: Target, content: Node) -> Node:
    created: Node = target.call("documents.create", projectId="p1", title="A title", contentJson=content)
    return created


def saved_version(target: Target, document: Node, content: Node) -> tuple[Node, Node]:
    saved = target.call("documents.save", id=document["id"], contentJson=content)
    newest = target.call("documents.versions", id=document["id"])[0]
    return saved, target.call("documents.version", id=document["id"], versionId=newest["id"])


@holds(
    "documents.json-is-truth",
    "documents.derived-fresh",
    "documents.record-shape",
    uses=[*HISTORY, "documents.derive"],
    examples=20,
    content=documents,
)
def a_save_stores_the_json_and_what_derives_from_it(target: Target, content: Node) -> None:
    markdown = target.call("documents.derive", contentJson=content)["markdown"]
    document, version = saved_version(target, create(target, paragraphs("Before")), content)
    for name, record in {"document": document, "version": version}.items():
        expect(record, schema(name), clause="documents.record-shape")
        expect(record, has(contentJson=content))
        expect(
            record, has(contentText=text_of(content), contentMd=markdown), clause="documents.derived-fresh"
        )


@holds(
    "documents.content-hash",
    uses=["documents.create", "documents.stored_json"],
    examples=10,
    content=documents,
)
def the_hash_is_of_the_stored_text(target: Target, content: Node) -> None:
    document = create(target, content)
    expect(document, has(contentHash=sha256(target.call("documents.stored_json", id=document["id"]))))


@holds("documents.version-diff", uses=HISTORY, examples=20, old=lines, new=lines)
def a_diff_leads_from_the_version_before(target: Target, old: list[str], new: list[str]) -> None:
    before = create(target, paragraphs("Start", *old))
    after, version = saved_version(target, before, paragraphs(*new))

    def applies(patch: str) -> bool:
        return any(turns_into(patch, before[field], after[field]) for field in ("contentText", "contentMd"))

    if patch := version.get("diffText"):
        expect(patch, satisfying("a unified diff from the version before", applies))


@holds("documents.manual-save-consistent", uses=["documents.create", "documents.save", "documents.versions"])
def unchanged_saves_all_behave_alike(target: Target) -> None:
    document, added = create(target, paragraphs("First")), []
    for line in ("Second", "Third"):
        counts = []
        for _ in range(3):
            target.call("documents.save", id=document["id"], contentJson=paragraphs(line))
            counts.append(len(target.call("documents.versions", id=document["id"])))
        added += [counts[1] - counts[0], counts[2] - counts[1]]
    expect(added, one_of([0] * 4, [1] * 4), about="the versions that each unchanged save added")


@holds("documents.markdown-failure-reported", uses=["documents.break_markdown", "documents.create"])
def a_failed_serializer_gives_a_code(target: Target) -> None:
    target.call("documents.break_markdown")
    reply = target.attempt(
        "documents.create", projectId="p1", title="A title", contentJson=paragraphs("Words")
    )
    error = reply.result.get("markdownError") if reply.ok else {"code": reply.code}
    expect(error, has(code=one_of("ENCODING_FAILED", "INTERNAL")))


@holds("documents.error-envelope", uses=["documents.get"])
def a_refusal_has_a_code_and_a_message(target: Target) -> None:
    reply = target.attempt("documents.get", id="missing")
    expect({"code": reply.code, "message": reply.message}, schema("error"))


@holds("documents.json-is-truth", uses=["documents.create", "documents.get"])
def odd_text_is_kept_or_refused(target: Target) -> None:
    for text in ("a\0b", "a\ud83d"):
        for field, value in (("projectId", text), ("title", text), ("contentJson", paragraphs(text))):
            fields = {"projectId": "p1", "title": "Draft", "contentJson": paragraphs("a"), field: value}
            reply = target.attempt("documents.create", **fields)
            if reply.ok:
                expect(target.call("documents.get", id=reply.result["id"]), has(fields))
            else:
                expect(reply.code, "INVALID_ARGUMENT")
