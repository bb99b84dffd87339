from contextlib import suppress

from reference_impl import Refusal
from tests.faults.planting import fault


def with_signal(args, **fields):
    return {"signal": args["signal"] | fields}


def without(record, *names):
    return {name: value for name, value in record.items() if name not in names}


@fault("events.signal-shape", "events.create_signal")
def knows_no_objection(call, args):
    if args["signal"]["type"] == "objection":
        raise Refusal("INVALID_FIELD", "unknown type")
    return call(args)


@fault("events.signal-id-form", "events.create_signal")
def drops_the_prefix(call, args):
    signal = call(args)
    return signal | {"id": signal["id"].removeprefix("signal_")}


@fault("events.signal-bounds", "events.create_signal")
def trims_the_content(call, args):
    return call(with_signal(args, content=args["signal"]["content"].strip()))


@fault("events.signal-confidence", "events.create_signal")
def drops_a_confidence_of_zero(call, args):
    return call(with_signal(args, confidence=args["signal"].get("confidence") or None))


@fault("events.refuses-bad-requests", "events.update_signal")
def ignores_a_forbidden_transition(call, args):
    try:
        return call(args)
    except Refusal:
        return call({"id": args["id"]}, "events.get_signal")


@fault("events.signal-repeats", "events.create_signal")
def ignores_the_place(call, args):
    return call({"signal": without(args["signal"], "slateNodePath", "textRange")})


@fault("events.signal-text-change", "events.classify_text_change")
def counts_utf16_units(call, args):
    def units(text):
        data = text.encode("utf-16-le")
        return "".join(chr(int.from_bytes(data[at : at + 2], "little")) for at in range(0, len(data), 2))

    return call({name: units(text) for name, text in args.items()})


@fault("events.signal-paths-follow", "events.signal_node_inserted")
def leaves_the_paths(call, args):
    return None


@fault("events.signal-expiry", "events.sweep_signals")
def purges_at_once(call, args):
    swept = call(args)
    for signal in call({"status": "expired"}, "events.list_signals"):
        call({"id": signal["id"]}, "events.delete_signal")
    return swept


@fault("events.signal-bounds", "events.list_signals")
def leaves_out_the_end(call, args):
    return [signal for signal in call(args) if signal["timestamp"] != args.get("endTime")]


@fault("events.bounded-behavior-meta", "events.create_signal")
def keeps_keystrokes(call, args):
    meta = args["signal"].get("behaviorMeta", {})
    return call(with_signal(args, behaviorMeta=without(meta, "keystrokes"))) | {"behaviorMeta": meta}


@fault("events.signal-index", "events.signal_index")
def never_lowers_a_count(call, args):
    call.memory[args["eventId"]] = call(args) or call.memory.get(args["eventId"])
    return call.memory[args["eventId"]]


@fault("events.derived-equals-rebuild", "events.signal_index")
def counts_questions_as_highlights(call, args):
    row = call(args)
    return row and row | {"highlightCount": row["highlightCount"] + row["questionCount"]}


@fault("events.signal-export", "events.export_with_signals")
def exports_no_expired_signal(call, args):
    export = call(args)
    return export | {"signals": [signal for signal in export["signals"] if signal["status"] != "expired"]}


@fault("events.format-is-not-signal", "events.suggest_signals")
def confirms_its_own_suggestions(call, args):
    confirmed = {"status": "confirmed"}
    return [call({"id": each["id"], "changes": confirmed}, "events.update_signal") for each in call(args)]


@fault("events.signal-has-event", "events.create_signal")
def invents_the_event(call, args):
    try:
        return call(args)
    except Refusal:
        call({"event": {"id": args["signal"]["eventId"]}}, "events.create")
        return call(args)


@fault("events.refuses-bad-requests", "events.put_embedding")
def takes_a_vector_of_old_text(call, args):
    return call(without(args, "text"))


@fault("events.embedding-shape", "events.search_similar")
def pads_a_short_query(call, args):
    return call(args | {"query": [*args["query"], 0][:2]})


@fault("events.embedding-versions", "events.generate_embeddings")
def replaces_the_old_version(call, args):
    return call(args | {"keepOldVersion": False})


@fault("events.embedding-migration", "events.migrate_embeddings")
def always_deletes_the_old_version(call, args):
    return call(args | {"deleteOld": True})


@fault("events.search-ranking", "events.search_similar")
def reads_a_top_k_of_zero_as_unset(call, args):
    return call(args | {"topK": args.get("topK") or 10})


