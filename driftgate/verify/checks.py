"""What cases, properties and state machines have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from driftgate.verify.matchers import Mismatch
from driftgate.verify.targets.connection import Connection


class Effort(NamedTuple):
    seed: int = 0
    # Multiplies the number of generated examples.
    depth: int = 1


@dataclass(frozen=True)
class Failure:
    mismatch: Mismatch
    calls: dict[str, str]


@dataclass(frozen=True)
class Check(ABC):
    # Slash-separated, so that its beginning selects a group.
    id: str
    # A failure counts against the first, unless it names another of them.
    clauses: tuple[str, ...]
    operations: frozenset[str]
    description: str
    path: Path
    line: int

    def missing(self, connection: Connection) -> set[str]:
        """What the target lacks for this check to run."""
        lacking = {op for op in self.operations if not connection.offers(op)}
        return lacking or (set() if connection.resets else {"reset"})

    @abstractmethod
    def run(self, connection: Connection, effort: Effort) -> Failure | None: ...
