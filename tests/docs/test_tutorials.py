"""Follows each tutorial as a reader would, and compares what is printed with what the page shows."""

import re
import shutil
from pathlib import Path

import pytest

from tests.docs.commands import commands_in, run_command

ROOT = Path(__file__).parents[2]
# A block's language and text, after the name of the file that the sentence before it says to write.
BLOCK = re.compile(r"(?ms)(?:`([\w/.]+\.\w+)`:\n\n)?^```(\w+)\n(.*?)^```")


@pytest.mark.parametrize(
    ("name", "copied"),
    [("gate", "examples/event-app/src"), ("migrate", "examples"), ("contract", "examples")],
)
def test_a_tutorial_goes_as_it_says(gate, write, name, copied):
    page = (ROOT / f"docs/tutorials/{name}.md").read_text("utf-8")
    shutil.copytree(ROOT / copied, Path(copied).name, ignore=shutil.ignore_patterns("node_modules"))
    assert f"`{copied}`" in page
    printed = []

    for path, language, text in BLOCK.findall(page):
        if language == "sh":
            printed = []
            for command in commands_in(f"```sh\n{text}```"):
                status, output = run_command(gate, command.words)
                assert status == command.status, (command, output)
                printed += output.splitlines()
        elif language == "text":
            assert [line for line in text.splitlines() if line != "..." and line not in printed] == [], (
                printed
            )
        else:
            write(path, text)
