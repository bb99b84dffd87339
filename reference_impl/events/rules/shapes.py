"""Typed records, checked on the way in. Attributes are snake_case, and wire names the contract's."""

from typing import Annotated, Any, TypeVar

import msgspec

from reference_impl.errors import Refusal

Fraction = Annotated[float, msgspec.Meta(ge=0, le=1)]
Shaped = TypeVar("Shaped", bound="Shape")


class Shape(msgspec.Struct, rename="camel", omit_defaults=True, forbid_unknown_fields=True):
    @classmethod
    def read(cls: type[Shaped], fields: object) -> Shaped:
        try:
            return msgspec.convert(fields, cls)
        except (msgspec.ValidationError, UnicodeError) as error:
            raise Refusal("INVALID_FIELD", f"this is not a valid {cls.__name__.lower()}: {error}") from error

    def wire(self) -> dict[str, Any]:
        """The record as JSON values. An unset field is an absent key."""
        fields: dict[str, Any] = msgspec.to_builtins(self)
        return fields
