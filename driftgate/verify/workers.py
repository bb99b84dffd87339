"""Shares the checks of a run among processes, each with a target of its own.

Every process plans the run for itself and so holds the same list. They take the next place in it in turn.
"""

import multiprocessing
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial
from itertools import count
from multiprocessing.connection import Connection as Pipe
from typing import Any, NamedTuple, Self

from driftgate.errors import GateError
from driftgate.progress import tracked
from driftgate.verify.verdicts import Verdict

_PAST_THE_END = 2**40
Results = dict[int, Verdict | GateError]


class Work(NamedTuple):
    size: int
    judge: Callable[[int], Verdict]


class Workers:
    """The other processes. `prepare` is sent to each, and gives the work on that process's target."""

    def __init__(self, number: int, prepare: Callable[[], AbstractContextManager[Work]]) -> None:
        self._number, self._prepare = number, prepare
        self._next: Any = None
        self._started: list[tuple[Any, Pipe]] = []

    def __enter__(self) -> Self:
        context = multiprocessing.get_context("spawn")
        # Where the system allows no more processes or shared memory, fewer do the work.
        with suppress(OSError, ImportError):
            for _ in range(self._number):
                self._next = self._next or context.Value("q", 0)
                ours, theirs = context.Pipe(duplex=False)
                process = context.Process(target=_help, args=(self._prepare, self._next, theirs))
                process.start()
                theirs.close()
                self._started.append((process, ours))
        return self

    def __exit__(self, *_: object) -> None:
        """Each ends after its present check, and so closes its target."""
        _stop(self._next)
        for process, pipe in self._started:
            pipe.close()
            process.join()

    def share(self, work: Work) -> list[Verdict]:
        """The verdicts in order. Of several errors, it raises the one that a single process would meet."""
        results = _take_turns(work, self._next, shows_progress=True)
        for _, pipe in self._started:
            with suppress(EOFError):
                results |= pipe.recv()
        verdicts = []
        for _, result in sorted(results.items()):
            if isinstance(result, GateError):
                raise result
            verdicts.append(result)
        if len(verdicts) < work.size:
            raise GateError("a process that ran checks ended without its results", "run again with --jobs 1")
        return verdicts


def _help(prepare: Callable[[], AbstractContextManager[Work]], counter: Any, pipe: Pipe) -> None:
    with suppress(KeyboardInterrupt, BrokenPipeError):
        try:
            with prepare() as work:
                results = _take_turns(work, counter)
        except GateError as error:
            _stop(counter)
            hint = f"{error.hint}\nwith --jobs, several copies of the target must be able to run at once"
            results = {-1: GateError(error.cause, hint)}
        pipe.send(results)


def _take_turns(work: Work, counter: Any, *, shows_progress: bool = False) -> Results:
    results: Results = {}
    turns = _turns(partial(_take, counter) if counter else count().__next__, work.size)
    for passed in tracked(turns, "verify", lambda: work.size) if shows_progress else turns:
        try:
            results[passed[-1]] = work.judge(passed[-1])
        except GateError as error:
            _stop(counter)
            return results | {passed[-1]: error}
    return results


def _turns(take: Callable[[], int], size: int) -> Iterator[range]:
    """Each place that this process takes, after those that others took since its last turn."""
    parent, start = multiprocessing.parent_process(), 0
    while (place := take()) < size and (not parent or parent.is_alive()):
        yield range(start, place + 1)
        start = place + 1


def _take(counter: Any) -> int:
    with counter.get_lock():
        counter.value += 1
        return int(counter.value) - 1


def _stop(counter: Any) -> None:
    if counter:
        counter.value = _PAST_THE_END
