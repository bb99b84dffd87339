"""How every checking command ends: the baseline, the report, the exit status."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import typer

from driftgate.baseline import DEFAULT_NAME, Baseline
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.report import Format

_STYLE = re.compile(r"\x1b\[[0-9;]*m")


@dataclass(frozen=True)
class Outcome:
    """Made before the work starts, so that a mistake in these options costs nothing."""

    config: Config
    format: Format
    output: Path | None
    baseline_path: Path | None = None
    update_baseline: bool = False

    def __post_init__(self) -> None:
        if self.output and (self.output.is_dir() or not self.output.parent.is_dir()):
            raise GateError(f"cannot write the report to {self.output}", "name a file in an existing folder")

    @property
    def baseline(self) -> Baseline | None:
        """With a baseline, a verb must list every finding: one that is only counted cannot be matched."""
        configured = self.config.settings.baseline
        path = self.baseline_path or self.config.folder / (configured or DEFAULT_NAME)
        wanted = self.baseline_path or configured or self.update_baseline or path.exists()
        return Baseline(path) if wanted else None

    def finish(self, *reports: Report) -> NoReturn:
        # What a migration leaves is never excused: the user is deciding about their data.
        gated = [report for report in reports if report.verb in ("lint", "verify", "audit")]
        if gated and (baseline := self.baseline):
            if self.update_baseline:
                baseline.update(gated)
            baseline.apply(gated, self.config.catalog)
        if self.output:
            text = self._render(self.format, reports)
            self.output.write_text(_STYLE.sub("", text), "utf-8", newline="\n")
        say(self._render(Format.TEXT if self.output else self.format, reports))
        raise typer.Exit(0 if all(report.ok for report in reports) else 1)

    def _render(self, format: Format, reports: Sequence[Report]) -> str:
        text: str = import_module(f"driftgate.report.{format}").render(reports, self.config.catalog)
        return text


def say(text: str) -> None:
    """Print styled text, in colour only where that is wanted."""
    wanted = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    colour = not os.environ.get("NO_COLOR") and (wanted or bool(os.environ.get("FORCE_COLOR")))
    typer.echo(text, nl=not text.endswith("\n"), color=colour)
