"""Runs work on another thread, and gives up on it when a call to the target takes too long.

It is always the same thread, because a target may hold thread-bound things such as an SQLite connection.
A whole check can run there, which saves a fifth of its time over changing threads for each call.
"""

import sys
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import redirect_stdout
from queue import SimpleQueue
from threading import Thread, current_thread
from time import monotonic
from typing import TypeVar

_POLL_SECONDS = 0.1
Result = TypeVar("Result")


class _Abandoned(BaseException):
    """Ends work that nobody waits for any more. It is no Exception, so no check catches it."""


class Watchdog:
    def __init__(self, overdue: Callable[[float], Exception]) -> None:
        # Whether nobody waits for the present job, and whether that happened during a call.
        self.has_given_up = self.is_stuck = False
        self._overdue = overdue
        # When the present call began, and how many seconds it may take.
        self._call: tuple[float, float] | None = None
        self._jobs: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._thread = Thread(target=self._work, daemon=True)
        self._thread.start()

    def run(self, job: Callable[[], Result]) -> Result:
        """The job may take any time, but each `call` in it has a limit."""
        if current_thread() is self._thread:
            return job()
        outcome: Future[Result] = Future()

        def start() -> None:
            self.has_given_up = False
            _settle(outcome, job)

        # A call that hangs may leave standard output redirected.
        with redirect_stdout(sys.stdout):
            self._jobs.put(start)
            try:
                while not wait([outcome], _POLL_SECONDS).done:
                    if (call := self._call) and monotonic() - call[0] > call[1]:
                        raise self._overdue(call[1])
            except BaseException:
                self.has_given_up, self.is_stuck = True, self._call is not None
                raise
        return outcome.result()

    def call(self, job: Callable[[], Result], seconds: float) -> Result:
        def timed() -> Result:
            if self.has_given_up:
                raise _Abandoned
            self._call = monotonic(), seconds
            try:
                return job()
            finally:
                self._call = None

        return self.run(timed)

    def later(self, job: Callable[[], object]) -> None:
        """Run the job once the present one has ended, and do not wait for it."""
        self._jobs.put(lambda: _settle(Future(), job))

    def stop(self) -> None:
        self._jobs.put(None)
        # A check that was given up on may be about to end, and to remove its scratch files.
        self._thread.join(_POLL_SECONDS)

    def _work(self) -> None:
        while job := self._jobs.get():
            job()


def _settle(outcome: Future[Result], job: Callable[[], Result]) -> None:
    try:
        outcome.set_result(job())
    except BaseException as error:
        outcome.set_exception(error)
