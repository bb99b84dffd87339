from collections.abc import Iterator

from driftgate.audit import Problem, Record, record_check


@record_check("mycontract", clauses=["mycontract.no-old-name"])
def no_old_name(record: Record) -> Iterator[Problem]:
    if "oldName" in record:
        yield Problem("mycontract.no-old-name", "this field is retired", "oldName", record["oldName"])
