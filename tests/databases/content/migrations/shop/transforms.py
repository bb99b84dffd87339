from driftgate.migrate import Migration, Transform

CLAUSE = "shop.total-matches"


def mend_line(draft, options):
    line = draft.record
    total = line["price"] * line["count"]
    if line.get("total") != total:
        draft.set(CLAUSE, "total", total + ("miscount" in options.chosen))
        draft.unset(CLAUSE, "legacyTotal")
        receipt = {"id": draft.key, "total": total, "isFree": not total, "detail": {"count": line["count"]}}
        draft.add(CLAUSE, "sales.receipts", receipt)
        if "remove" in options.chosen:
            draft.remove(CLAUSE)


def mend_version(draft, options):
    if draft.record == {"key": "schema_version", "value": "1"}:
        draft.set("shop.current-version", "value", "2")


MIGRATION = Migration(
    transforms=[Transform("sales.order_lines", mend_line), Transform("settings", mend_version)],
    clauses=[CLAUSE, "shop.current-version"],
    options={"miscount": "compute a wrong total", "remove": "remove the lines"},
)
