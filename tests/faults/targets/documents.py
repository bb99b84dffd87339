import json
from contextlib import suppress
from hashlib import sha256

from reference_impl import Refusal
from tests.faults.planting import fault


def paragraphs(text):
    lines = [[{"type": "text", "text": line}] if line else [] for line in text.split("\n")]
    return {"type": "doc", "content": [{"type": "paragraph", "content": line} for line in lines]}


def current(call, args):
    return call({"id": args["id"]}, "documents.get")


def with_text(call, args, bend):
    derived = call(args)
    return derived | {"text": bend(derived["text"])}


@fault("documents.json-is-truth", "documents.save")
def rebuilds_the_json_from_its_text(call, args):
    return call(args | {"contentJson": paragraphs(call(args)["contentText"])})


@fault("documents.derived-text", "documents.derive")
def trims_the_text(call, args):
    return with_text(call, args, str.strip)


@fault("documents.derived-text", "documents.derive")
def swallows_empty_paragraphs(call, args):
    return with_text(call, args, lambda text: text.replace("\n\n", "\n"))


@fault("documents.derived-text", "documents.derive")
def cuts_long_text_short(call, args):
    return with_text(call, args, lambda text: text[:65535])


@fault("documents.derived-text", "documents.derive")
def knows_only_tiptaps_hard_break(call, args):
    return call(json.loads(json.dumps(args).replace("hard_break", "unknown")))


@fault("documents.markdown-deterministic", "documents.derive")
def numbers_lists_across_calls(call, args):
    call.memory["calls"] = call.memory.get("calls", 0) + 1
    derived = call(args)
    return derived | {"markdown": derived["markdown"].replace("1.", f"{call.memory['calls']}.")}


@fault("documents.markdown-failure-reported", "documents.create")
def hides_the_serializers_failure(call, args):
    return {name: value for name, value in call(args).items() if name != "markdownError"}


@fault("documents.markdown-fallback", "documents.save")
def gives_up_without_markdown(call, args):
    if error := (saved := call(args)).get("markdownError"):
        raise Refusal(**error)
    return saved


@fault("documents.derived-fresh", "documents.get")
def keeps_the_first_text(call, args):
    first = call(args, "documents.versions")[-1]
    return call(args) | {
        "contentText": call(args | {"versionId": first["id"]}, "documents.version")["contentText"]
    }


@fault("documents.content-hash", "documents.create")
def hashes_another_serialization(call, args):
    return call(args) | {"contentHash": sha256(json.dumps(args["contentJson"]).encode()).hexdigest()}


