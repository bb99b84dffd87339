"""The keys of `tables.yaml`, version 2. The loader and the published JSON Schema both come from these."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

TypeName = Literal["string", "integer", "number", "boolean", "object", "array"]
TimeName = Literal["local", "utc", "offset", "iso", "sql", "sql-offset", "date", "epoch-ms", "epoch-s"]
Emptiness = Literal["value", "unset", "forbidden"]
Kind = Literal[
    "required",
    "retired",
    "empty",
    "empty_list",
    "type",
    "map",
    "enum",
    "time",
    "pattern",
    "minimum",
    "maximum",
    "unique",
    "references",
    "acyclic",
    "owner",
    "immutable",
    "key",
    "closed",
    "exists",
]
Scalar = str | int | float | bool
Name = Annotated[str, Meta(min_length=1)]
Names = Annotated[tuple[Name, ...], Meta(min_length=1)]
# In place of a clause's id: the rule is stated, and not checked.
OFF = "off"
# Keys that begin with this are the contract's own, and the engine passes over them.
EXTENSION = "x-"


def _doc(text: str) -> Meta:
    return Meta(description=text)


Clauses = Annotated[
    Name | dict[Kind, Name] | None,
    _doc("The clause of these rules: one id, or an id for each kind of rule. `off` leaves a rule unchecked."),
]
Empty = Annotated[
    Emptiness | None,
    _doc("Whether empty text is a value, counts as unset, or is forbidden along with null and []."),
]


class FieldKeys(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The rules of one field."""

    description: Annotated[str | None, _doc("What the field means.")] = None
    type: Annotated[TypeName | tuple[TypeName, ...], _doc("The value's JSON type, or a list of them.")] = ()
    required: Annotated[bool | None, _doc("The field is neither absent nor null.")] = None
    pattern: Annotated[str | None, _doc("A Python regular expression that the whole value matches.")] = None
    expected: Annotated[str | None, _doc("What messages call a match of the pattern: `a UUID`.")] = None
    minimum: Annotated[int | float | None, _doc("The lowest number allowed.")] = None
    maximum: Annotated[int | float | None, _doc("The highest number allowed.")] = None
    enum: Annotated[tuple[Scalar, ...], Meta(min_length=1), _doc("The values allowed.")] = ()
    map: Annotated[dict[str, Scalar], _doc("Old values, each with the value that replaces it.")] = {}
    time: Annotated[TimeName | None, _doc("The form of the time that the field holds.")] = None
    retired: Annotated[bool | Name, _doc("The field holds no value. Text says what replaced it.")] = False
    moved_to: Annotated[Name | None, _doc("The field to which `migrate` moves a retired value.")] = None
    unique: Annotated[bool, _doc("No two records have the same value.")] = False
    references: Annotated[Name | None, _doc("The table whose key the field holds.")] = None
    tombstone: Annotated[
        Name | None, _doc("The field that marks a referenced record as deleted, and so as no valid target.")
    ] = None
    acyclic: Annotated[bool, _doc("Following the reference never leads back to the record.")] = False
    owner: Annotated[Name | None, _doc("The part of the code that alone writes the field.")] = None
    immutable: Annotated[bool, _doc("No update writes the field.")] = False
    empty: Empty = None
    nullable: Annotated[bool, _doc("Null is allowed although empty values are forbidden.")] = False
    json_text: Annotated[bool, _doc("The value is JSON text, which a jsonb column holds parsed.")] = False
    plain_text: Annotated[Name | None, _doc("The part of the object that a column of plain text holds.")] = (
        None
    )
    fields: Annotated[dict[str, "FieldKeys | None"], _doc("The fields of an object.")] = {}
    items: Annotated["FieldKeys | None", _doc("The rules of each item of a list.")] = None
    clause: Clauses = None


class TableKeys(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One table, or one list of an export."""

    name: Annotated[Name, _doc("The table's name. Case and punctuation do not count.")]
    description: Annotated[str | None, _doc("What the table holds.")] = None
    key: Annotated[Name | tuple[Name, ...], _doc("The fields that identify a record.")] = ()
    types: Annotated[tuple[Name, ...], _doc("What code calls a record. By default, the table's name.")] = ()
    optional: Annotated[bool, _doc("A store may lack the table.")] = False
    aliases: Annotated[tuple[Name, ...], _doc("Other names of the table.")] = ()
    marks: Annotated[tuple[Names, ...], _doc("Sets of fields that tell the table from any other.")] = ()
    spellings: Annotated[dict[str, Name], _doc("Other stored names, each with its field.")] = {}
    unique: Annotated[tuple[Names, ...], _doc("Sets of fields whose values no two records share.")] = ()
    closed: Annotated[bool, _doc("A record has no field but those that are declared.")] = False
    empty: Empty = None
    fields: Annotated[dict[str, FieldKeys | None], _doc("The rules of each field, by its name.")] = {}
    clause: Clauses = None


class FileKeys(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The tables of a driftgate contract."""

    version: Literal[2]
    tables: Annotated[list[TableKeys], Meta(min_length=1), _doc("The first is the contract's main table.")]
    clause: Clauses = None


def is_stated(value: Any) -> bool:
    """Whether a key's value makes a rule. A limit of 0 does."""
    return bool(value) or type(value) in (int, float)


def json_schema() -> dict[str, Any]:
    """The schema with which an editor checks and completes the file."""
    import msgspec.json

    definitions = msgspec.json.schema(FileKeys)["$defs"]
    for definition in definitions.values():
        del definition["title"]
        definition["patternProperties"] = {f"^{EXTENSION}": {}}
        for key in definition["properties"].values():
            key.pop("default", None)
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "tables.yaml"}
    return {**head, **definitions.pop("FileKeys"), "$defs": definitions}
