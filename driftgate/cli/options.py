"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

from driftgate.errors import GateError
from driftgate.profiles import Profile
from driftgate.report import Format


def clause_ids(incomplete: str) -> list[str]:
    """For the shell's completion, which has no place for an error."""
    from driftgate.config import find_config

    try:
        contracts = find_config().catalog.contracts.values()
        return [each for contract in contracts for each in contract.clauses if each.startswith(incomplete)]
    except GateError:
        return []


ConfigOption = Annotated[
    Path | None, Option("--config", metavar="FILE", help="The configuration. Default: the nearest one.")
]
FormatOption = Annotated[Format, Option("--format", help="How to write the report.")]
OutputOption = Annotated[
    Path | None, Option("--output", metavar="FILE", help="Write the report there, and print it as text.")
]
BaselineOption = Annotated[
    Path | None, Option("--baseline", metavar="FILE", help="Accept the findings that this file lists.")
]
UpdateBaselineOption = Annotated[
    bool, Option("--update-baseline", help="Write the findings of this run into the baseline.")
]
ShardOption = Annotated[
    str | None, Option("--shard", metavar="I/N", help="Do only the Ith of N equal shares of the work.")
]
ProfileOption = Annotated[
    Profile | None, Option("--profile", help="deep generates 20 times the examples, for nightly runs.")
]
PruneBaselineOption = Annotated[
    bool, Option("--prune-baseline", help="Remove stale entries from the baseline, and accept nothing new.")
]
StrictOption = Annotated[bool, Option("--strict", help="Fail on warnings too.")]
ClauseOption = Annotated[
    list[str] | None,
    Option(
        "--clause",
        metavar="ID",
        help="Check only this clause, or the clause of this rule. Repeatable.",
        autocompletion=clause_ids,
    ),
]
EncodingOption = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The code page of a file that is not Unicode, such as gbk."),
]