@fault("events.search-ranking", "events.search_similar")
def cuts_before_weighting(call, args):
    nearest = sorted(call(without(args, "topK")), key=lambda match: -match["similarity"])[: args.get("topK")]
    return sorted(nearest, key=lambda match: -match["score"])


@fault("events.manner-writers", "events.judge_manner_application")
def lets_anyone_judge(call, args):
    return call(without(args, "writer"))


@fault("events.manner-bookkeeping", "events.create_manner")
def tells_patterns_apart_by_name(call, args):
    pattern = args["pattern"]
    return call(args | {"pattern": pattern | {"triggerPattern": pattern["name"]}})


@fault("events.manner-weight", "events.judge_manner_application")
def ignores_a_rejection(call, args):
    return call(args) if args["feedback"] == "accept" else None


@fault("events.manner-implicit-feedback", "events.apply_manner")
def forgets_what_it_was_applied_to(call, args):
    return call(args | {"appliedTo": "unknown"})


@fault("events.manner-limits", "events.clean_up_manners")
def keeps_doubtful_manners(call, args):
    return call(args | {"minConfidence": 0})


@fault("events.manner-mining", "events.mine_manners")
def never_rests(call, args):
    return call(args | {"manual": True})


@fault("events.manner-bookkeeping", "events.rebuild_manners")
def replays_no_feedback(call, args):
    return [manner | {"decisionWeight": 0.5} for manner in call(args)]


@fault("events.summary-schedule", "events.summaries_due")
def names_a_week_by_the_year_of_its_sunday(call, args):
    return [
        due | {"id": f"weekly_{due['dueAt'][:4]}{due['id'][-4:]}"} if due["scope"] == "weekly" else due
        for due in call(args)
    ]


@fault("events.summary-periods", "events.summary_parts")
def drops_the_loose_days_of_a_month(call, args):
    return [part for part in call(args) if args["scope"] != "monthly" or part.startswith("weekly")]


@fault("events.summary-sources", "events.run_summaries")
def reports_every_summary_on_each_run(call, args):
    call(args)
    return call({}, "events.list_summaries")


@fault("events.chat-summary", "events.summarize_chat")
def always_takes_the_session(call, args):
    return call(args | {"scope": "session"}) | {"scope": args["scope"]}


@fault("events.signal-content", "events.create_signal")
def cuts_the_content_short(call, args):
    return call(with_signal(args, content=args["signal"]["content"][:200]))


@fault("events.signal-status", "events.update_signal")
def takes_any_status(call, args):
    with suppress(Refusal):
        return call(args)
    return call({"id": args["id"]}, "events.get_signal") | args["changes"]


@fault("events.signal-review", "events.update_signal")
def takes_every_review_for_the_users(call, args):
    return call(args | {"changes": without(args["changes"], "reviewedBy")})


@fault("events.signal-deduplication", "events.create_signal")
def stores_every_click(call, args):
    call.memory["clicks"] = clicks = call.memory.get("clicks", 0) + 1
    return call(with_signal(args, slateNodePath=[clicks]))


@fault("events.signal-follows-node", "events.signal_node_removed")
def removes_only_the_first_child(call, args):
    return call(args | {"path": [*args["path"], 0]})


@fault("events.signal-queries", "events.list_signals")
def ignores_the_types_within_a_range(call, args):
    return call(without(args, "types") if "startTime" in args else args)


@fault("events.format-scan", "events.suggest_signals")
def finds_nothing(call, args):
    return []


@fault("events.embedding-life-cycle", "events.list_embeddings")
def never_goes_stale(call, args):
    return [row | {"status": row["status"].replace("stale", "valid")} for row in call(args)]


@fault("events.embedding-search", "events.search_similar")
def ignores_the_minimum(call, args):
    return call(without(args, "minSimilarity"))


@fault("events.embedding-jobs", "events.rebuild_embeddings")
def rebuilds_nothing(call, args):
    return None


@fault("events.weighted-event-search", "events.search_similar")
def boosts_the_assistant(call, args):
    return call(args | {"weights": {"assistant": 2}})


@fault("events.manner-shape", "events.list_manners")
def ignores_the_status_beside_a_category(call, args):
    return call(without(args, "status") if "category" in args else args)


@fault("events.manner-rebuild", "events.rebuild_manners")
def rebuilds_another_user_too(call, args):
    call(args | {"userId": "u2"})
    return call(args)


@fault("events.summary-roll-up", "events.summary_parts")
def leaves_out_the_last_part(call, args):
    return call(args)[:-1]
