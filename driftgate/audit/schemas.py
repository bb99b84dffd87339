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


def sieve(contract: Contract, schema_name: str | None) -> Sieve:
    """The name is that of a file in the contract's `schemas` folder, or `table:NAME`."""
    if schema_name is None:
        return lambda records: range(len(records))
    return _rejecting(contract, schema_name)


def clearance(field: Field) -> Callable[[Any], bool]:
    """Whether a value certainly obeys the field's rules. The schema is compiled when it is first needed."""

    @cache
    def compiled() -> Callable[[Any], bool]:
        import jsonschema_rs

        return jsonschema_rs.validator_for(field_schema(field)).is_valid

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


@cache
def _compiled(text: str, contract: Contract) -> Callable[[Any], bool]:
    import jsonschema_rs

    return jsonschema_rs.validator_for(json.loads(text), retriever=partial(_schema, contract)).is_valid


def _rejecting(contract: Contract, name: str) -> Sieve:
    try:
        is_valid = _compiled(json.dumps(_schema(contract, name)), contract)
    except ValueError as error:
        cause = f"{contract.folder / 'schemas' / name}: {str(error).splitlines()[0]}"
        raise GateError(cause, "mend that JSON Schema") from error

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
