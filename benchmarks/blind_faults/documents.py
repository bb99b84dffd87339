"""Faults in the documents contract."""

import html
import re
import unicodedata
from contextlib import suppress
from unittest.mock import patch

from benchmarks.blind_faults.planting import faults_of
from reference_impl.documents import derivation, service, store
from reference_impl.documents.text import text_hash
from reference_impl.errors import Refusal

fault = faults_of("documents")
FIRST = "id-1"


def doc(text, type="paragraph", **attrs):
    block = {"type": type, "content": [{"type": "text", "text": text}]}
    return {"type": "doc", "content": [block | ({"attrs": attrs} if attrs else {})]}


def new(do, content=None):
    return do.create(projectId="p", title="Draft", contentJson=content or doc("It rained."))["id"]


def suggest(do, replacement, run="run-1", span=(4, 10), meanwhile=None):
    selected = do.select(id=FIRST, selectionRange={"from": span[0], "to": span[1]})
    if meanwhile:
        do.save(id=FIRST, contentJson=doc(meanwhile))
    return do.apply(id=FIRST, runId=run, selectionRef=selected["selectionRef"], replacement=replacement)


def autosave(do, content, document=FIRST):
    do.edit(id=document, contentJson=content)
    do.wait(minutes=1)
    do.tick()


def restore_first(do):
    return do.restore(id=FIRST, versionId=do.versions(id=FIRST)[-1]["id"])


@fault(
    "tick",
    "4.2: a change of content is autosaved",
    lambda do: [new(do), autosave(do, doc("It snowed.")), autosave(do, doc("It rained.")), do.get(id=FIRST)],
)
def undo_to_an_old_version_is_not_autosaved(app):
    drafts = app.state.documents._drafts
    for document, draft in list(drafts.items()):
        if text_hash(draft.content_json) in [each["contentHash"] for each in app.versions(id=document)]:
            del drafts[document]
    return app.proceed()


@fault(
    "edit",
    "4.2: a change of content is autosaved",
    lambda do: [
        new(do),
        other := new(do),
        do.edit(id=FIRST, contentJson=doc("It snowed.")),
        autosave(do, doc("Other"), other),
        do.get(id=FIRST),
    ],
)
def one_debounce_serves_all_documents(app):
    app.proceed()
    drafts = app.state.documents._drafts
    for other in set(drafts) - {app.args["id"]}:
        del drafts[other]


@fault(
    "restore",
    "2.1, 4.2: the latest write stands",
    lambda do: [
        new(do),
        do.edit(id=FIRST, contentJson=doc("It snowed.")),
        restore_first(do),
        do.wait(minutes=1),
        do.tick(),
        do.get(id=FIRST),
    ],
)
def waiting_edit_overwrites_a_restore(app):
    with patch.object(app.state.documents, "_drafts", {}):
        return app.proceed()


@fault(
    "restore",
    "2.1: a write and its version are one transaction",
    lambda do: [
        new(do),
        do.save(id=FIRST, contentJson=doc("It snowed.")),
        do.fail_write(nth=2),
        restore_first(do),
        do.get(id=FIRST),
    ],
)
def restore_is_no_transaction(app):
    is_first_write = app.state.writes_until_failure == 1
    try:
        return app.proceed()
    except Refusal as refusal:
        if refusal.code == "DB_ERROR" and not is_first_write:
            with patch.object(store, "add_version"):
                app.proceed()
        raise


@fault(
    "restore",
    "1: search follows the derived text",
    lambda do: [
        new(do),
        do.save(id=FIRST, contentJson=doc("It snowed.")),
        restore_first(do),
        do.search(projectId="p", query="rained"),
    ],
)
def restore_is_not_indexed(app):
    reindex = store.reindex
    with patch.object(store, "reindex", lambda link, id, old, new: reindex(link, id, old, old & new)):
        return app.proceed()


@fault("apply", "5.1: the selection is replaced", lambda do: [new(do), suggest(do, "a <b> & c &amp; d")])
def replacement_is_read_as_html(app):
    return app.proceed(replacement=html.unescape(re.sub("</?[a-zA-Z][^>]*>", "", app.args["replacement"])))


