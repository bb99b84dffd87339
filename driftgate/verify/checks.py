"""What cases, properties and state machines have in common."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import NamedTuple

from driftgate.verify.conventions import Conventions
from driftgate.verify.matchers import Mismatch
from driftgate.verify.targets.connection import Connection


class Effort(NamedTuple):
    seed: int = 0
    # Multiplies the number of generated examples.
    depth: int = 1


class Refusal(NamedTuple):
    op: str
    code: str
    message: str
    # Whether the call only prepared for the one under test.
    is_set_up: bool


@dataclass(frozen=True)
class Failure:
    mismatch: Mismatch
    calls: dict[str, str]
    # The last call, if the target refused it.
    refusal: Refusal | None = None


@dataclass
class Outcome:
    """What came of running one check."""

    # At most one for each clause.
    failures: dict[str, Failure] = field(default_factory=dict)
    # The operations that the target answered with UNSUPPORTED.
    unsupported: set[str] = field(default_factory=set)
    # Why the check turned out not to apply to this target.
    exemption: str | None = None
    # Whether a failure kept it from going on to its other clauses.
    is_cut_short: bool = False


class Part(NamedTuple):
    """A rule or an invariant that a state machine can do without."""

    clauses: tuple[str, ...]
    operations: frozenset[str]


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
    _: KW_ONLY
    # Operations that it calls only if the target has them.
    optional: frozenset[str] = frozenset()
    # Capabilities or operations without which it does not apply.
    only_with: frozenset[str] = frozenset()
    parts: tuple[Part, ...] = ()
    conventions: Conventions = field(default_factory=Conventions)
    # Clauses whose failure must not end the search for a graver one.
    minor: frozenset[str] = frozenset()

    def missing(self, connection: Connection) -> set[str]:
        """What the target lacks for this check to run."""
        return connection.lacks(self.operations) or (set() if connection.resets else {"reset"})

    def blamed(self, failure: Failure) -> str:
        return failure.mismatch.clause or self.clauses[0]

    @abstractmethod
    def run(self, connection: Connection, effort: Effort) -> Outcome: ...
