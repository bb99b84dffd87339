from driftgate.audit import Problem, record_check


@record_check("sales.order_lines", clauses=["shop.total-matches"])
def total_matches(line):
    if line.get("total") != line["price"] * line["count"]:
        yield Problem(
            "shop.total-matches", "this is not the price times the count", "total", line.get("total")
        )
