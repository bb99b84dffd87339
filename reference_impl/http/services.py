"""The services of all the contracts on one database, called by the names of their operations."""

from contextlib import ExitStack, nullcontext
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from sqlalchemy import Engine

from reference_impl.clock import Clock
from reference_impl.documents import Documents
from reference_impl.events.backend import Backend, create_tables
from reference_impl.memory import Memories
from reference_impl.operations import Session
from reference_impl.reminders import ScheduleItems


class Services:
    def __init__(self, engine: Engine, clock: Clock) -> None:
        create_tables(engine)
        self.documents = Documents(engine, clock)
        self._clock = clock
        # Where an operation looks for its service. The protocol's sandboxes have more, to inject failures.
        self._states = {
            "documents": SimpleNamespace(documents=self.documents),
            "events": Backend(engine, clock),
            "memory": SimpleNamespace(memories=Memories(engine, clock)),
            "reminders": SimpleNamespace(items=ScheduleItems(engine)),
        }

    def call(self, op: str, args: dict[str, Any]) -> Any:
        contract, _, name = op.partition(".")
        session = Session(self._clock, lambda _: nullcontext(self._states[contract]), ExitStack())
        return import_module(f"reference_impl.{contract}.operations").operations.call(name, session, args)
