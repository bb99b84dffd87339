"""Runs the steps of the example app's `demo.toml` for real, on a copy, and shows the gist of each."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import msgspec
from typer import style

from driftgate.cli.outcome import say
from driftgate.content import BUNDLED
from driftgate.report.wording import clipped


class Step(msgspec.Struct):
    title: str
    command: str
    status: int
    # How many lines of the output, from its first error, stand before its closing one.
    lines: int = 0


class Story(msgspec.Struct):
    opening: str
    steps: list[Step]
    closing: str


def tell_story() -> bool:
    """Whether every step ended as the story says."""
    [script] = BUNDLED.folder.glob("examples/*/demo.toml")
    story = msgspec.convert(tomllib.loads(script.read_text("utf-8")), Story)
    say(story.opening)
    with tempfile.TemporaryDirectory(prefix="driftgate-demo-") as scratch:
        app = shutil.copytree(script.parent, Path(scratch, "app"))
        held = all(_perform(number, step, app) for number, step in enumerate(story.steps, 1))
    if held:
        say(f"\n{story.closing}")
    return held


def _perform(number: int, step: Step, app: Path) -> bool:
    say(f"\n{style(f'{number}. {step.title}', bold=True)}\n{style(f'$ {step.command}', fg='cyan')}")
    run = subprocess.run(
        [sys.executable, "-m", *shlex.split(step.command)],
        cwd=app,
        env=os.environ | {"NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    if run.returncode != step.status:
        say(f"{run.stdout}{run.stderr}\nThat gave status {run.returncode}, not {step.status}.")
        return False
    *body, verdict = filter(None, run.stdout.replace(f"{BUNDLED.folder.as_posix()}/", "").splitlines())
    body = body[next((at for at, line in enumerate(body) if ": error " in line), 0) :]
    width = max(shutil.get_terminal_size((120, 50)).columns, 80) - 2
    for line in body[: step.lines]:
        say(f"  {clipped(line, width)}")
    if len(body) > step.lines > 0:
        say("  ...")
    say(f"  {style(verdict, fg='red' if step.status else 'green')}")
    return True
