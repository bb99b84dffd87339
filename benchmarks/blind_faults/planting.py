"""How a fault is declared, planted in the reference, and shown to differ from it."""

import json
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from reference_impl.adapter import Adapter
from reference_impl.errors import Refusal

START = datetime.fromisoformat("2026-01-10T08:00:00+08:00")
FAULTS = []


@dataclass(frozen=True)
class Fault:
    contract: str
    operations: list[str]
    breaks: str
    witness: Callable
    wrapper: Callable

    @property
    def name(self):
        return f"{self.contract}/{self.wrapper.__name__.replace('_', '-')}"


def faults_of(contract):
    """A decorator for functions that answer the named operations in the reference's place.

    `breaks` cites the specification. `witness` makes a few calls, and the fault changes the last reply.
    """

    def fault(operations, breaks, witness):
        return lambda wrapper: FAULTS.append(Fault(contract, operations.split(), breaks, witness, wrapper))

    return fault


class Request:
    """What a fault is given: the arguments, and the correct app around it, whose operations are methods."""

    def __init__(self, target, operation, args):
        self._target, self.operation, self.args, self.memo = target, operation, args, target.memo

    def __getattr__(self, operation):
        return lambda **args: self._target.correctly(operation, args)

    def proceed(self, *without, **changed):
        args = {name: value for name, value in self.args.items() if name not in without}
        return self._target.correctly(self.operation, args | changed)

    @property
    def state(self):
        return self._target.state()

    @property
    def now(self):
        return self._target.now()


class Faulty(Adapter):
    """The reference with one fault. `crashes` holds the fault's own errors, which prove nothing."""

    def __init__(self, fault):
        super().__init__()
        self.fault, self.memo, self.crashes = fault, {}, []

    def close(self):
        self.memo = {}
        super().close()

    def correctly(self, operation, args):
        return super()._call(self.fault.contract, operation, args)

    def now(self):
        return self._clock.now()

    def state(self):
        if self.fault.contract not in self._sessions:
            # Even a refused call opens the session.
            with suppress(Refusal):
                self.correctly(self.fault.operations[0], {"no such argument": None})
        return self._sessions[self.fault.contract].state

    def _call(self, contract, name, args):
        if contract != self.fault.contract or name not in self.fault.operations:
            return super()._call(contract, name, args)
        try:
            return self.fault.wrapper(Request(self, name, args))
        except Refusal:
            raise
        except Exception as crash:
            self.crashes.append(crash)
            raise


class Witness:
    """Calls an adapter's operations as methods. A refusal's code stands for its reply."""

    def __init__(self, adapter, contract):
        self._adapter, self._contract, self._now, self.last = adapter, contract, START, None
        adapter["reset"]({"now": START.isoformat(), "tz": "Asia/Shanghai"})

    def wait(self, **duration):
        self._now += timedelta(**duration)
        self._adapter["clock.set"]({"now": self._now.isoformat()})

    def __getattr__(self, operation):
        def call(**args):
            try:
                reply = self._adapter[f"{self._contract}.{operation}"](args)
                self.last = json.loads(json.dumps(reply))
            except Refusal as refusal:
                self.last = refusal.code
            return self.last

        return call


def witnessed(fault):
    """The witness's last reply from the reference, and from the reference with the fault."""
    replies = []
    for adapter in (Adapter(), Faulty(fault)):
        with closing(adapter):
            fault.witness(witness := Witness(adapter, fault.contract))
            replies.append(witness.last)
    return replies
