"""Which similar records come first."""

from collections.abc import Iterable
from heapq import nlargest
from typing import Annotated, NamedTuple

from msgspec import Meta

from reference_impl.events.rules.facets import is_ai_card
from reference_impl.events.rules.shapes import Shape
from reference_impl.events.rules.types import Event

Weight = Annotated[float, Meta(ge=0, le=1000)]


class Weights(Shape):
    """A weight of zero leaves those events out."""

    user: Weight = 1.25
    assistant: Weight = 0.85
    sprout: Weight = 1.10
    root: Weight = 0.95

    def of(self, event: Event) -> float:
        if not is_ai_card(event):
            return self.user
        return self.assistant * (self.sprout if event["conversationType"] == "sprout" else self.root)


DEFAULT_WEIGHTS = Weights()


class Match(NamedTuple):
    id: str
    similarity: float
    weight: float = 1

    @property
    def score(self) -> float:
        return self.similarity * self.weight


def best(matches: Iterable[Match], top_k: int, min_similarity: float) -> list[Match]:
    """The minimum applies to the similarity, so that no weight can lift an unrelated record over it."""
    eligible = (match for match in matches if match.weight and match.similarity >= min_similarity)
    return nlargest(top_k, eligible, key=lambda match: match.score)
