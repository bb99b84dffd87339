"""`audit`, `migrate` and `undo`."""

from typing import Annotated

import typer

from driftgate.cli.options import (
    BaselineOption,
    ClauseOption,
    ConfigOption,
    EncodingOption,
    FormatOption,
    OutputOption,
    PruneBaselineOption,
    StrictOption,
    UpdateBaselineOption,
)
from driftgate.errors import GateError
from driftgate.report import Format

StoreArgument = Annotated[str, typer.Argument(metavar="STORE", help="A file's path or a database URL.")]
ContractOption = Annotated[
    str | None, typer.Option("--contract", metavar="NAME", help="Default: recognised from the content.")
]
TableOption = Annotated[
    list[str] | None,
    typer.Option("--table", metavar="TABLE=NAME", help="The name under which a table is stored. Repeatable."),
]
AllOption = Annotated[bool, typer.Option("--all", help="List everything, not a sample for each clause.")]


def audit(
    store: StoreArgument,
    contract: ContractOption = None,
    list_all: AllOption = False,
    encoding: EncodingOption = None,
    table: TableOption = None,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    baseline: BaselineOption = None,
    update_baseline: UpdateBaselineOption = False,
    prune_baseline: PruneBaselineOption = False,
    clauses: ClauseOption = None,
    strict: StrictOption = False,
    config_path: ConfigOption = None,
) -> None:
    """Check stored data against its contract. Never writes to the store.

    Example: driftgate audit export.json
    """
    from driftgate.audit import run
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.stores.settings import requested_store

    config = find_config(config_path).narrowed(clauses, strict)
    outcome = Outcome(config, format, output, baseline, update_baseline, prune_baseline)
    request = requested_store(outcome.config, store, contract, encoding, _table_names(table))
    request.protect(output)
    outcome.finish(*run.audit(request, list_all or outcome.baseline is not None))


def migrate(
    store: StoreArgument,
    contract: ContractOption = None,
    zone: Annotated[
        str | None, typer.Option("--tz", metavar="ZONE", help="The IANA zone that instants are converted to.")
    ] = None,
    assumed_zone: Annotated[
        str | None,
        typer.Option(
            "--assume-tz",
            metavar="ZONE",
            help="The zone in which times with no offset were written. Default: --tz.",
        ),
    ] = None,
    apply: Annotated[bool, typer.Option("--apply", help="Make the changes. Default: a dry run.")] = False,
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[=VALUE]", help="An option of the contract's migration. Repeatable."),
    ] = None,
    drop_columns: Annotated[
        bool,
        typer.Option(
            "--drop-columns/--keep-columns",
            help="In a database, drop the retired columns that are empty. Default: keep them.",
        ),
    ] = False,
    list_all: AllOption = False,
    encoding: EncodingOption = None,
    table: TableOption = None,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    config_path: ConfigOption = None,
) -> None:
    """Make stored data obey its contract, with a backup and a journal.

    Example: driftgate migrate export.json --tz Asia/Shanghai --apply
    """
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.migrate import run
    from driftgate.migrate.migration import Options
    from driftgate.stores.settings import requested_store
    from driftgate.zones import zone_named

    outcome = Outcome(find_config(config_path), format, output)
    request = requested_store(outcome.config, store, contract, encoding, _table_names(table))
    request.protect(output)
    target, assumed = (None if name is None else zone_named(name) for name in (zone, assumed_zone))
    options = Options(target, _pairs(option), assumed)
    outcome.finish(run.migrate(run.Job(request, options, apply, list_all, drop_columns)))


def undo(
    store: StoreArgument,
    merge: Annotated[
        bool,
        typer.Option(
            "--merge", help="Revert only the migration's own changes, and keep what was written since."
        ),
    ] = False,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    config_path: ConfigOption = None,
) -> None:
    """Take back the last migration. If records have changed since, it takes --merge.

    Example: driftgate undo export.json
    """
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.migrate import run
    from driftgate.stores.settings import requested_store

    outcome = Outcome(find_config(config_path), format, output)
    request = requested_store(outcome.config, store, None, None, {})
    request.protect(output)
    outcome.finish(run.undo(request, merge))


def _pairs(given: list[str] | None) -> dict[str, str]:
    return {name: value for name, _, value in (text.partition("=") for text in given or [])}


def _table_names(given: list[str] | None) -> dict[str, str]:
    names = _pairs(given)
    for table, name in names.items():
        if not name:
            raise GateError(f"--table {table} does not say where it is stored", f"write --table {table}=NAME")
    return names


COMMANDS = (audit, migrate, undo)
