"""Properties and state machines: checks whose inputs Hypothesis generates."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import wraps
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, TypeVar, cast

from hypothesis import given, seed
from hypothesis.stateful import RuleBasedStateMachine, get_state_machine_test, precondition
from hypothesis.strategies import SearchStrategy

from driftgate.verify.checks import Check, Effort, Outcome, Part
from driftgate.verify.search import Search
from driftgate.verify.session import Target, blaming
from driftgate.verify.targets.connection import Connection

Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass(frozen=True)
class Property(Check):
    function: Callable[..., None]
    strategies: dict[str, SearchStrategy[Any]]
    examples: int

    def run(self, connection: Connection, effort: Effort) -> Outcome:
        search = Search(self, connection, effort, self.examples)

        def example(**drawn: Any) -> None:
            with search.example() as target:
                self.function(target, **drawn)

        if not self.strategies:
            return search.run(example)
        return search.run(seed(search.seed)(search.settings()(given(**self.strategies)(example))))


def holds(
    *clauses: str,
    uses: Iterable[str],
    examples: int = 100,
    may_use: Iterable[str] | SearchStrategy[Any] = (),
    only_with: Iterable[str] | SearchStrategy[Any] = (),
    **strategies: SearchStrategy[Any],
) -> Callable[[Callable[..., None]], Property]:
    """Declare a property: a function of the target and of one value from each strategy.

    With no strategy it runs once, which suits a check that lists its own inputs.
    """
    # A strategy may have any name, also that of an option.
    if isinstance(may_use, SearchStrategy):
        strategies["may_use"], may_use = may_use, ()
    if isinstance(only_with, SearchStrategy):
        strategies["only_with"], only_with = only_with, ()

    def declare(function: Callable[..., None]) -> Property:
        fields = _fields(function, clauses, uses, may_use, only_with)
        return Property(**fields, function=function, strategies=strategies, examples=examples)

    return declare


class Machine(RuleBasedStateMachine):
    """A Hypothesis state machine that drives `self.target` and compares it with a model."""

    clauses: ClassVar[Iterable[str]] = ()
    uses: ClassVar[Iterable[str]] = ()
    may_use: ClassVar[Iterable[str]] = ()
    only_with: ClassVar[Iterable[str]] = ()
    examples: ClassVar[int] = 20
    steps: ClassVar[int] = 25

    def __init__(self, target: Target) -> None:
        super().__init__()
        self.target = target


def blames(clause: str, *others: str, uses: Iterable[str] = ()) -> Callable[[Method], Method]:
    """Written under `@rule` or `@invariant`: what fails in this method counts against this clause.

    The method is left out for a target that lacks one of `uses`. It may name the others in `expect`.
    """

    def declare(method: Method) -> Method:
        if any(name.startswith("hypothesis_stateful") for name in vars(method)):
            raise TypeError(f"on {method.__name__}, @blames must be the last decorator")
        part = Part((clause, *others), _names(uses, method))

        @wraps(method)
        def blamed(*args: Any, **kwargs: Any) -> Any:
            with blaming(clause):
                return method(*args, **kwargs)

        vars(blamed)["part"] = part
        is_possible = precondition(lambda machine: machine.target.offers(*part.operations))
        return cast(Method, is_possible(blamed) if part.operations else blamed)

    return declare


def _part(method: Any) -> Part | None:
    part = getattr(method, "part", None)
    return part if isinstance(part, Part) else None


@dataclass(frozen=True)
class MachineCheck(Check):
    machine: type[Machine]

    def missing(self, connection: Connection) -> set[str]:
        parts = [_part(rule.function) for rule in self.machine.setup_state().rules]
        lacking = [connection.lacks(part.operations if part else ()) for part in parts]
        # One rule is enough to run.
        return super().missing(connection) | min(lacking, key=len, default=set())

    def run(self, connection: Connection, effort: Effort) -> Outcome:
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
    """The properties and machines that a module defines. A machine with no `clauses` is only a base class."""
    for value in vars(module).values():
        is_machine = inspect.isclass(value) and issubclass(value, Machine)
        if isinstance(value, Property) and value.function.__module__ == module.__name__:
            yield value
        elif is_machine and value.__module__ == module.__name__ and value.clauses:
            parts = tuple(filter(None, (_part(member) for _, member in inspect.getmembers(value, callable))))
            own = _fields(value, value.clauses, value.uses, value.may_use, value.only_with)
            own["clauses"] = tuple(dict.fromkeys(chain(own["clauses"], *(part.clauses for part in parts))))
            yield MachineCheck(**own, parts=parts, machine=value)


def _fields(
    definition: Any,
    clauses: Iterable[str],
    uses: Iterable[str],
    may_use: Iterable[str],
    only_with: Iterable[str],
) -> dict[str, Any]:
    clauses = clauses if isinstance(clauses, str) else tuple(clauses)
    if not _names(clauses, definition):
        raise TypeError(f"{definition.__name__} must list its clauses")
    path = Path(inspect.getfile(definition))
    name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", definition.__name__).lower()
    code = getattr(definition, "__code__", None)
    return {
        "id": f"{path.stem}/{name}".replace("_", "-"),
        "clauses": clauses,
        "operations": _names(uses, definition),
        "optional": _names(may_use, definition),
        "only_with": _names(only_with, definition),
        "description": (definition.__doc__ or name.replace("_", " ")).strip().partition("\n")[0],
        "path": path,
        "line": code.co_firstlineno if code else inspect.getsourcelines(definition)[1],
    }


def _names(names: Iterable[str], definition: Any) -> frozenset[str]:
    if isinstance(names, str):
        raise TypeError(f"{definition.__name__} must give {names!r} in a list")
    return frozenset(names)
