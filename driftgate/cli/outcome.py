"""How every checking command ends: the baseline, the report, the exit status."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import typer

from driftgate.baseline import Baseline, find_baseline
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.report import Format
from driftgate.textfiles import write_text

_STYLE = re.compile(r"\x1b\[[0-9;]*m")
# The first that a report's name ends in decides its format.
_ENDINGS = {
    "code-quality-report.json": Format.GITLAB,
    ".json": Format.JSON,
    ".sarif": Format.SARIF,
    ".xml": Format.JUNIT,
    ".html": Format.HTML,
}


@dataclass(frozen=True)
class Outcome:
    """Made before the work starts, so that a mistake in these options costs nothing."""

    config: Config
    format: Format
    output: Path | None
    baseline_path: Path | None = None
    update_baseline: bool = False
    prune_baseline: bool = False
    # More reports of the same run, each in the format that its suffix names.
    copies: Sequence[Path] = ()

    def __post_init__(self) -> None:
        if self.update_baseline and self.prune_baseline:
            raise GateError(
                "--update-baseline accepts new findings, and --prune-baseline does not", "give one"
            )
        if self.prune_baseline and not self.baseline:
            raise GateError("there is no baseline to prune", "name it with --baseline FILE")
        for path in self._files():
            if path.is_dir() or not path.parent.is_dir():
                raise GateError(f"cannot write the report to {path}", "name a file in an existing folder")

    def _files(self) -> dict[Path, Format]:
        files = {path: _format_of(path) for path in self.copies}
        return files | ({self.output: self.format} if self.output else {})

    @property
    def baseline(self) -> Baseline | None:
        """With a baseline, a verb must list every finding: one that is only counted cannot be matched."""
        return find_baseline(self.config, self.baseline_path, creating=self.update_baseline)

    def known_cases(self) -> Callable[[str], bool]:
        """Says whether the baseline will accept a failure of the check with this name."""
        if self.update_baseline:
            return lambda _: True
        return (baseline.known_cases() if (baseline := self.baseline) else {}).__contains__

    def judge(self, reports: Sequence[Report]) -> None:
        """Apply the team's choice of clauses, and then its baseline."""
        catalog = self.config.catalog
        catalog.tailoring.apply(reports)
        catalog.tailoring.require_checked(reports)
        # What a migration leaves is never excused: the user is deciding about their data.
        gated = [report for report in reports if report.verb in ("lint", "verify", "audit")]
        if gated and (baseline := self.baseline):
            if self.update_baseline or self.prune_baseline:
                baseline.update(gated, accept_new=self.update_baseline)
            baseline.apply(gated, catalog)
            # Again, for the findings about the baseline itself.
            catalog.tailoring.apply(gated)

    def finish(self, *reports: Report) -> NoReturn:
        self.judge(reports)
        try:
            self._write(reports)
        except (GateError, OSError) as error:
            done = reports[0]
            if done.verb != "undo" and not done.summary.get("applied"):
                raise
            # Status 2 would tell a script that the store is as it was.
            what = "undo" if done.verb == "undo" else "migration"
            typer.echo(f"warning: the {what} was applied, but its report was not written: {error}", err=True)
            typer.echo("".join(self._render(Format.TEXT, reports)), err=True, nl=False)
        raise typer.Exit(0 if all(report.ok for report in reports) else 1)

    def _write(self, reports: Sequence[Report]) -> None:
        for path, format in self._files().items():
            write_text(path, (_STYLE.sub("", piece) for piece in self._render(format, reports)))
        if self.format is Format.GITHUB and (summary := os.environ.get("GITHUB_STEP_SUMMARY")):
            from driftgate.report.github import job_summary

            with Path(summary).open("a", encoding="utf-8") as page:
                page.write(job_summary(reports))
        for piece in self._render(Format.TEXT if self.output else self.format, reports):
            say(piece)

    def _render(self, format: Format, reports: Sequence[Report]) -> Iterator[str]:
        """A format that has `pieces` is never held whole."""
        module = import_module(f"driftgate.report.{format}")
        if hasattr(module, "pieces"):
            yield from module.pieces(reports, self.config)
        else:
            yield module.render(reports, self.config)


def _format_of(path: Path) -> Format:
    for ending, format in _ENDINGS.items():
        if path.name.endswith(ending):
            return format
    raise GateError(f"cannot tell the format of {path}", f"end it in {', '.join(_ENDINGS)}")


def say(text: str) -> None:
    """Print styled text, in colour only where that is wanted."""
    wanted = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    colour = not os.environ.get("NO_COLOR") and (wanted or bool(os.environ.get("FORCE_COLOR")))
    typer.echo(text, nl=not text.endswith("\n"), color=colour)
