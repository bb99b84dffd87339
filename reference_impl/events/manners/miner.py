"""Finds habits in signals."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple, Protocol

from reference_impl.events.manners.model import Pattern
from reference_impl.events.rules.terms import terms
from reference_impl.events.signals.model import BEHAVIORS, Signal

_PARTS_OF_DAY = ("night", "morning", "afternoon", "evening")
_FEWEST_OCCURRENCES = 5
_LONGEST_TERM = 40


class PatternMiner(Protocol):
    def mine(self, signals: Sequence[Signal]) -> Sequence[Pattern]:
        """The habits that these signals show. They come oldest first."""


class _Trait(NamedTuple):
    category: str
    trigger: str
    name: str
    values: Callable[[Signal], Iterable[str]]


def _topics(signal: Signal) -> list[str]:
    return sorted({term for term in terms(signal.content) if 1 < len(term) <= _LONGEST_TERM})


_TRAITS = (
    _Trait("search_pattern", "term", "Keeps returning to {}", _topics),
    _Trait("marking_pattern", "type", "Marks with {}", lambda s: [] if s.type in BEHAVIORS else [s.type]),
    _Trait("behavior_pattern", "type", "Often shows {}", lambda s: [s.type] if s.type in BEHAVIORS else []),
    _Trait(
        "time_pattern",
        "partOfDay",
        "Works in the {}",
        lambda s: [_PARTS_OF_DAY[datetime.fromisoformat(s.timestamp).hour // 6]],
    ),
)


class FrequencyMiner:
    """Reports the commonest topic, mark, behaviour and time of day. Its share is the confidence."""

    def mine(self, signals: Sequence[Signal]) -> list[Pattern]:
        return [
            Pattern(trait.name.format(value), trait.category, {trait.trigger: value}, count / len(signals))
            for trait in _TRAITS
            for value, count in Counter(v for signal in signals for v in trait.values(signal)).most_common(1)
            if count >= _FEWEST_OCCURRENCES
        ]
