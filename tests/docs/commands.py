"""Reads the commands in a page's `sh` blocks. A comment `# status 1` gives the status; the default is 0."""

import re
import shlex
from typing import NamedTuple


class Command(NamedTuple):
    words: list[str]
    status: int


def commands_in(page):
    blocks = re.findall(r"(?ms)^ *```sh\n(.*?)^ *```", page.read_text("utf-8"))
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [
        Command(words, int(found[1]) if (found := re.search(r"# status (\d+)", line)) else 0)
        for line in lines
        if (words := shlex.split(line, comments=True))
    ]
