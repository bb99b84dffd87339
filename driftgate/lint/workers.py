"""Shares the files among the cores. A worker can load the rules for itself, so any start method will do."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING

from driftgate.content import ContentRoot
from driftgate.lint.checking import Checker
from driftgate.lint.garbage import seldom_collecting
from driftgate.lint.jobs import Job, Result
from driftgate.shards import usable_cores

if TYPE_CHECKING:
    from multiprocessing.sharedctypes import Synchronized

# Starting a process pays only for this much source.
_BYTES_PER_PROCESS = 400_000
_LARGE_FILE = 60_000
_MOST_PROCESSES = 16
# What a worker keeps. One that is forked finds its parent's checker here, with the rules loaded.
_worker = SimpleNamespace()


@seldom_collecting()
def check_all(jobs: Sequence[Job], checker: Checker) -> list[Result]:
    """The results, in the order of the jobs."""
    sizes = [_size(job.path) for job in jobs]
    processes = min(usable_cores(), sum(sizes) // _BYTES_PER_PROCESS, _MOST_PROCESSES)
    results = _check_together(jobs, _batches(sizes, processes), checker, processes) if processes > 1 else {}
    # What a worker had taken when it died is checked again here.
    return [results.get(index) or checker.check(job) for index, job in enumerate(jobs)]


def _check_together(
    jobs: Sequence[Job], batches: list[list[int]], checker: Checker, processes: int
) -> dict[int, Result]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    context = multiprocessing.get_context()
    taken = context.Value("i", 0)
    _worker.checker = checker
    with ProcessPoolExecutor(processes - 1, context, _start, (checker.roots, taken)) as pool:
        futures = [pool.submit(_work, jobs, batches) for _ in range(processes - 1)]
        results = _check_untaken(checker, jobs, batches, taken)
        for future in futures:
            with suppress(BrokenExecutor):
                results |= future.result()
    del _worker.checker
    return results


def _start(roots: Sequence[ContentRoot], taken: "Synchronized[int]") -> None:
    _worker.checker = getattr(_worker, "checker", None) or Checker(roots)
    _worker.taken = taken


@seldom_collecting()
def _work(jobs: Sequence[Job], batches: list[list[int]]) -> dict[int, Result]:
    return _check_untaken(_worker.checker, jobs, batches, _worker.taken)


def _check_untaken(
    checker: Checker, jobs: Sequence[Job], batches: list[list[int]], taken: "Synchronized[int]"
) -> dict[int, Result]:
    """Each process takes the next batch when it is free, so that all of them end together."""
    results: dict[int, Result] = {}
    while True:
        with taken.get_lock():
            turn, taken.value = taken.value, taken.value + 1
        if turn >= len(batches):
            return results
        for index in batches[turn]:
            results[index] = checker.check(jobs[index])


def _batches(sizes: list[int], processes: int) -> list[list[int]]:
    """The jobs by number. Neighbours stay together, since they import the same files.

    The largest come first, and batches shrink towards the end, so that none is left to run alone.
    """
    order = sorted(range(len(sizes)), key=lambda index: -sizes[index] if sizes[index] > _LARGE_FILE else 0)
    batches: list[list[int]] = []
    left, room = sum(sizes), 0
    for index in order:
        if room <= 0:
            batches.append([])
            room = left // (4 * processes)
        batches[-1].append(index)
        left, room = left - sizes[index], room - sizes[index]
    return batches


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:  # The check reports it.
        return 0
