"""JSON Schemas as a fast path: a record that a schema accepts needs no closer look."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import compress, count
from operator import not_
from typing import Any

from driftgate.catalog import Contract
from driftgate.errors import GateError
from driftgate.fields.model import Field
from driftgate.fields.record_schema import clean_schema, field_schema
from driftgate.textfiles import read_text

# Before a table's name, this stands for the schema of the records that obey its declaration.
TABLE_SCHEME = "table:"
# What the validator puts before a relative `$ref`.
_FOLDER_ADDRESS = "json-schema:///"
# Gives the offsets of the records that need a closer look.
Sieve = Callable[[Sequence[Any]], Sequence[int]]
Test = Callable[[Any], bool]


def sieve(contract: Contract, schema_name: str | None) -> Sieve:
    """The name is that of a file in the contract's `schemas` folder, or `table:NAME`."""
    if schema_name is None:
        return lambda records: range(len(records))
    return _rejecting(contract, schema_name)


def clearance(field: Field) -> Test:
    """Whether a value certainly obeys the field's rules. The schema is compiled when it is first needed."""

    compiled = cache(lambda: _validator(field_schema(field)))

    def is_clear(value: Any) -> bool:
        try:
            return compiled()(value)
        except ValueError:
            return False

    return is_clear


def _schema(contract: Contract, name: str) -> Any:
    """A schema may refer to either kind of name with `$ref`."""
    if name.startswith(TABLE_SCHEME):
        return clean_schema(contract.tables[name.removeprefix(TABLE_SCHEME)])
    return json.loads(read_text(contract.folder / "schemas" / name.removeprefix(_FOLDER_ADDRESS)))


def _validator(schema: Any, **options: Any) -> Test:
    import jsonschema_rs

    try:
        return jsonschema_rs.validator_for(
            schema, pattern_options=jsonschema_rs.RegexOptions(), **options
        ).is_valid
    except ValueError:  # That engine is quicker, but has no lookaround.
        return jsonschema_rs.validator_for(schema, **options).is_valid


@cache
def _compiled(text: str, contract: Contract) -> Test:
    return _validator(json.loads(text), retriever=partial(_schema, contract))


def _rejecting(contract: Contract, name: str) -> Sieve:
    try:
        is_valid = _compiled(json.dumps(_schema(contract, name)), contract)
        are_valid = _compiled(json.dumps({"items": {"$ref": name}}), contract)
    except ValueError as error:
        cause = f"{contract.folder / 'schemas' / name}: {str(error).splitlines()[0]}"
        raise GateError(cause, "mend that JSON Schema") from error

    def rejected(records: Sequence[Any]) -> list[int]:
        with suppress(ValueError):
            # One call is quicker than many, and it stops at the first record that it rejects.
            return [] if are_valid(records) else list(compress(count(), map(not_, map(is_valid, records))))
        offsets = []
        for offset, record in enumerate(records):
            try:
                if not is_valid(record):
                    offsets.append(offset)
            except ValueError:  # It holds something that JSON cannot, such as a database's bytes.
                offsets.append(offset)
        return offsets

    return rejected
