"""Properties and state machines: checks whose inputs Hypothesis generates."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

from hypothesis import given, seed
from hypothesis.stateful import RuleBasedStateMachine, get_state_machine_test
from hypothesis.strategies import SearchStrategy

from driftgate.verify.checks import Check, Effort, Failure
from driftgate.verify.search import Search
from driftgate.verify.session import Target
from driftgate.verify.targets.connection import Connection


@dataclass(frozen=True)
class Property(Check):
    function: Callable[..., None]
    strategies: dict[str, SearchStrategy[Any]]
    examples: int

    def run(self, connection: Connection, effort: Effort) -> Failure | None:
        search = Search(self, connection, effort, self.examples)

        def example(**drawn: Any) -> None:
            with search.example() as target:
                self.function(target, **drawn)

        if not self.strategies:
            return search.run(example)
        return search.run(seed(search.seed)(search.settings()(given(**self.strategies)(example))))


def holds(
    *clauses: str, uses: Iterable[str], examples: int = 100, **strategies: SearchStrategy[Any]
) -> Callable[[Callable[..., None]], Property]:
    """Declare a property: a function of the target and of one value from each strategy.

    With no strategy it runs once, which suits a check that lists its own inputs.
    """

    def declare(function: Callable[..., None]) -> Property:
        return Property(*_identity(function, clauses, uses), function, strategies, examples)

    return declare


class Machine(RuleBasedStateMachine):
    """A Hypothesis state machine that drives `self.target` and compares it with a model."""

    clauses: ClassVar[Iterable[str]] = ()
    uses: ClassVar[Iterable[str]] = ()
    examples: ClassVar[int] = 20
    steps: ClassVar[int] = 25

    def __init__(self, target: Target) -> None:
        super().__init__()
        self.target = target


@dataclass(frozen=True)
class MachineCheck(Check):
    machine: type[Machine]

    def run(self, connection: Connection, effort: Effort) -> Failure | None:
        search = Search(self, connection, effort, self.machine.examples)
        settings = search.settings(self.machine.steps)

        def start() -> Machine:
            return self.machine(search.target)

        test: Any = get_state_machine_test(seed(search.seed)(start), settings=settings)  # type: ignore[arg-type]
        run_steps = test.hypothesis.inner_test

        def example(*args: Any, **kwargs: Any) -> None:
            with search.example():
                run_steps(*args, **kwargs)

        test.hypothesis.inner_test = example
        return search.run(test)


def generated_checks(module: ModuleType) -> Iterator[Check]:
    """The properties and machines that a module defines. A machine with no clauses is only a base class."""
    for value in vars(module).values():
        is_machine = inspect.isclass(value) and issubclass(value, Machine)
        if isinstance(value, Property) and value.function.__module__ == module.__name__:
            yield value
        elif is_machine and value.__module__ == module.__name__ and value.clauses:
            yield MachineCheck(*_identity(value, value.clauses, value.uses), value)


def _identity(
    definition: Any, clauses: Iterable[str], uses: Iterable[str]
) -> tuple[str, tuple[str, ...], frozenset[str], str, Path, int]:
    if not clauses or isinstance(clauses, str) or isinstance(uses, str):
        raise TypeError(f"{definition.__name__} must list its clauses and the operations that it uses")
    path = Path(inspect.getfile(definition))
    name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", definition.__name__).lower()
    code = getattr(definition, "__code__", None)
    line = code.co_firstlineno if code else inspect.getsourcelines(definition)[1]
    description = (definition.__doc__ or name.replace("_", " ")).strip().partition("\n")[0]
    return f"{path.stem}/{name}".replace("_", "-"), tuple(clauses), frozenset(uses), description, path, line
