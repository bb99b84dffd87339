"""All the references as one target of the adapter protocol."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import cache, partial
from importlib import import_module
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from reference_impl.clock import FixedClock
from reference_impl.errors import Refusal
from reference_impl.operations import Operations, Session

CONTRACTS = ("documents", "events", "ledger", "memory", "reminders")
# What the reference can do beyond what its contracts demand of every target.
CAPABILITIES = ("documents.official-nodes", "documents.custom-nodes", "documents.prosemirror-names")
Handler = Callable[[dict[str, Any]], Any]


class Adapter(Mapping[str, Handler]):
    """Maps operation names to functions. A contract's reference is imported when it is first asked for."""

    def __init__(self) -> None:
        self._clock = FixedClock(datetime.now(UTC), ZoneInfo("UTC"))
        self._sessions: dict[str, Session[Any]] = {}
        self._resources = ExitStack()
        self._own: dict[str, Handler] = {
            "hello": lambda _: {"capabilities": list(CAPABILITIES)},
            "reset": self._reset,
            "clock.set": self._set_clock,
        }

    def __getitem__(self, op: str) -> Handler:
        contract, _, name = op.partition(".")
        if contract in CONTRACTS and name in _operations(contract).handlers:
            return partial(self._call, contract, name)
        return self._own[op]

    def __iter__(self) -> Iterator[str]:
        yield from self._own
        for contract in CONTRACTS:
            yield from (f"{contract}.{name}" for name in _operations(contract).handlers)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def close(self) -> None:
        self._sessions.clear()
        self._resources.close()

    def _call(self, contract: str, name: str, args: dict[str, Any]) -> Any:
        offered = _operations(contract)
        if contract not in self._sessions:
            self._sessions[contract] = Session(self._clock, offered.open_state, self._resources)
        return offered.call(name, self._sessions[contract], args)

    def _reset(self, args: dict[str, Any]) -> None:
        try:
            zone = ZoneInfo(args.get("tz", "UTC"))
        except (ZoneInfoNotFoundError, ValueError, TypeError, OSError) as error:
            raise Refusal("INVALID_ARGUMENT", f"tz {args['tz']!r} is not an IANA time zone") from error
        self._clock = FixedClock(_instant(args.get("now", self._clock.instant.isoformat())), zone)
        self.close()

    def _set_clock(self, args: dict[str, Any]) -> None:
        self._clock.instant = _instant(args.get("now"))


def _instant(text: Any) -> datetime:
    try:
        if (moment := datetime.fromisoformat(text)).tzinfo:
            return moment
    except (TypeError, ValueError):
        pass
    raise Refusal("INVALID_ARGUMENT", f"now {text!r} is not an ISO 8601 time with an offset")


@cache
def _operations(contract: str) -> Operations[Any]:
    offered: Operations[Any] = import_module(f"reference_impl.{contract}.operations").operations
    return offered
