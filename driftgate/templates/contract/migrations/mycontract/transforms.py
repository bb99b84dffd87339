from driftgate.migrate import Draft, Migration, Options, Transform

CLAUSE = "mycontract.no-old-name"


def move_old_name(draft: Draft, options: Options) -> None:
    if "oldName" not in draft.record:
        return
    old_name = draft.record["oldName"]
    if draft.record.get("name", old_name) != old_name:
        draft.leave(CLAUSE, "it differs from name, so a person must choose", "oldName", old_name)
        return
    draft.set(CLAUSE, "name", old_name)
    draft.unset(CLAUSE, "oldName")


MIGRATION = Migration(transforms=[Transform("mycontract", move_old_name)], clauses=[CLAUSE])
