"""How a reference offers its functions as operations of the adapter protocol."""

import inspect
import re
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

import msgspec

from reference_impl.clock import Clock
from reference_impl.errors import Refusal

State = TypeVar("State")
Arguments = ParamSpec("Arguments")


@dataclass
class Session(Generic[State]):
    """One contract's world between two resets. The state is built on first use, so pure calls are cheap."""

    clock: Clock
    open_state: Callable[[Clock], AbstractContextManager[State]]
    resources: ExitStack

    @cached_property
    def state(self) -> State:
        return self.resources.enter_context(self.open_state(self.clock))


class Operations(Generic[State]):
    """Each subpackage has one, named `operations`, in its `operations` module or package."""

    def __init__(self, open_state: Callable[[Clock], AbstractContextManager[State]]) -> None:
        self.open_state = open_state
        self.handlers: dict[str, Callable[..., Any]] = {}

    def add(
        self, handler: Callable[Concatenate[Session[State], Arguments], Any]
    ) -> Callable[Concatenate[Session[State], Arguments], Any]:
        """Offer a function under its own name. Its annotations check the request's arguments.

        The parameter `event_id` takes the argument `eventId` or `event_id`, and `from_` takes `from`.
        """
        self.handlers[handler.__name__.rstrip("_")] = handler
        return handler

    def call(self, name: str, session: Session[State], args: dict[str, Any]) -> Any:
        handler = self.handlers[name]
        named = {re.sub("(?<=[a-z0-9])([A-Z])", r"_\1", key).lower(): value for key, value in args.items()}
        if len(named) < len(args):
            raise Refusal("INVALID_ARGUMENT", f"{name}: an argument is given twice, in two spellings")
        try:
            checked = msgspec.convert(named, _signature(handler))
        except (msgspec.ValidationError, UnicodeError) as error:
            raise Refusal("INVALID_ARGUMENT", f"{name}: {error}") from error
        return handler(session, **msgspec.structs.asdict(checked))


@cache
def _signature(handler: Callable[..., Any]) -> type[msgspec.Struct]:
    _, *parameters = inspect.signature(handler, eval_str=True).parameters.values()
    fields: list[Any] = [
        (each.name, each.annotation, *([] if each.default is each.empty else [each.default]))
        for each in parameters
    ]
    return msgspec.defstruct(
        "Arguments", fields, kw_only=True, forbid_unknown_fields=True, rename=lambda name: name.rstrip("_")
    )
