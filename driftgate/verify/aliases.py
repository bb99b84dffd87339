"""Lets a check keep the ids that it proposed, when the target chooses its own."""

import json
import re
from collections.abc import Callable, Sequence
from fnmatch import translate
from typing import Any

from driftgate.verify.conventions import Ids

# A text of this length is no word or number that equals an id by chance.
_DISTINCTIVE_LENGTH = 12


class Aliases:
    """Swaps each proposed id for the target's in requests, and back in results."""

    def __init__(self, ids: Ids) -> None:
        self._ids = ids
        self._chosen: dict[Any, Any] = {}
        self._proposed: dict[Any, Any] = {}

    def learn(self, op: str, args: Any, result: Any) -> None:
        if creation := self._ids.created_by.get(op):
            returned = _at(result, creation.returned.split("."))
            for proposed, chosen in zip(self._proposals(op, args), returned, strict=False):
                if _is_id(proposed) and _is_id(chosen) and proposed != chosen:
                    self._chosen[proposed], self._proposed[chosen] = chosen, proposed

    def proposes_again(self, op: str, args: Any) -> bool:
        """Whether the call reuses an id, which means nothing to a target that ignored it the first time."""
        return bool(self._chosen) and any(
            _is_id(proposed) and proposed in self._chosen for proposed in self._proposals(op, args)
        )

    def in_request(self, args: Any) -> Any:
        return self._swapped(args, self._chosen, lambda _: False) if self._chosen else args

    def in_result(self, result: Any) -> Any:
        def is_distinctive(value: Any) -> bool:
            return isinstance(value, str) and len(value) >= _DISTINCTIVE_LENGTH

        return self._swapped(result, self._proposed, is_distinctive) if self._proposed else result

    def _proposals(self, op: str, args: Any) -> list[Any]:
        creation = self._ids.created_by.get(op)
        return _at(args, creation.proposed.split(".")) if creation else []

    def _swapped(self, whole: Any, others: dict[Any, Any], anywhere: Callable[[Any], bool]) -> Any:
        holds_ids = re.compile("|".join(map(translate, self._ids.keys))).fullmatch

        def swap(value: Any, key: str) -> Any:
            if isinstance(value, dict):
                return {swap(name, ""): swap(item, str(name)) for name, item in value.items()}
            if isinstance(value, list | tuple):
                return [swap(item, key) for item in value]
            if _is_id(value) and value in others and ((key and holds_ids(key)) or anywhere(value)):
                return others[value]
            if (inner := _structure_in(value)) and (changed := swap(inner, key)) != inner:
                return json.dumps(changed, ensure_ascii=False, separators=(",", ":"))
            return value

        return swap(whole, "")


def _is_id(value: Any) -> bool:
    return type(value) in (str, int) and value != ""


def _structure_in(value: Any) -> Any:
    """Rich text is often JSON in a string, and may mention an id."""
    try:
        return json.loads(value) if isinstance(value, str) and value.startswith(("[", "{")) else None
    except (ValueError, RecursionError):
        return None


def _at(value: Any, path: Sequence[str]) -> list[Any]:
    if not path or not path[0]:
        return [value]
    if path[0] == "*":
        return [found for item in value for found in _at(item, path[1:])] if isinstance(value, list) else []
    return _at(value.get(path[0]) if isinstance(value, dict) else None, path[1:])
