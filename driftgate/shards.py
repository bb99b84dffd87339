"""Splits work across the jobs of a CI matrix, and across the cores of one machine."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

from driftgate.errors import GateError

Item = TypeVar("Item")


@dataclass(frozen=True)
class Shard:
    index: int = 1
    count: int = 1

    @classmethod
    def parse(cls, text: str | None) -> Self:
        if text is None:
            return cls()
        parts = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text.strip())
        if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
            raise GateError(f"--shard {text} is not I/N with I from 1 to N", "write it like --shard 2/4")
        return cls(int(parts[1]), int(parts[2]))

    def take(self, items: Sequence[Item]) -> Sequence[Item]:
        """This job's share. Every job must list the items in the same order."""
        return items[self.index - 1 :: self.count]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
