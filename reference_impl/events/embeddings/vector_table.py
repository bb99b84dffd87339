"""The embeddings of one kind of record, and their life cycle. Call what writes inside a transaction."""

from collections.abc import Callable, Iterator

from sqlalchemy import Table, select

from reference_impl.errors import Refusal
from reference_impl.events.embeddings import vectors
from reference_impl.events.embeddings.vectors import Vector
from reference_impl.events.rules.types import Record
from reference_impl.events.storage.store import Records, Store


class VectorTable:
    def __init__(self, store: Store, table: Table, text_of: Callable[[str], str]) -> None:
        """`text_of` refuses an id that names no record."""
        self.text_of = text_of
        self._store = store
        self._rows = Records(store, table)
        self._column = table.c
        self._owner = table.c[0].key
        dimensions = select(table.c.dimension).where(table.c.dimension.is_not(None))
        self._any_dimension = dimensions.limit(1)

    def of(self, owner: str) -> list[Record]:
        return [
            row | {"embedding": list(vectors.unpack(row["embedding"]))} if "embedding" in row else row
            for row in self._find(owner)
        ]

    def statuses(self, version: str) -> dict[str, str]:
        """The status of each record that has an embedding of this version."""
        column = self._column
        found = select(column[self._owner], column.status).where(column.modelVersion == version)
        return dict(sorted(map(tuple, self._store.run(found))))

    def request(self, owner: str, version: str) -> None:
        if not self._find(owner, modelVersion=version):
            self._rows.add({self._owner: owner, "modelVersion": version, "status": "pending"})

    def complete(self, owner: str, version: str, vector: Vector, facts: Record) -> None:
        packed = vectors.pack(vector)
        self._check_dimension(version, vector)
        self.remove(owner, modelVersion=version)
        row = {"modelVersion": version, "embedding": packed, "dimension": len(vector), "status": "valid"}
        self._rows.add({self._owner: owner} | row | facts)

    def outdate(self, owner: str, **equal: str) -> None:
        for row in self._find(owner, status="valid", **equal):
            self._rows.replace(row | {"status": "stale"})

    def remove(self, owner: str, **equal: str) -> None:
        self._rows.remove(**{self._owner: owner}, **equal)

    def clear(self) -> None:
        self._rows.remove()

    def similarities(self, version: str, query: Vector) -> Iterator[tuple[str, float]]:
        query = vectors.unpack(vectors.pack(query))
        self._check_dimension(version, query)
        for row in self._rows.find(modelVersion=version, status="valid"):
            yield row[self._owner], vectors.cosine(query, vectors.unpack(row["embedding"]))

    def _find(self, owner: str, **equal: str) -> list[Record]:
        return self._rows.find(**{self._owner: owner}, **equal)

    def _check_dimension(self, version: str, vector: Vector) -> None:
        for (stored,) in self._store.run(self._any_dimension.where(self._column.modelVersion == version)):
            if stored != len(vector):
                message = f"the vectors of {version} have {stored} numbers, and this one has {len(vector)}"
                raise Refusal("DIMENSION_MISMATCH", message)
