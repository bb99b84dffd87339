"""Shares the files among the cores. A worker loads the rules for itself, so any start method will do."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache

from driftgate.content import ContentRoot
from driftgate.lint.checking import Checker
from driftgate.lint.jobs import Job, Result
from driftgate.shards import usable_cores

# Starting a process pays only for this much source.
_BYTES_PER_PROCESS = 400_000
_BYTES_PER_BATCH = 30_000
_MOST_PROCESSES = 16
# Syntax trees are many small objects that are freed with their file; looking for cycles among them is waste.
_ALLOCATIONS_PER_COLLECTION = 2_000_000


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    try:
        yield
    finally:
        # This counts what is left as old, so that the next allocation does not start a search of it all.
        gc.freeze()
        gc.unfreeze()
        gc.set_threshold(*usual)


@_seldom_collecting()
def check_all(jobs: Sequence[Job], checker: Checker) -> list[Result]:
    """The results, in the order of the jobs."""
    batches, size = _batches(jobs)
    processes = min(usable_cores(), size // _BYTES_PER_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        return _check_batch(checker, jobs)
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    results: dict[int, list[Result]] = {}
    with ProcessPoolExecutor(
        processes - 1, initializer=gc.set_threshold, initargs=(_ALLOCATIONS_PER_COLLECTION,)
    ) as pool:
        futures = [pool.submit(_check_in_worker, tuple(checker.roots), batch) for batch in batches]
        # This process works from the far end until it meets the others.
        for index, future in reversed(list(enumerate(futures))):
            if not future.cancel():
                with suppress(BrokenExecutor):
                    results[index] = future.result()
            if index not in results:
                results[index] = _check_batch(checker, batches[index])
    return [result for index in sorted(results) for result in results[index]]


def _batches(jobs: Sequence[Job]) -> tuple[list[list[Job]], int]:
    """Neighbours stay together, since they import the same files."""
    batches: list[list[Job]] = []
    total = 0
    for job in jobs:
        if total >= len(batches) * _BYTES_PER_BATCH:
            batches.append([])
        batches[-1].append(job)
        with suppress(OSError):
            total += job.path.stat().st_size
    return batches, total


def _check_batch(checker: Checker, jobs: Sequence[Job]) -> list[Result]:
    return [checker.check(job) for job in jobs]


_checker_of_worker = cache(Checker)


def _check_in_worker(roots: tuple[ContentRoot, ...], jobs: Sequence[Job]) -> list[Result]:
    return _check_batch(_checker_of_worker(roots), jobs)
