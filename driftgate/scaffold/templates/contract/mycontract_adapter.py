"""Binds your implementation to the contract. Replace the body with a call into your own code."""

from typing import Any


def normalize(args: dict[str, Any]) -> dict[str, Any]:
    record = dict(args["record"])
    if "oldName" in record:
        record.setdefault("name", record.pop("oldName"))
    return record


operations = {"mycontract.normalize": normalize}
