"""The commands in a page's `sh` blocks. A comment `# status 1` gives the status; the default is 0."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Command(NamedTuple):
    words: list[str]
    status: int


def commands_in(text):
    blocks = re.findall(r"(?ms)^ *```sh\n(.*?)^ *```", text)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [
        Command(words, int(found[1]) if (found := re.search(r"# status (\d+)", line)) else 0)
        for line in lines
        if (words := shlex.split(line, comments=True))
    ]


def run_command(gate, words):
    program, *arguments = words
    if program == "driftgate":
        # Whole suites run in tests/verify.
        run = gate(*arguments, *(["--shard", "1/25", "--jobs", "1"] if arguments[0] == "verify" else []))
        return run.status, run.out + run.err
    executable = shutil.which(program, path=Path(sys.executable).parent)
    run = subprocess.run([executable, *arguments], capture_output=True, encoding="utf-8")
    return run.returncode, run.stdout + run.stderr
