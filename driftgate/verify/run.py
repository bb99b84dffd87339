"""Runs the checks of some contracts against one target."""

import textwrap
from collections.abc import Sequence
from contextlib import chdir
from dataclasses import replace
from typing import NamedTuple

from msgspec import structs

from driftgate.catalog import Catalog, Contract
from driftgate.config import Config
from driftgate.errors import GateError, suggestion
from driftgate.findings import Finding, Report, plural
from driftgate.paths import shown
from driftgate.profiles import Profile
from driftgate.progress import tracked
from driftgate.report.wording import clipped
from driftgate.shards import Shard
from driftgate.verify.checks import Check, Effort
from driftgate.verify.http.checks import HttpCheck
from driftgate.verify.http.credentials import Credentials, is_url
from driftgate.verify.options import Options
from driftgate.verify.suite import load_checks
from driftgate.verify.targets import connect
from driftgate.verify.targets.connection import Connection


class Planned(NamedTuple):
    contract: Contract
    check: Check

    @property
    def name(self) -> str:
        return f"{self.contract.name}/{self.check.id}"


def verify_configured(config: Config, shard: Shard, profile: Profile | None = None) -> list[Report]:
    """Each `[[verify]]` entry. A target's command or module is relative to the configuration."""
    entries = config.section("verify", list[Options]) or []
    with chdir(config.folder):
        reports = [
            verify(config.catalog, structs.replace(options, profile=profile or options.profile), shard)
            for options in entries
        ]
    for report in reports:
        report.findings = [
            replace(finding, path=finding.path and shown(config.folder / finding.path))
            for finding in report.findings
        ]
    return reports


def verify(catalog: Catalog, options: Options, shard: Shard) -> Report:
    planned = plan(catalog, options)
    with connect(options.target, options.timeout, options.headers) as connection:
        lacking = {item.name: item.check.missing(connection) for item in planned}
        missing = set().union(*lacking.values())
        runnable = [item for item in planned if not lacking[item.name]]
        if not runnable:
            raise GateError(
                f"nothing was checked: {connection.name} lacks an operation for every check",
                f"implement one such as {min(missing)}; docs/adapters.md shows how",
            )
        share = shard.take(runnable)
        watched = tracked(([item] for item in share), "verify", share.__len__)
        findings = [found for [item] in watched if (found := judge(item, connection, options))]
    skipped = [item.check for item in planned if lacking[item.name]]
    uncovered = {clause for check in skipped for clause in check.clauses}
    checked = {clause for item in share for clause in item.check.clauses}
    passed = len(share) - len(findings)
    report = Report("verify", f"{plural(len(share), 'check')} against {connection.name}, {passed:,} passed")
    report.findings, report.checked, report.uncovered = findings, checked, uncovered
    report.examined = {item.name for item in share}
    report.summary = {
        "target": connection.name,
        "seed": options.seed,
        "passed": passed,
        "failed": len(findings),
        "skipped": len(skipped),
        "passed_clauses": sorted(checked - uncovered - {finding.clause for finding in findings}),
        "not_covered": sorted(uncovered),
        "missing_operations": sorted(missing),
    }
    if skipped:
        named = textwrap.shorten(", ".join(sorted(missing)), 80, placeholder=" ...")
        report.notes.append(
            f"{plural(len(uncovered), 'clause')} not covered, for lack of operations "
            f"({named}). --format json lists them."
        )
    return report


def plan(catalog: Catalog, options: Options) -> list[Planned]:
    if http := is_url(options.target):
        # First, since a header without its quotes turns into a contract's name, which an error would print.
        Credentials(options.target, options.headers)
    contracts = catalog.select(options.contracts)
    every = [Planned(contract, check) for contract in contracts for check in load_checks(contract, http=http)]
    # Schemathesis adjusts Hypothesis, so a property would draw other inputs after it than alone.
    every.sort(key=lambda item: isinstance(item.check, HttpCheck))
    if not every:
        raise GateError("nothing was checked: there are no cases or properties", "add one under cases/")
    for wanted in options.cases:
        if not any(_is_selected(item, [wanted]) for item in every):
            otherwise = "`driftgate explain CLAUSE` lists ids; those under http/ need a URL as the target"
            hint = suggestion(wanted, [item.check.id for item in every], otherwise)
            raise GateError(f"there is no case {wanted}", hint)
    return [item for item in every if not options.cases or _is_selected(item, options.cases)]


def _is_selected(item: Planned, wanted: Sequence[str]) -> bool:
    """By its id, with or without the contract, by a group that the id begins with, or by a clause."""
    names = (f"{item.name}/", f"{item.check.id}/")
    return any(
        prefix in item.check.clauses or name.startswith(f"{prefix.rstrip('/')}/")
        for prefix in wanted
        for name in names
    )


def judge(item: Planned, connection: Connection, options: Options) -> Finding | None:
    contract, check = item
    rerun = options.rerun(contract.name, check.id)
    try:
        failure = check.run(connection, Effort(options.seed, options.profile.depth))
    except GateError as error:
        raise GateError(error.cause, f"{error.hint}\nrerun: {rerun}") from error
    if not failure:
        return None
    mismatch = failure.mismatch
    if mismatch.clause and mismatch.clause not in check.clauses:
        raise GateError(f"{check.path}:{check.line}: blames {mismatch.clause}", "list that among its clauses")
    evidence = {
        "claim": check.description,
        **failure.calls,
        "expected": mismatch.expected,
        "got": mismatch.actual,
    }
    return contract.clauses[mismatch.clause or check.clauses[0]].finding(
        clipped(connection.conceal(str(mismatch)), 300),
        path=shown(check.path),
        line=check.line,
        case=item.name,
        evidence={label: clipped(connection.conceal(text), 4000) for label, text in evidence.items()}
        | {"rerun": rerun},
    )
