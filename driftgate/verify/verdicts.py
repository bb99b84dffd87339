"""Turns the run of one check into findings, and finds the checks that share one cause."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import partial
from typing import NamedTuple

from driftgate.content import BUNDLED
from driftgate.errors import GateError
from driftgate.findings import Finding, plural
from driftgate.paths import shown
from driftgate.report.wording import clipped
from driftgate.verify.checks import Effort, Refusal
from driftgate.verify.options import Options
from driftgate.verify.plan import Planned
from driftgate.verify.targets.connection import Connection


class Breach(NamedTuple):
    finding: Finding
    refusal: Refusal | None


@dataclass
class Verdict:
    breaches: list[Breach] = field(default_factory=list)
    # The operations that the target answered with UNSUPPORTED.
    unsupported: set[str] = field(default_factory=set)
    # Why the check does not apply to this target.
    exemption: str | None = None
    # Whether a failure kept the check from going on to its other clauses.
    is_cut_short: bool = False
    # The check whose finding reports the refusal that stopped this one too.
    blocked_by: str | None = None

    @property
    def findings(self) -> list[Finding]:
        return [breach.finding for breach in self.breaches]


def judge(item: Planned, connection: Connection, options: Options) -> Verdict:
    contract, check, enforced = item
    rerun = options.rerun(contract.name, check.id)
    run = partial(check.run, connection, Effort(options.seed, options.profile.depth))
    try:
        # A team's own check may use what is bound to the main thread, such as a module's SQLite connection.
        outcome = connection.watchdog.run(run) if contract.root == BUNDLED else run()
    except GateError as error:
        raise GateError(error.cause, f"{error.hint}\nrerun: {rerun}") from error
    verdict = Verdict([], outcome.unsupported, outcome.exemption, outcome.is_cut_short)
    for clause, failure in outcome.failures.items():
        mismatch, refusal = failure.mismatch, failure.refusal
        if clause not in (*check.clauses, *check.conventions.clauses):
            raise GateError(f"{check.path}:{check.line}: blames {clause}", "list that among its clauses")
        if clause in check.clauses and clause not in enforced:
            if not (refusal and refusal.is_set_up):
                continue
            # The clauses that were asked for went unchecked, which must not pass.
            clause = min(enforced, key=enforced.__getitem__)
        evidence = {
            "claim": check.description,
            **failure.calls,
            "expected": mismatch.expected,
            "got": mismatch.actual,
        }
        finding = contract.clauses[clause].finding(
            clipped(connection.conceal(str(mismatch)), 300),
            path=shown(check.path),
            line=check.line,
            case=item.name,
            evidence={label: clipped(connection.conceal(text), 4000) for label, text in evidence.items()}
            | {"rerun": rerun},
        )
        finding = replace(finding, severity=enforced.get(clause, finding.severity))
        verdict.breaches.append(Breach(finding, refusal))
    return verdict


def is_same_cause(one: Refusal, other: Refusal) -> bool:
    """Messages may quote ids and values, so they need only be alike."""
    is_alike = SequenceMatcher(None, one.message[:60], other.message[:60]).ratio() >= 0.5
    return (one.op, one.code) == (other.op, other.code) and is_alike


def merge_blocked(verdicts: Sequence[Verdict]) -> None:
    """Keep one finding for each refusal that stopped some set-up, and mark its other checks as blocked."""
    refused = [
        (each, breach, breach.refusal) for each in verdicts for breach in each.breaches if breach.refusal
    ]
    while cause := next((refusal for _, _, refusal in refused if refusal.is_set_up), None):
        alike = [entry for entry in refused if is_same_cause(cause, entry[2])]
        refused = [entry for entry in refused if not is_same_cause(cause, entry[2])]
        # An error before a warning, and then a check that is about this very call.
        keeper, kept, _ = min(alike, key=lambda entry: (entry[1].finding.severity, entry[2].is_set_up))
        blocked = 0
        for verdict, breach, _ in alike:
            verdict.breaches.remove(breach)
            if verdict is not keeper and not verdict.blocked_by:
                verdict.blocked_by = kept.finding.case
                blocked += 1
        if blocked:
            blocks = {"blocks": f"{plural(blocked, 'more check')}, stopped by the same refusal"}
            evidence = {**(kept.finding.evidence or {}), **blocks}
            kept = kept._replace(finding=replace(kept.finding, evidence=evidence))
        keeper.breaches.append(kept)
