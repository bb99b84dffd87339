"""Shares a long pass with a second process.

This process works from the first item on, and the other from the last item back, leaving its results in a
temporary folder. Neither waits for the other, and if the other fails, this one simply does all the work.
"""

import os
import pickle
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from driftgate.shards import usable_cores
from driftgate.stores.scratch import rare_collections

Result = TypeVar("Result")
# With fewer, the work is done before a second process has started.
FEWEST_SHARED = 100


def shared(work: Callable[[int], Result], count: int) -> Iterator[Result]:
    """`map(work, range(count))`, for work that has no side effects."""
    with ExitStack() as stack:
        folder = None
        if count >= FEWEST_SHARED and usable_cores() > 1:
            with suppress(OSError, TypeError, AttributeError, pickle.PicklingError):
                folder, partner = _start(stack, pickle.dumps((work, count)))
        for number in range(count):
            if folder and (done := folder / str(number)).exists():
                partner.kill()
                yield pickle.loads(done.read_bytes())
            else:
                yield work(number)


def _start(stack: ExitStack, task: bytes) -> tuple[Path, subprocess.Popen[bytes]]:
    folder = Path(stack.enter_context(TemporaryDirectory(prefix="driftgate-", ignore_cleanup_errors=True)))
    (folder / "task").write_bytes(task)
    # -P keeps the user's working folder off the module path.
    command = [sys.executable, "-P", "-m", __name__, str(folder)]
    silent = subprocess.DEVNULL
    partner = stack.enter_context(
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=silent, stderr=silent)
    )
    stack.callback(partner.kill)
    return folder, partner


def _work_backwards(folder: Path) -> None:
    work, count = pickle.loads((folder / "task").read_bytes())
    with rare_collections():
        for number in reversed(range(count)):
            (folder / "partial").write_bytes(pickle.dumps(work(number)))
            (folder / "partial").replace(folder / str(number))


if __name__ == "__main__":
    threading.Thread(target=_work_backwards, args=[Path(sys.argv[1])], daemon=True).start()
    # Standard input ends only if the first process dies. The results hold the user's data, so they go too.
    sys.stdin.read()
    with TemporaryDirectory() as elsewhere:
        shutil.move(sys.argv[1], elsewhere)
    os._exit(0)
