"""The rules by which manners are found, weighted and bounded."""

import json
from collections.abc import Iterable
from datetime import timedelta
from functools import reduce
from hashlib import sha256

from reference_impl.events.manners.model import Application, Feedback, Pattern
from reference_impl.events.signals.lifecycle import age

INITIAL_WEIGHT = 0.5
SCORES: dict[Feedback, float] = {"accept": 1, "reject": 0}
MANNERS_PER_USER = 50
LOW_WEIGHT = 0.1
LOW_CONFIDENCE = 0.05
LOG_RETENTION = timedelta(days=90)

MINING_PERIOD = timedelta(days=30)
FEWEST_SIGNALS = 100
MOST_SIGNALS = 500
PATTERNS_PER_RUN = 5


def manner_id(user_id: str, pattern: Pattern) -> str:
    """The same habit gets the same id whenever it is found, which ties it to its old feedback."""
    identity = json.dumps([user_id, pattern.category, pattern.trigger_pattern], sort_keys=True)
    return f"manner_{sha256(identity.encode()).hexdigest()[:21]}"


def averaged(weight: float, score: float) -> float:
    return weight * 0.8 + score * 0.2


def replayed(log: Iterable[Application]) -> float:
    in_order = sorted(log, key=lambda application: application.feedback_order or 0)
    return reduce(averaged, (each.score for each in in_order if each.score is not None), INITIAL_WEIGHT)


def has_enough_signals(recent: int, first_at: str, last_at: str) -> bool:
    return recent >= FEWEST_SIGNALS and age(first_at, last_at) >= MINING_PERIOD


def has_rested(last_mined_at: str | None, now: str) -> bool:
    return last_mined_at is None or age(last_mined_at, now) >= MINING_PERIOD


def strongest(patterns: Iterable[Pattern]) -> list[Pattern]:
    return sorted(patterns, key=lambda pattern: pattern.confidence, reverse=True)[:PATTERNS_PER_RUN]
