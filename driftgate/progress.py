"""Progress of a long run, shown on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

Batch = TypeVar("Batch")
_QUIET_SECONDS = 0.3
_BAR_WIDTH = 24


def tracked(
    batches: Iterable[Batch], label: str, count: Callable[[], int], length: Callable[[Any], int] = len
) -> Iterator[Batch]:
    """Passes the batches through. `count` is only asked once there is something to show."""
    if not sys.stderr.isatty():
        yield from batches
        return
    done, total, line, shown_at = 0, 0, "", time.monotonic()
    try:
        for batch in batches:
            yield batch
            done += length(batch)
            if time.monotonic() - shown_at >= _QUIET_SECONDS:
                total = total or max(count(), 1)
                bar = "#" * min(_BAR_WIDTH * done // total, _BAR_WIDTH)
                line = f"{label} [{bar:{_BAR_WIDTH}}] {done:,} of {total:,}"
                print(line, end="\r", file=sys.stderr, flush=True)
                shown_at = time.monotonic()
    finally:
        if line:
            print(" " * len(line), end="\r", file=sys.stderr, flush=True)
