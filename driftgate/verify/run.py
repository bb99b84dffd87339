"""Runs the checks of some contracts against one target."""

from contextlib import chdir
from dataclasses import replace

from msgspec import structs

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.paths import shown
from driftgate.profiles import Profile
from driftgate.progress import tracked
from driftgate.shards import Shard
from driftgate.verify.options import Options
from driftgate.verify.plan import plan
from driftgate.verify.tally import Tally
from driftgate.verify.targets import connect
from driftgate.verify.verdicts import judge, merge_blocked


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
        tally = Tally(connection)
        runnable = [item for item in planned if tally.admits(item)]
        if not runnable and (missing := tally.missing_operations):
            raise GateError(
                f"nothing was checked: {connection.name} lacks an operation for every check",
                f"implement one such as {missing[0]}, and list it in the reply to hello",
            )
        share = shard.take(runnable)
        watched = tracked(([item] for item in share), "verify", share.__len__)
        verdicts = [judge(item, connection, options) for [item] in watched]
        merge_blocked(verdicts)
        for item, verdict in zip(share, verdicts, strict=True):
            tally.add(item, verdict)
    report = tally.report(options.seed)
    # One shard of several may well have drawn only what the target does not support.
    if report.skipped and not report.examined and shard.count == 1:
        cause = f"nothing was checked, not even {report.skipped[0].what}: {report.skipped[0].why}"
        raise GateError(cause, "choose checks that this target supports")
    return report
