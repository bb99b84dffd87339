"""The `migrate` and `undo` verbs. Each kind of store has its own pair, imported when it is needed."""

from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType

from driftgate.findings import Report
from driftgate.migrate.migration import Options
from driftgate.stores.base import StoreRequest
from driftgate.stores.scratch import rare_collections


@dataclass(frozen=True)
class Job:
    store: StoreRequest
    options: Options = field(default_factory=Options)
    apply: bool = False
    list_all: bool = False
    # In a database, drop the retired columns that end up empty. The app must no longer name them.
    drop_columns: bool = False


def migrate(job: Job) -> Report:
    with rare_collections():
        report: Report = _driver(job.store).migrate(job)
    return report


def undo(request: StoreRequest, merge: bool) -> Report:
    with rare_collections():
        report: Report = _driver(request).undo(request, merge)
    return report


def _driver(request: StoreRequest) -> ModuleType:
    return import_module(f"driftgate.migrate.{'sql' if request.is_database else 'files'}.run")
