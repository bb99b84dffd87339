"""JSON Schemas as a fast path: a record that a schema accepts needs no closer look."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import compress, count
from operator import not_
from typing import Any

from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.textfiles import read_text

# Gives the offsets of the records that need a closer look.
Sieve = Callable[[Sequence[Any]], Sequence[int]]


@cache
def sieve(contract: Contract, schema_name: str | None) -> Sieve:
    if schema_name is None:
        return lambda records: range(len(records))
    import jsonschema_rs

    path = contract.folder / "schemas" / schema_name
    try:
        is_valid = jsonschema_rs.validator_for(json.loads(read_text(path))).is_valid
    except ValueError as error:
        raise GateError(f"{path}: {str(error).splitlines()[0]}", "mend that JSON Schema") from error

    def rejected(records: Sequence[Any]) -> list[int]:
        with suppress(ValueError):
            return list(compress(count(), map(not_, map(is_valid, records))))
        offsets = []
        for offset, record in enumerate(records):
            try:
                if not is_valid(record):
                    offsets.append(offset)
            except ValueError:  # It holds something that JSON cannot, such as a database's bytes.
                offsets.append(offset)
        return offsets

    return rejected
