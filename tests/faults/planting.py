"""Wrong targets: the reference, with one operation bent so that it breaks one clause.

    @fault("events.routing", "events.route")
    def lists_the_calendar_first(call, args):
        reply = call(args)
        return reply | {"targets": reply["targets"][::-1]}

`call(args)` runs the real operation, and `call(args, op)` any other. `call.memory` is emptied by each reset.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

from reference_impl.adapter import Adapter


@dataclass(frozen=True)
class Fault:
    clause: str
    op: str
    bend: Callable

    def __str__(self):
        return f"{self.clause}:{self.bend.__name__}"


_FAULTS = []


def fault(clause, op):
    def plant(bend):
        _FAULTS.append(Fault(clause, op, bend))
        return bend

    return plant


@cache
def planted_faults():
    for path in sorted(Path(__file__).with_name("targets").glob("*.py")):
        import_module(f"tests.faults.targets.{path.stem}")
    return _FAULTS


class BentReference(Adapter):
    def __init__(self, planted):
        super().__init__()
        self.planted = planted
        self.memory = {}

    def __call__(self, args, op=None):
        return super().__getitem__(op or self.planted.op)(args)

    def __getitem__(self, op):
        if op == self.planted.op:
            return lambda args: self.planted.bend(self, args)
        return super().__getitem__(op)

    def close(self):
        self.memory.clear()
        super().close()
