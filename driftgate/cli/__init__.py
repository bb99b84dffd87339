"""The command line. A command imports its machinery when it runs, so that start-up stays quick."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from driftgate.cli import catalog, data, lint, project, verify
from driftgate.errors import GateError
from driftgate.release import VERSION

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in (project, lint, verify, data, catalog):
    for command in commands.COMMANDS:
        # Given outright, a summary is wrapped and not cut short.
        app.command(short_help=(command.__doc__ or "").partition("\n")[0])(command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"driftgate {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Hold source, behaviour and stored data to one contract. Start with `driftgate demo`.

    Exit status: 0 no errors, 1 violations, 2 could not run.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a pipe in its legacy code page.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name="driftgate")
    except Exception as error:
        if os.environ.get("DRIFTGATE_DEBUG"):
            raise
        _give_up(error)


def _give_up(error: Exception) -> NoReturn:
    from driftgate.report.text import inert

    if isinstance(error, GateError):
        cause, hint = error.cause, error.hint
    elif isinstance(error, OSError):
        cause, hint = str(error), "check the path, its permissions and the free disk space"
    else:
        cause = f"unexpected {type(error).__name__}: {error}"
        hint = "run again with DRIFTGATE_DEBUG=1 for the traceback, and report it"
    for line in f"error: {cause}\nhint: {hint}".split("\n"):
        print(inert(line), file=sys.stderr)
    sys.exit(2)
