"""Lists and objects that were stored as JSON text."""

from typing import Any

from driftgate.stores.limits import is_too_deep
from driftgate.values import decode


def unwrapped(value: Any) -> Any:
    """What JSON text holds, however often it was serialized. Anything else is returned as it is."""
    while isinstance(value, str) and (value.lstrip().startswith(("[", "{", '"')) or value == "null"):
        try:
            inner = decode(value.encode("utf-8", "surrogatepass"))
        except (ValueError, RecursionError):
            break
        if is_too_deep([inner]):
            break
        value = inner
    return value
