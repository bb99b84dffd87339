"""The `audit` verb."""

from collections.abc import Mapping
from dataclasses import replace

from driftgate.audit.checks import Problem
from driftgate.audit.examine import examine, unmet_precondition
from driftgate.audit.findings import Findings
from driftgate.audit.skipped import UNDECLARED
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report, Skipped, plural
from driftgate.stores.base import SeveralContracts, Store, StoreRequest
from driftgate.stores.opening import open_store
from driftgate.stores.scratch import rare_collections
from driftgate.stores.settings import configured_stores


class _NoRecords(GateError):
    pass


def audit(request: StoreRequest, list_all: bool) -> list[Report]:
    """One report for each contract of which the store holds records."""
    try:
        return [_audit_one(request, list_all)]
    except SeveralContracts as several:
        names = several.names
    reports = []
    for name in names:
        try:
            reports.append(report := _audit_one(replace(request, contract=name), list_all))
            report.headline += f" ({name})"
        except _NoRecords:
            if name == names[-1] and not reports:
                raise
    # A table is undeclared only if none of the contracts declares it.
    unclaimed = set.intersection(*(set(report.skipped) for report in reports))
    for report in reports:
        kept = unclaimed if report is reports[0] else ()
        report.skipped = [each for each in report.skipped if each.why != UNDECLARED or each in kept]
    return reports


def _audit_one(request: StoreRequest, list_all: bool) -> Report:
    with rare_collections(), open_store(request) as store:
        if problem := unmet_precondition(store):
            return _unchecked(request, store, problem)
        findings = Findings(request.catalog, list_all)
        examined = examine(store, findings.add, findings.tally)
        require_records(store, examined.counts)
        report = Report("audit", f"{plural(sum(examined.counts.values()), 'record')} in {store.name}")
        report.summary = store_summary(store, examined.counts)
        report.examined = {store.path_of(table) for table in store.tables}
        findings.fill(report, store, examined)
        if not examined.checks and not report.findings:
            cause = f"the contract {store.contract.name} has no audit check for the tables of {store.name}"
            raise GateError(cause, "give a field a rule in the contract's tables.yaml, version 2")
        if report.unlisted:
            report.notes.append("Only the first findings of each clause are listed; --all lists every one.")
        return report


def _unchecked(request: StoreRequest, store: Store, problem: Problem) -> Report:
    clause = request.catalog.clause(problem.clause)
    finding = clause.finding(problem.message, path=store.name, table=problem.table, field=problem.field)
    report = Report("audit", f"no record in {store.name}", [finding], checked={problem.clause})
    report.skipped = [
        Skipped(table, f"a precondition of {store.contract.name} fails") for table in store.tables
    ]
    report.summary = store_summary(store, {})
    return report


def audit_configured(config: Config, list_all: bool) -> list[Report]:
    """The reports of every `[[audit]]` entry."""
    return [report for request in configured_stores(config) for report in audit(request, list_all)]


def require_records(store: Store, counts: Mapping[str, int]) -> None:
    if not any(counts.values()):
        raise _NoRecords(f"{store.name} has no record to check", "check that this is the right store")


def store_summary(store: Store, counts: Mapping[str, int]) -> dict[str, object]:
    return {
        "store": store.name,
        "contract": store.contract.name,
        "records": sum(counts.values()),
        "tables": dict(counts),
    }
