"""Keeps Python's cycle collector out of the way.

Rules and syntax trees are many small objects. The rules last, and a tree is freed with its file, so looking
for cycles among them is waste.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_PER_COLLECTION = 2_000_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    try:
        yield
    finally:
        # This counts what is left as old, so that the next allocation does not start a search of it all.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*usual)
