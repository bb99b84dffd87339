"""`verify` and `call`."""

import json
import re
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from driftgate.cli.options import (
    BaselineOption,
    ClauseOption,
    ConfigOption,
    FormatOption,
    OutputOption,
    ProfileOption,
    PruneBaselineOption,
    ShardOption,
    StrictOption,
    UpdateBaselineOption,
)
from driftgate.errors import GateError
from driftgate.profiles import Profile
from driftgate.report import Format

_JSON_STRING = r'"(?:[^"\\]++|\\.)*+"'
TargetOption = Annotated[
    str, Option(metavar="T", help='reference, python:MODULE:ATTR, "cmd:COMMAND LINE" or an HTTP URL.')
]
TimeoutOption = Annotated[float, Option(metavar="SECONDS", min=0.01, help="How long one reply may take.")]
HeaderOption = Annotated[
    list[str] | None,
    Option("--header", metavar="'NAME: VALUE'", help="Send this to a URL target. Also DRIFTGATE_HEADERS."),
]


def verify(
    contracts: Annotated[list[str] | None, Argument(help="Default: all.", metavar="[CONTRACT]...")] = None,
    target: TargetOption = "reference",
    cases: Annotated[
        list[str] | None, Option("--case", metavar="ID", help="Only this case, group of cases or clause.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Decides the generated inputs.")] = 0,
    profile: ProfileOption = None,
    timeout: TimeoutOption = 20,
    headers: HeaderOption = None,
    jobs: Annotated[
        int | None,
        Option(
            metavar="N", min=1, help="Run N copies of the target. Default: 1; for the reference, the cores."
        ),
    ] = None,
    shard: ShardOption = None,
    in_full: Annotated[
        bool, Option("--all", help="Show every failure whole, not one for each clause.")
    ] = False,
    format: FormatOption = Format.TEXT,
    output: OutputOption = None,
    baseline: BaselineOption = None,
    update_baseline: UpdateBaselineOption = False,
    prune_baseline: PruneBaselineOption = False,
    clauses: ClauseOption = None,
    strict: StrictOption = False,
    config_path: ConfigOption = None,
) -> None:
    """Run cases and properties against an implementation.

    Example: driftgate verify --target "cmd:node adapter.mjs"
    """
    from driftgate.cli.outcome import Outcome
    from driftgate.config import find_config
    from driftgate.shards import Shard
    from driftgate.verify import run
    from driftgate.verify.options import Options

    config = find_config(config_path).narrowed(clauses, strict)
    outcome = Outcome(config, format, output, baseline, update_baseline, prune_baseline)
    options = Options(
        contracts or [], target, cases or [], seed, profile or Profile.DEFAULT, timeout, headers or [], jobs
    )
    report = run.verify(config.catalog, options, Shard.parse(shard), outcome.known_cases())
    report.in_full = in_full
    outcome.finish(report)


def call(
    op: Annotated[str, Argument(metavar="OP", help="The operation's name.")],
    args: Annotated[str, Argument(metavar="JSON", help="Its arguments; @FILE or - reads them.")] = "{}",
    target: TargetOption = "reference",
    tz: Annotated[str, Option(metavar="ZONE", help="The target's time zone.")] = "UTC",
    now: Annotated[str | None, Option(metavar="INSTANT", help="The target's clock. Default: now.")] = None,
    timeout: TimeoutOption = 20,
    headers: HeaderOption = None,
) -> None:
    """Reset a target, call one operation and print the reply. A refusal is status 1.

    Example: driftgate call notes.create @note.json --tz Europe/Berlin
    """
    from driftgate.verify.targets import connect
    from driftgate.zones import zone_named

    arguments = _read_arguments(args)
    start = {"now": _instant(now), "tz": zone_named(tz).key}
    with connect(target, timeout, headers or []) as connection:
        if not connection.offers(op):
            raise GateError(
                f"{connection.name} has no operation {op}", "check its name, which begins with the contract's"
            )
        if connection.resets:
            connection.reset(start)
        elif now or tz != "UTC":
            cause = f"{connection.name} refuses reset, which sets its clock and zone"
            raise GateError(cause, "allow reset on that server, or leave out --now and --tz")
        reply = connection.request(op, arguments)
    del reply["id"]
    # Half an emoji cannot be encoded, and main() prints it as the escape that JSON wants.
    text = json.dumps(reply, indent=2, ensure_ascii=False)
    typer.echo(re.sub(_JSON_STRING, lambda string: connection.conceal(string[0]), text))
    raise typer.Exit(0 if reply["ok"] else 1)


def _read_arguments(given: str) -> dict[str, Any]:
    from driftgate.textfiles import read_text

    hint = "give one JSON object; if your shell eats the quotes, put it in a file and pass @FILE"
    text = read_text(Path(given[1:])) if given.startswith("@") else given
    try:
        arguments = json.loads(sys.stdin.buffer.read() if given == "-" else text)
    except (ValueError, RecursionError) as error:
        raise GateError(f"the arguments are not JSON: {error}", hint) from error
    if not isinstance(arguments, dict):
        raise GateError("the arguments are not a JSON object", hint)
    return arguments


def _instant(given: str | None) -> str:
    try:
        moment = datetime.fromisoformat(given) if given else datetime.now(UTC)
    except ValueError:
        moment = None
    if not moment or not moment.tzinfo:
        raise GateError(f"--now {given} is not an instant", "write it like 2026-01-10T09:00:00Z")
    return moment.isoformat(timespec="milliseconds")


COMMANDS = (verify, call)
