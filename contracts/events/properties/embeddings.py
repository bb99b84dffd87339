"""Search over vectors that the suite passes in, so that it holds for any embedder."""

import math

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, near

from .signals import MARK

_vectors = st.lists(st.integers(-4, 4), min_size=3, max_size=3).filter(any)


def _cosine(one: list[int], other: list[int]) -> float:
    dot = sum(a * b for a, b in zip(one, other, strict=True))
    return dot / math.sqrt(sum(a * a for a in one) * sum(b * b for b in other))


@holds(
    "events.embedding-search",
    uses=["events.create", "events.create_signal", "events.put_embedding", "events.search_similar"],
    examples=15,
    vectors=st.lists(_vectors, min_size=2, max_size=6),
    query=_vectors,
    top_k=st.integers(1, 6),
    # No cosine of such small whole vectors is within rounding of these.
    minimum=st.sampled_from([0.001, 0.301, 0.701]),
)
def search_gives_the_nearest(
    target: Target, vectors: list[list[int]], query: list[int], top_k: int, minimum: float
) -> None:
    target.given("events.create", event={"id": "e1"})
    similarity = {}
    for number, vector in enumerate(vectors):
        signal = target.given("events.create_signal", signal=MARK | {"content": str(number)})["id"]
        target.given("events.put_embedding", entity="signal", id=signal, modelVersion="v1", embedding=vector)
        similarity[signal] = _cosine(vector, query)
    found = target.call(
        "events.search_similar",
        entity="signal",
        query=query,
        modelVersion="v1",
        topK=top_k,
        minSimilarity=minimum,
    )
    nearest = sorted((value for value in similarity.values() if value >= minimum), reverse=True)[:top_k]
    expect(found, [has(similarity=near(value)) for value in nearest])
    # Equally similar signals may come in any order, so each is looked up.
    claimed = [similarity.pop(match.get("signalId"), None) for match in found]
    expect(claimed, list(map(near, nearest)), about="the true similarities of the signals found")
