"""What a command costs as a whole process, start-up and children included."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

PYTHON = [sys.executable]
DRIFTGATE = [*PYTHON, "-m", "driftgate"]
# As on a user's machine, Python keeps its compiled modules and buffers its output.
_ENVIRONMENT = {
    key: value
    for key, value in os.environ.items()
    if key not in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
}
_SAMPLE_SECONDS = 0.2


class Cost(NamedTuple):
    cpu_seconds: float
    # The sampled peak of the process and its children together.
    mebibytes: float


def run(*command: object, folder: Path | None = None, statuses: tuple[int, ...] = (0,)) -> Cost:
    cpu_before, peak = sum(os.times()[2:4]), 0
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, env=_ENVIRONMENT, stdout=output, stderr=subprocess.PIPE
        )
        while process.returncode is None:
            # Reading ends as soon as the process does, which a sleep would not.
            with suppress(subprocess.TimeoutExpired):
                _, errors = process.communicate(timeout=_SAMPLE_SECONDS)
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(process.pid)
                peak = max(peak, sum(member.memory_info().rss for member in [parent, *parent.children()]))
    assert process.returncode in statuses, errors.decode(errors="replace")
    return Cost(sum(os.times()[2:4]) - cpu_before, peak / 2**20)
