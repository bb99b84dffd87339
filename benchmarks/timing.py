"""What a command costs as a whole process, start-up and children included."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

PYTHON = [sys.executable]
DRIFTGATE = [*PYTHON, "-m", "driftgate"]
# As after an installation, Python keeps its compiled modules; here they go to the temporary folder.
_ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"} | {
    "PYTHONPYCACHEPREFIX": str(Path(tempfile.gettempdir(), "driftgate-benchmark-bytecode"))
}
_SAMPLE_SECONDS = 0.2


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    # The sampled peak of the process and its children together.
    mebibytes: float


def measure(*command: object, folder: Path | None = None, runs: int = 1, statuses=(0,)) -> Cost:
    """The quickest of several runs."""
    return min(_once(list(map(str, command)), folder, statuses) for _ in range(runs))


def _once(command: list[str], folder: Path | None, statuses: tuple[int, ...]) -> Cost:
    started, cpu_before, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    process = subprocess.Popen(command, cwd=folder, env=_ENVIRONMENT, stdout=subprocess.PIPE)
    while process.returncode is None:
        # Reading ends as soon as the process does, which a sleep would not.
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=_SAMPLE_SECONDS)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(process.pid)
            peak = max(peak, sum(member.memory_info().rss for member in [parent, *parent.children()]))
    if process.returncode not in statuses:
        sys.exit(f"{command} ended with status {process.returncode}")
    return Cost(time.perf_counter() - started, sum(os.times()[2:4]) - cpu_before, peak / 2**20)


def show(name: str, cost: Cost, base: Cost | None = None, records: int | None = None) -> None:
    line = f"  {name:30}{cost.seconds:7.2f} s{cost.cpu_seconds:7.2f} s of CPU{cost.mebibytes:6.0f} MiB"
    if records:
        line += f"{records / cost.seconds:10,.0f}/s"
    if base:
        line += f"{cost.seconds / base.seconds:7.2f}x"
    # Windows does not report the CPU time of children.
    if base and base.cpu_seconds:
        line += f" ({cost.cpu_seconds / base.cpu_seconds:.2f}x in CPU time)"
    print(line, flush=True)
