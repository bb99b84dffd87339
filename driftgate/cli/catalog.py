"""`clauses` and `explain`."""

import json
import shutil
import textwrap
from enum import StrEnum
from typing import Annotated

import typer

from driftgate.cli.options import ConfigOption, clause_ids


class Listing(StrEnum):
    TEXT = "text"
    JSON = "json"


def clauses(
    contracts: Annotated[
        list[str] | None, typer.Argument(help="Default: all.", metavar="[CONTRACT]...")
    ] = None,
    format: Annotated[Listing, typer.Option(help="How to write the list.")] = Listing.TEXT,
    config_path: ConfigOption = None,
) -> None:
    """List the clauses and the commands that enforce each.

    Example: driftgate clauses --format json
    """
    from msgspec.structs import asdict

    from driftgate.cli.outcome import say
    from driftgate.config import find_config
    from driftgate.enforcement import VERBS, enforcement

    catalog = find_config(config_path).catalog
    enforced = {contract: enforcement(catalog, contract) for contract in catalog.select(contracts or [])}
    if format is Listing.JSON:
        listed = [
            asdict(catalog.clause(clause)) | {"enforced_by": by_verb}
            for by_clause in enforced.values()
            for clause, by_verb in by_clause.items()
        ]
        say(json.dumps({"schema": 1, "clauses": listed}, indent=2))
        return
    width = max((len(clause) for by_clause in enforced.values() for clause in by_clause), default=0)
    for contract, by_clause in enforced.items():
        say(f"{typer.style(contract.name, bold=True)}: {contract.summary}")
        for clause, by_verb in by_clause.items():
            verbs = " ".join(verb if verb in by_verb else "-".ljust(len(verb)) for verb in VERBS)
            say(f"  {clause:{width}}  {contract.clauses[clause].level:6}  {verbs}".rstrip())


def explain(
    clause_id: Annotated[
        str,
        typer.Argument(
            metavar="CLAUSE", help="A clause's id or a lint rule's name.", autocompletion=clause_ids
        ),
    ],
    config_path: ConfigOption = None,
) -> None:
    """Show what a clause demands, why, how to meet it and what checks it.

    Example: driftgate explain driftgate.stale-baseline
    """
    from driftgate.cli.outcome import say
    from driftgate.config import find_config
    from driftgate.enforcement import clause_named, enforcement
    from driftgate.report.wording import first_few

    catalog = find_config(config_path).catalog
    clause = clause_named(catalog, clause_id)
    rows = {"Statement": clause.statement, "Reason": clause.reason, "Remedy": clause.remedy}
    if contract := catalog.contracts.get(clause.id.partition(".")[0]):
        enforcers = enforcement(catalog, contract)[clause.id]
        rows |= {f"Enforced by {verb}": first_few(names) for verb, names in enforcers.items()}
    effect = "an error" if clause.severity == "error" else "a warning"
    say(f"{typer.style(clause.id, bold=True)} ({clause.level}: breaking it is {effect})")
    width = min(shutil.get_terminal_size().columns, 100) - 2
    for label, text in rows.items():
        wrapped = textwrap.fill(text, width, break_on_hyphens=False, break_long_words=False)
        say(f"\n{typer.style(label, bold=True)}\n{textwrap.indent(wrapped, '  ')}")


COMMANDS = (clauses, explain)
