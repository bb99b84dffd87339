"""Correct targets: the reference, with a choice that a real app might make and no `must` clause forbids.

    @harmless("memory")
    def trims_content(call, op, args):
        return call(op, args | {"content": args["content"].strip()} if "content" in args else args)

`call(op, args)` runs an operation of the reference, and `call.memory` is emptied by each reset. The test runs
all the choices of a contract in one target, so choices that exclude each other need different `group`s.
To try one: driftgate verify memory --target python:tests.faults.harmless:memory.trims_content
"""

from collections import defaultdict
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from reference_impl.adapter import CONTRACTS, Adapter

_CHOICES = defaultdict(list)


def harmless(contract, group=1):
    def register(choice):
        _CHOICES[contract, group].append(choice)
        return choice

    return register


@cache
def choices():
    for path in sorted(Path(__file__).with_name("choices").glob("*.py")):
        import_module(f"tests.faults.choices.{path.stem}")
    return dict(_CHOICES)


class ChoosyReference(Adapter):
    """The first choice is nearest to the caller, and each passes its calls to the next."""

    def __init__(self, *chosen):
        super().__init__()
        self.memory = {}
        self.call = lambda op, args: Adapter.__getitem__(self, op)(args)
        for choice in reversed(chosen):
            self.call.memory = self.memory
            self.call = partial(choice, self.call)

    def __getitem__(self, op):
        super().__getitem__(op)
        return partial(self.call, op)

    def close(self):
        self.memory.clear()
        super().close()


def __getattr__(contract):
    if contract not in CONTRACTS:
        raise AttributeError(contract)
    own = [choice for (name, _), group in choices().items() if name == contract for choice in group]
    targets = {choice.__name__: partial(ChoosyReference, choice) for choice in own}
    return SimpleNamespace(**targets)
