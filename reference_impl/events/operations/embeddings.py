"""Embeddings and the search over them."""

from typing import Annotated

from msgspec import Meta

from reference_impl.events.embeddings.model import Entity, Version
from reference_impl.events.embeddings.ranking import Weights
from reference_impl.events.operations.offered import EventSession, operations
from reference_impl.events.rules.shapes import Fraction
from reference_impl.events.rules.types import Record


@operations.add
def list_embeddings(session: EventSession, entity: Entity, id: str) -> list[Record]:
    return session.state.embeddings.of(entity, id)


@operations.add
def put_embedding(
    session: EventSession,
    entity: Entity,
    id: str,
    model_version: Version,
    embedding: list[float],
    text: str | None = None,
    compute_time_ms: Annotated[float, Meta(ge=0, le=2**53)] | None = None,
) -> None:
    session.state.embeddings.put(entity, id, model_version, embedding, text, compute_time_ms)


@operations.add
def compute_embeddings(session: EventSession) -> int:
    return session.state.embeddings.compute_pending()


@operations.add
def generate_embeddings(
    session: EventSession,
    entity: Entity,
    ids: list[str],
    model_version: Version,
    keep_old_version: bool = True,
) -> None:
    session.state.embeddings.generate(entity, ids, model_version, keep_old=keep_old_version)


@operations.add
def migrate_embeddings(
    session: EventSession, from_version: Version, to_version: Version, delete_old: bool = False
) -> None:
    session.state.embeddings.migrate(from_version, to_version, delete_old=delete_old)


@operations.add
def rebuild_embeddings(session: EventSession) -> None:
    session.state.embeddings.rebuild()


@operations.add
def search_similar(
    session: EventSession,
    entity: Entity,
    query: str | list[float],
    model_version: Version | None = None,
    top_k: Annotated[int, Meta(ge=0, le=2**31)] = 10,
    min_similarity: Fraction = 0,
    weights: Record | None = None,
) -> list[Record]:
    matches = session.state.embeddings.search(
        entity,
        query,
        model_version,
        top_k=top_k,
        min_similarity=min_similarity,
        weights=Weights.read(weights or {}),
    )
    return [{f"{entity}Id": each.id, "similarity": each.similarity, "score": each.score} for each in matches]
