"""An empty backend in memory, with predictable ids, for each reset of the adapter protocol."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from reference_impl.clock import Clock
from reference_impl.events.backend import Backend, create_tables
from reference_impl.scratch import scratch_with

_SCRATCH = scratch_with(create_tables)


@contextmanager
def scratch_backend(clock: Clock) -> Iterator[Backend]:
    counts: Counter[str] = Counter()

    def next_id(kind: str) -> str:
        counts[kind] += 1
        return f"{kind}_{counts[kind]:021}"

    with _SCRATCH.borrow() as engine:
        yield Backend(engine, clock, next_id)
