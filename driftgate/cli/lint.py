"""`lint` and `lsp`."""

import atexit
import gc
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from driftgate.cli.options import (
    BaselineOption,
    ClauseOption,
    ConfigOption,
    FormatOption,
    OutputOption,
    PruneBaselineOption,
    ShardOption,
    StrictOption,
    UpdateBaselineOption,
)
from driftgate.errors import GateError
from driftgate.lint.garbage import seldom_collecting
from driftgate.report import Format


@seldom_collecting()
def lint(
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="[PATH]...", help="Files and folders. Default: those that the configuration lists."),
    ] = None,
    contracts: Annotated[
        list[str] | None,
        Option("--contract", metavar="C", help="Hold every path to this contract. May be repeated."),
    ] = None,
    fix: Annotated[bool, Option("--fix", help="Make the rewrites that are safe.")] = False,
    diff: Annotated[
        bool, Option("--diff", help="Print those rewrites as a patch, and change nothing.")
    ] = False,
    since: Annotated[
        str | None, Option("--since", metavar="REF", help="Lint only the files changed since this git ref.")
    ] = None,
    stdin_filename: Annotated[
        Path | None, Option("--stdin-filename", metavar="PATH", help="Lint standard input as this file.")
    ] = None,
    no_cache: Annotated[bool, Option("--no-cache", help="Neither read nor write the cache.")] = False,
    test_rules: Annotated[bool, Option("--test-rules", help="Run the rules' own examples instead.")] = False,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    baseline: BaselineOption = None,
    update_baseline: UpdateBaselineOption = False,
    prune_baseline: PruneBaselineOption = False,
    clauses: ClauseOption = None,
    strict: StrictOption = False,
    shard: ShardOption = None,
    config_path: ConfigOption = None,
) -> None:
    """Find Python, TypeScript and JavaScript that breaks a clause.

    Example: driftgate lint src --since origin/main
    """
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.lint.run import Lint, Request
    from driftgate.lint.settings import absolute
    from driftgate.shards import Shard

    # Syntax trees need no last search for cycles as the process ends.
    atexit.register(gc.freeze)
    config = find_config(config_path).narrowed(clauses, strict)
    outcome = Outcome(config, format, output, baseline, update_baseline, prune_baseline)
    if test_rules:
        from driftgate.lint.examples import run_examples

        outcome.finish(run_examples(config.catalog))
    if diff and (format is not Format.TEXT or output or update_baseline or prune_baseline):
        raise GateError(
            "--diff prints a patch and no report", "leave out --format, --output and changes to the baseline"
        )
    unsaved = {}
    if stdin_filename:
        if fix or since or update_baseline or prune_baseline or set(paths or ()) - {Path("-")}:
            hint = (
                "leave out the paths, --since, --fix and changes to the baseline; --diff prints the rewrites"
            )
            raise GateError("--stdin-filename lints standard input alone, and writes no file", hint)
        if stdin_filename.is_dir():
            raise GateError(f"{stdin_filename} is a folder", "give the file that the text belongs to")
        paths = absolute([stdin_filename])
        unsaved = {paths[0]: sys.stdin.buffer.read()}
    elif Path("-") in (paths or ()):
        raise GateError("standard input has no name, and so no language", "add --stdin-filename PATH")
    run = Lint(
        config, Request(paths or [], contracts or [], Shard.parse(shard), since, not no_cache, unsaved)
    )
    if diff:
        # As bytes, so that line ends reach `git apply` as they are.
        typer.echo("".join(edit.diff() for edit in run.fix(write=False)).encode(), nl=False)
        report = run.report()
        outcome.judge([report])
        typer.echo("\n".join(report.notes), err=True)
        raise typer.Exit(0 if report.ok else 1)
    if fix:
        run.fix(write=True)
    outcome.finish(run.report())


def lsp(
    config_path: ConfigOption = None,
    # Editors' client libraries add it.
    stdio: Annotated[bool, Option("--stdio", hidden=True)] = True,
) -> None:
    """Give an editor the findings of lint as you type: a language server on standard input and output.

    Example: driftgate lsp
    """
    if not find_spec("pygls"):
        raise GateError(
            "the language server needs pygls, which is not installed", "pip install 'driftgate[lsp]'"
        )
    from driftgate.lsp.server import serve

    serve(config_path)


COMMANDS = (lint, lsp)
