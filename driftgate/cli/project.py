"""`check`, `init`, `new` and `demo`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from driftgate.cli.options import (
    BaselineOption,
    ClauseOption,
    ConfigOption,
    EncodingOption,
    FormatOption,
    OutputOption,
    ProfileOption,
    PruneBaselineOption,
    ShardOption,
    StrictOption,
    UpdateBaselineOption,
)
from driftgate.errors import GateError
from driftgate.report import Format


def check(
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    copies: Annotated[
        list[Path] | None,
        typer.Option(
            "--report",
            metavar="FILE",
            help="Also write a .json, .sarif, .xml or .html report, or gl-code-quality-report.json.",
        ),
    ] = None,
    list_all: Annotated[
        bool, typer.Option("--all", help="List every finding, not a sample for each clause.")
    ] = False,
    baseline: BaselineOption = None,
    update_baseline: UpdateBaselineOption = False,
    prune_baseline: PruneBaselineOption = False,
    clauses: ClauseOption = None,
    strict: StrictOption = False,
    shard: ShardOption = None,
    profile: ProfileOption = None,
    config_path: ConfigOption = None,
) -> None:
    """Run everything that the configuration lists: the CI gate.

    Example: driftgate check --format github --report driftgate.html
    """
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.findings import Report
    from driftgate.shards import Shard

    config = find_config(config_path).narrowed(clauses, strict)
    if not config.path:
        raise GateError(
            "there is no driftgate.toml or [tool.driftgate] here or above", "run `driftgate init`"
        )
    outcome = Outcome(config, format, output, baseline, update_baseline, prune_baseline, copies or ())
    share = Shard.parse(shard)
    reports: list[Report] = []
    if config.settings.lint is not None:
        from driftgate.lint.run import NoContractChosen, lint_configured

        with suppress(NoContractChosen):
            reports.append(lint_configured(config, share))
    if config.settings.verify:
        from driftgate.verify.run import verify_configured

        reports += verify_configured(config, share, profile, outcome.known_cases())
    # An audit compares records with one another, so it is not split: the first job does it.
    if config.settings.audit and share.index == 1:
        from driftgate.audit.run import audit_configured

        reports += audit_configured(config, list_all or outcome.baseline is not None)
    if not reports:
        hint = (
            "run it without --shard"
            if config.settings.audit
            else "fill in [lint.contracts], [[verify]] or [[audit]], or start a contract with `driftgate new`"
        )
        raise GateError(f"nothing was checked: {config.path} lists no work for this run", hint)
    for report in reports:
        report.in_full = list_all
    outcome.finish(*reports)


def init(
    node: Annotated[
        bool, typer.Option("--node", help="Add an adapter for JavaScript or TypeScript.")
    ] = False,
) -> None:
    """Find the contracts that apply to this folder, and write a driftgate.toml for them.

    Example: driftgate init --node
    """
    from driftgate.scaffold.project import start_project

    typer.echo("\n".join(start_project(Path.cwd(), node=node)))


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Lower-case letters, digits and underscores.")],
    source: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="SOURCE", help="Draft it from a database, an export, a JSON Schema or ODCS 3."
        ),
    ] = None,
    encoding: EncodingOption = None,
    config_path: ConfigOption = None,
) -> None:
    """Start your own contract, from a small example or from what you have.

    Example: driftgate new shop --from shop.db
    """
    from driftgate.config import find_config
    from driftgate.report.text import inert
    from driftgate.scaffold.contract import start_contract
    from driftgate.stores.base import StoreRequest

    config = find_config(config_path)
    request = None if source is None else StoreRequest(source, config.catalog, encoding=encoding)
    typer.echo("\n".join(map(inert, start_contract(config, name, request))))


def demo() -> None:
    """Lint, verify, audit and migrate a small example app.

    Example: driftgate demo
    """
    from driftgate.cli.demo import tell_story

    raise typer.Exit(0 if tell_story() else 1)


COMMANDS = (check, init, new, demo)
