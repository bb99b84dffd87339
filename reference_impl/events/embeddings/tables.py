"""One table of embeddings for each kind of record, and the model versions that were migrated from."""

from sqlalchemy import Index, Table

from reference_impl.events.storage.store import record_table


def _embeddings(entity: str) -> Table:
    name = f"{entity}_embeddings"
    return record_table(
        name,
        {
            f"{entity}Id": "text",
            "modelVersion": "text",
            "embedding": "bytes",
            "dimension": "count",
            "generatedAt": "text",
            "status": "text",
            "computeTimeMs": "number",
        },
        Index(f"{name}_by_status", "status"),
        Index(f"{name}_by_time", "generatedAt"),
        key=(f"{entity}Id", "modelVersion"),
    )


signal_embeddings = _embeddings("signal")
event_embeddings = _embeddings("event")
retired_models = record_table(
    "retired_embedding_models", {"modelVersion": "text", "successor": "text"}, key=("modelVersion",)
)
