"""Shares the files among the cores. A worker can load the rules for itself, so any start method will do."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from driftgate.content import ContentRoot
from driftgate.lint.checking import Checker
from driftgate.lint.jobs import Job, Result
from driftgate.shards import usable_cores

# Starting a process pays only for this much source.
_BYTES_PER_PROCESS = 400_000
_BYTES_PER_BATCH = 30_000
_LARGE_FILE = 60_000
_MOST_PROCESSES = 16
# Syntax trees are many small objects that are freed with their file; looking for cycles among them is waste.
_ALLOCATIONS_PER_COLLECTION = 2_000_000
# A worker that is forked finds its parent's checker here, with the rules loaded.
_checkers: dict[tuple[ContentRoot, ...], Checker] = {}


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


@seldom_collecting()
def check_all(jobs: Sequence[Job], checker: Checker) -> list[Result]:
    """The results, in the order of the jobs."""
    batches, size = _batches(jobs)
    processes = min(usable_cores(), size // _BYTES_PER_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        return _check_batch(checker, jobs)
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    roots, results = tuple(checker.roots), dict[Path, Result]()
    _checkers[roots] = checker
    with ProcessPoolExecutor(
        processes - 1, initializer=gc.set_threshold, initargs=(_ALLOCATIONS_PER_COLLECTION,)
    ) as pool:
        futures = [pool.submit(_check_in_worker, roots, batch) for batch in batches]
        # This process works from the far end until it meets the others.
        for batch, future in zip(reversed(batches), reversed(futures), strict=True):
            found = None
            if not future.cancel():
                with suppress(BrokenExecutor):
                    found = future.result()
            results.update(
                zip((job.path for job in batch), found or _check_batch(checker, batch), strict=True)
            )
    del _checkers[roots]
    return [results[job.path] for job in jobs]


def _batches(jobs: Sequence[Job]) -> tuple[list[list[Job]], int]:
    """Neighbours stay together, since they import the same files.

    The largest files go to the two ends, where the work starts, so that none is left to run alone.
    """
    sizes = {job.path: _size(job.path) for job in jobs}
    large = sorted((job for job in jobs if sizes[job.path] > _LARGE_FILE), key=lambda job: -sizes[job.path])
    batches: list[list[Job]] = []
    room = 0
    for job in jobs:
        if sizes[job.path] <= _LARGE_FILE:
            if room <= 0:
                batches.append([])
                room = _BYTES_PER_BATCH
            batches[-1].append(job)
            room -= sizes[job.path]
    alone = [[job] for job in large]
    return [*alone[::2], *batches, *reversed(alone[1::2])], sum(sizes.values())


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:  # The check reports it.
        return 0


def _check_batch(checker: Checker, jobs: Sequence[Job]) -> list[Result]:
    return [checker.check(job) for job in jobs]


def _check_in_worker(roots: tuple[ContentRoot, ...], jobs: Sequence[Job]) -> list[Result]:
    if roots not in _checkers:
        _checkers[roots] = Checker(roots)
    return _check_batch(_checkers[roots], jobs)