@fault("documents.record-shape", "documents.save")
def counts_seconds(call, args):
    saved = call(args)
    return saved | {"updatedAt": saved["updatedAt"] // 1000}


@fault("documents.record-shape", "documents.version")
def leaves_out_a_versions_time(call, args):
    return {name: value for name, value in call(args).items() if name != "createdAt"}


@fault("documents.search-matching", "documents.search")
def divides_words_at_spaces_only(call, args):
    return [
        hit for hit in call(args) if set(args["query"].lower().split()) <= set(hit["snippet"].lower().split())
    ]


@fault("documents.error-codes", "documents.get")
@fault("documents.error-envelope", "documents.apply")
def refuses_without_a_message(call, args):
    try:
        return call(args)
    except Refusal as refusal:
        raise Refusal(refusal.code, "") from None


@fault("documents.write-has-version", "documents.versions")
def has_no_version_of_the_creation(call, args):
    return call(args)[:-1]


@fault("documents.atomic-write", "documents.apply")
def keeps_the_content_when_a_write_fails(call, args):
    try:
        return call(args)
    except Refusal:
        call(args)
        raise


@fault("documents.version-actor", "documents.versions")
def forgets_the_run(call, args):
    return [version | {"reason": version["reason"].partition(":")[0]} for version in call(args)]


@fault("documents.version-diff", "documents.version")
def leaves_removals_out_of_the_diff(call, args):
    version = call(args)
    return version | {"diffText": version["diffText"].replace("\n-Start\n", "\n Start\n")}


@fault("documents.autosave-debounced", "documents.edit")
def saves_each_keystroke(call, args):
    call(args, "documents.save")


@fault("documents.autosave-deduplicated", "documents.edit")
def skips_any_content_in_the_history(call, args):
    history = call({"id": args["id"]}, "documents.versions")
    known = [call({"id": args["id"], "versionId": each["id"]}, "documents.version") for each in history]
    if all(version["contentJson"] != args["contentJson"] for version in known):
        call(args)


@fault("documents.manual-save-consistent", "documents.save")
def skips_every_third_save(call, args):
    call.memory["saves"] = call.memory.get("saves", 0) + 1
    return call(args) if call.memory["saves"] % 3 else current(call, args)


@fault("documents.restore", "documents.restore")
def only_shows_the_old_version(call, args):
    return call(args, "documents.version")


@fault("documents.selection-text", "documents.select")
def counts_code_points(call, args):
    selected = args["selectionRange"]
    return call(args) | {
        "text": current(call, args)["contentText"][selected["from"] - 1 : selected["to"] - 1]
    }


@fault("documents.apply-selection", "documents.apply")
def replaces_the_first_equal_text(call, args):
    selected = call(
        {"id": args["id"], "selectionRange": args["selectionRef"]["selectionRange"]}, "documents.select"
    )
    text = current(call, args)["contentText"].replace(selected["text"], args["replacement"], 1)
    return call(args) | {"contentText": text}


@fault("documents.json-is-truth", "documents.apply_patch")
def flattens_the_document(call, args):
    patched = call(args)
    return patched | {"contentJson": paragraphs(patched["contentText"])}


@fault("documents.stale-evidence", "documents.apply_patch")
def ignores_the_base_hash(call, args):
    return call(args | {"baseHash": current(call, args)["contentHash"]})


@fault("documents.stale-evidence", "documents.apply")
def ignores_the_selections_hash(call, args):
    selected = call(
        {"id": args["id"], "selectionRange": args["selectionRef"]["selectionRange"]}, "documents.select"
    )
    return call(args | {"selectionRef": selected["selectionRef"]})


@fault("documents.failed-apply-changes-nothing", "documents.apply")
def adds_a_version_before_it_checks(call, args):
    call({"id": args["id"], "contentJson": current(call, args)["contentJson"]}, "documents.save")
    return call(args)


@fault("documents.autosave-debounced", "documents.edit")
def autosaves_only_other_text(call, args):
    if (
        call({"contentJson": args["contentJson"]}, "documents.derive")["text"]
        != current(call, args)["contentText"]
    ):
        call(args)


@fault("documents.write-has-version", "documents.apply")
def skips_a_suggestion_that_changes_nothing(call, args):
    is_same = sha256(args["replacement"].encode()).hexdigest() == args["selectionRef"]["selectionTextHash"]
    return current(call, args) if is_same else call(args)


@fault("documents.markdown-failure-reported", "documents.tick")
def only_logs_an_autosaves_failure(call, args):
    with suppress(Refusal):
        call(args)


fault("documents.autosave-is-patient", "documents.tick")(only_logs_an_autosaves_failure)


@fault("documents.search", "documents.search")
def searches_the_first_version(call, args):
    return [hit for hit in call(args) if len(call({"id": hit["id"]}, "documents.versions")) == 1]


@fault("documents.history-explains", "documents.versions")
def gives_no_reason_for_a_save(call, args):
    return [each if each["actor"] == "ai" else each | {"reason": None} for each in call(args)]


@fault("documents.refuses-bad-input", "documents.select")
def turns_a_range_around(call, args):
    start, end = sorted(args["selectionRange"].values())
    return call(args | {"selectionRange": {"from": start, "to": end}})


@fault("documents.apply-patch", "documents.apply_patch")
def applies_the_first_hunk(call, args):
    return call(args | {"patch": "@@ -".join(args["patch"].split("@@ -")[:2])})


@fault("documents.patch-accepted", "documents.apply_patch")
def knows_no_git_header(call, args):
    return call(args | {"patch": ""} if args["patch"].startswith("diff") else args)


@fault("documents.edits-keep-structure", "documents.apply_patch")
def removes_the_last_of_equal_lines(call, args):
    return call(args | {"patch": args["patch"].replace("\n-\n \n", "\n \n-\n")})


@fault("documents.markdown-shows-formatting", "documents.derive")
def gives_the_text_as_markdown(call, args):
    derived = call(args)
    return derived | {"markdown": derived["text"]}
