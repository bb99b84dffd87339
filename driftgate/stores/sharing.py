"""Shares long passes with a second process, the partner.

This process keeps a few items waiting for the partner in a temporary folder, and works on the others itself.
It never waits: when it needs a result that has not come, it does that work too. So a partner that is slow
or has failed costs only time.
"""

import os
import pickle
import shutil
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Generic, TypeVar

from driftgate.content import IMPORTED_ROOTS
from driftgate.shards import usable_cores
from driftgate.stores.scratch import rare_collections

Item = TypeVar("Item")
Result = TypeVar("Result")
# A pass with no more items than this is over before a partner has started.
ITEMS_ALONE = 16
_MOST_OFFERED = 4
# How much CPU time this process spends on later items before it takes one back. Their results wait in memory.
_PATIENCE = 0.2
_lasting: ContextVar["_Partner | None"] = ContextVar("partner", default=None)


@dataclass
class _Turn(Generic[Result]):
    result: Callable[[], Result]
    is_due: Callable[[], bool] = lambda: True


def shared(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map(work, items)`, for work that has no side effects. It reads a few items ahead."""
    with ExitStack() as stack:
        job = _Job(work, _lasting.get() or stack.enter_context(_Partner()))
        ahead: deque[_Turn[Result]] = deque()
        for item in items:
            ahead.append(job.offer(item) or _attempt(work, item))
            while ahead and ahead[0].is_due():
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()


@contextmanager
def one_partner() -> Iterator[None]:
    """Lets the passes in this block use the same process, since each new one has to import everything."""
    with _Partner() as partner:
        token = _lasting.set(partner)
        try:
            yield
        finally:
            _lasting.reset(token)


def _attempt(work: Callable[[Item], Result], item: Item) -> _Turn[Result]:
    """Work that fails is done again in its turn, so that the error is always that of the earliest item."""
    try:
        result = work(item)
    except Exception:
        return _Turn(lambda: work(item))
    return _Turn(lambda: result)


class _Partner(ExitStack):
    """Starts when it is first given something. It deletes the file of each item that it is done with."""

    def __init__(self) -> None:
        super().__init__()
        self._names = count()
        self.has_started = False
        self._offered: deque[Path] = deque()

    @cached_property
    def _folder(self) -> Path:
        return Path(self.enter_context(TemporaryDirectory(prefix="driftgate-", ignore_cleanup_errors=True)))

    @cached_property
    def _process(self) -> subprocess.Popen[bytes]:
        # -P keeps the user's working folder off the module path.
        command, silent = [sys.executable, "-P", "-m", __name__, str(self._folder)], subprocess.DEVNULL
        process = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=silent, stderr=silent)
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def has_room(self) -> bool:
        while self._offered and not self._offered[0].exists():
            self._offered.popleft()
        return len(self._offered) < _MOST_OFFERED

    def write(self, data: bytes) -> Path:
        (path := self._folder / str(next(self._names))).write_bytes(data)
        return path

    def ask(self, work: Path, item: Path) -> Path:
        """Where the result will appear."""
        self.has_started = True
        self._offered.append(item)
        assert self._process.stdin
        self._process.stdin.write(f"{work.name} {item.name}\n".encode())
        return item.with_suffix(".result")


class _Job(Generic[Item, Result]):
    def __init__(self, work: Callable[[Item], Result], partner: _Partner) -> None:
        self._work, self._partner, self._items = work, partner, count(1)

    @cached_property
    def _file(self) -> Path | None:
        """None if the work cannot be shared, as when it holds an open connection."""
        with suppress(OSError, TypeError, AttributeError, pickle.PicklingError):
            if usable_cores() > 1:
                return self._partner.write(pickle.dumps((IMPORTED_ROOTS, pickle.dumps(self._work))))
        return None

    def offer(self, item: Item) -> _Turn[Result] | None:
        """None if the partner cannot take the item."""
        is_worth_it = next(self._items) > ITEMS_ALONE or self._partner.has_started
        with suppress(OSError):
            if is_worth_it and self._partner.has_room() and self._file:
                done = self._partner.ask(self._file, self._partner.write(pickle.dumps(item)))
                deadline = time.process_time() + _PATIENCE
                return _Turn(
                    lambda: self._collect(done, item), lambda: done.exists() or time.process_time() > deadline
                )
        return None

    def _collect(self, done: Path, item: Item) -> Result:
        try:
            result: Result = pickle.loads(done.read_bytes())
            done.unlink()
        except OSError:
            # An empty item fails at once, which spares the partner the same work.
            with suppress(OSError):
                os.truncate(done.with_suffix(""), 0)
            return self._work(item)
        return result


@lru_cache(1)
def _load_work(path: Path) -> Any:
    roots, work = pickle.loads(path.read_bytes())
    for root in roots:
        root.package()
    return pickle.loads(work)


def _serve(folder: Path) -> None:
    for line in sys.stdin:
        work, item = (folder / name for name in line.split())
        # The first process meets the same error, and reports it.
        with suppress(Exception):
            result = _load_work(work)(pickle.loads(item.read_bytes()))
            (folder / "partial").write_bytes(pickle.dumps(result))
            (folder / "partial").replace(item.with_suffix(".result"))
        item.unlink()


if __name__ == "__main__":
    with rare_collections():
        _serve(Path(sys.argv[1]))
    # Standard input ends only if the first process dies. The files hold the user's data, so they go too.
    shutil.rmtree(sys.argv[1])