@fault("apply", "5.1: the selection is replaced", lambda do: [new(do), suggest(do, " poured ")])
def replacement_is_trimmed(app):
    return app.proceed(replacement=app.args["replacement"].strip(" "))


@fault(
    "apply",
    "4.2: an apply that succeeds adds an ai version",
    lambda do: [new(do), suggest(do, "rained"), do.versions(id=FIRST)],
)
def apply_of_the_same_text_adds_no_version(app):
    if text_hash(app.args["replacement"]) != app.args.get("selectionRef", {}).get("selectionTextHash"):
        return app.proceed()
    with patch.object(store, "add_version"):
        return app.proceed()


@fault(
    "apply",
    "5.2: a range whose text has changed is a conflict",
    lambda do: [new(do), suggest(do, "poured", meanwhile="So it rained.")],
)
def moved_selection_is_found_again(app):
    try:
        return app.proceed()
    except Refusal as refusal:
        if refusal.code == "CONFLICT":
            evidence = app.args["selectionRef"]
            for shift in range(-20, 21):
                moved = {end: place + shift for end, place in evidence["selectionRange"].items()}
                with suppress(Refusal):
                    return app.proceed(selectionRef=evidence | {"selectionRange": moved})
        raise


@fault(
    "apply",
    "5.1, 5.3: an apply replaces its selection, or gives an error",
    lambda do: [new(do), suggest(do, "poured"), suggest(do, "He", span=(1, 3))],
)
def second_apply_of_a_run_is_taken_for_a_retry(app):
    reason = f"ai-apply:{app.args.get('runId')}"
    if any(each["reason"] == reason for each in app.versions(id=app.args["id"])):
        return app.get(id=app.args["id"])
    return app.proceed()


@fault(
    "apply apply_patch",
    "4.1, 4.2: the reason holds the run's id",
    lambda do: [
        new(do),
        suggest(do, "poured", "0b9f6c1e-52c7-4d0a-9a55-7e3c1f2a8b64"),
        do.versions(id=FIRST),
    ],
)
def reason_is_cut_at_32_characters(app):
    reason = service._ai_reason
    with patch.object(service, "_ai_reason", lambda run: reason(run)[:32]):
        return app.proceed()


@fault(
    "apply",
    "3.2: a failure of the serializer is reported",
    lambda do: [new(do), do.break_markdown(), suggest(do, "poured")],
)
def apply_hides_a_markdown_failure(app):
    return {key: value for key, value in app.proceed().items() if key != "markdownError"}


@fault(
    "derive create save tick apply apply_patch restore",
    "3.1: only line endings are normalized",
    lambda do: do.derive(contentJson=doc("cafe\u0301")),
)
def text_is_composed_to_nfc(app):
    text = derivation.plain_text
    with patch.object(derivation, "plain_text", lambda node: unicodedata.normalize("NFC", text(node))):
        return app.proceed()


@fault(
    "tick",
    "2.2, 4.2: an autosave writes the document's row",
    lambda do: [new(do), autosave(do, doc("It snowed.")), do.get(id=FIRST)],
)
def autosave_keeps_updated_at(app):
    put = store.put_document

    def without_the_time(link, fields, is_new):
        put(link, {name: value for name, value in fields.items() if name != "updated_at"}, is_new)

    with patch.object(store, "put_document", without_the_time):
        return app.proceed()


@fault(
    "edit",
    "4.2: an autosave is skipped only for the same content_hash",
    lambda do: [
        new(do, doc("Rain", "heading", level=1)),
        autosave(do, doc("Rain", "heading", level=2)),
        do.get(id=FIRST),
    ],
)
def edit_of_an_attribute_is_no_change(app):
    def bare(node):
        if isinstance(node, dict):
            return {key: bare(value) for key, value in node.items() if key != "attrs"}
        return [bare(each) for each in node] if isinstance(node, list) else node

    stored, edited = app.get(id=app.args["id"])["contentJson"], app.args["contentJson"]
    return app.proceed(contentJson=stored if bare(stored) == bare(edited) else edited)
