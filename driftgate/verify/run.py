"""Runs the checks of some contracts against one target."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir, contextmanager
from dataclasses import replace
from functools import partial

from msgspec import structs

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.paths import shown
from driftgate.profiles import Profile
from driftgate.shards import Shard, usable_cores
from driftgate.verify.http.credentials import is_url
from driftgate.verify.options import Options
from driftgate.verify.plan import Planned, plan
from driftgate.verify.tally import Tally
from driftgate.verify.targets import connect
from driftgate.verify.targets.connection import Connection
from driftgate.verify.verdicts import judge, merge_blocked
from driftgate.verify.workers import Work, Workers

# Each loads the suites and the reference, so more would gain little.
_MOST_PROCESSES = 4


def verify_configured(
    config: Config, shard: Shard, profile: Profile | None, is_known: Callable[[str], bool]
) -> list[Report]:
    """Each `[[verify]]` entry. A target's command or module is relative to the configuration."""
    entries = config.section("verify", list[Options]) or []
    with chdir(config.folder):
        reports = [
            verify(
                config.catalog, structs.replace(options, profile=profile or options.profile), shard, is_known
            )
            for options in entries
        ]
    for report in reports:
        report.findings = [
            replace(finding, path=finding.path and shown(config.folder / finding.path))
            for finding in report.findings
        ]
    return reports


def verify(catalog: Catalog, options: Options, shard: Shard, is_known: Callable[[str], bool]) -> Report:
    with Workers(_processes(options) - 1, partial(_prepared, catalog, options, shard)) as workers:
        planned = plan(catalog, options)
        with connect(options.target, options.timeout, options.headers) as connection:
            tally = Tally(connection)
            runnable = list(filter(tally.admits, planned))
            share = shard.take(runnable)
            verdicts = workers.share(_work(share, connection, options))
    # A baseline has an entry for each check, so that a known failure cannot stand in for new ones.
    merge_blocked([verdict for item, verdict in zip(share, verdicts, strict=True) if not is_known(item.name)])
    for item, verdict in zip(share, verdicts, strict=True):
        tally.add(item, verdict)
    report = tally.report(options.seed)
    # Under --clause, another verb of the same run may check what was chosen, and that is judged at the end.
    if not catalog.tailoring.only:
        _require_checks(report, tally, bool(runnable), shard)
    return report


def _processes(options: Options) -> int:
    """A team's own target may keep its state in one place, so it gets a second copy only when asked."""
    if is_url(options.target) and (options.jobs or 1) > 1:
        raise GateError(
            "--jobs needs a copy of the target for each job", "give each server a --shard instead"
        )
    is_whole_reference = options.target == "reference" and not options.cases
    return options.jobs or (min(usable_cores(), _MOST_PROCESSES) if is_whole_reference else 1)


def _require_checks(report: Report, tally: Tally, is_runnable: bool, shard: Shard) -> None:
    if not is_runnable and (missing := tally.missing_operations):
        raise GateError(
            f"nothing was checked: {tally.connection.name} lacks an operation for every check",
            f"implement one such as {missing[0]}, and list it in the reply to hello",
        )
    # One shard of several may well have drawn only what the target does not support.
    if report.skipped and not report.examined and shard.count == 1:
        cause = f"nothing was checked, not even {report.skipped[0].what}: {report.skipped[0].why}"
        raise GateError(cause, "choose checks that this target supports")


def _work(share: Sequence[Planned], connection: Connection, options: Options) -> Work:
    return Work(len(share), lambda place: judge(share[place], connection, options))


@contextmanager
def _prepared(catalog: Catalog, options: Options, shard: Shard) -> Iterator[Work]:
    """The same run again, in another process."""
    planned = plan(catalog, options)
    with connect(options.target, options.timeout, options.headers) as connection:
        yield _work(shard.take(list(filter(Tally(connection).admits, planned))), connection, options)
