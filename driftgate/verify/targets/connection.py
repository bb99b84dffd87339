"""The adapter protocol, whatever carries it."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable
from typing import Any, TypeVar

from driftgate.errors import GateError
from driftgate.report.wording import clipped
from driftgate.verify.secrets import Secrets
from driftgate.verify.targets.watchdog import Watchdog

PROTOCOL_VERSION = 1
DEFAULT_NOW = "2026-01-10T00:00:00Z"
# Far from UTC, so that mixing the two up shows.
DEFAULT_ZONE = "Asia/Shanghai"
# Starting a runtime, a compiler or a database takes longer than answering.
START_UP_ALLOWANCE = 2
# Beyond real data, and within the stack of the code that compares and prints a reply.
_MOST_LEVELS = 230
Result = TypeVar("Result")


class Connection(ABC):
    """Sends one request at a time. A target that breaks the protocol ends the run with a GateError."""

    def __init__(self, name: str, timeout: float, secrets: Secrets | None = None) -> None:
        self.conceal = (secrets or Secrets(())).conceal
        self.name = name
        self.requests = 0
        self._timeout = timeout
        self._offered: Container[str] = ()
        self._capabilities: set[str] = set()
        self._pending = "start-up"
        self.watchdog = Watchdog(self._overdue)

    @abstractmethod
    def _exchange(self, request: str) -> str | bytes:
        """Deliver one line of JSON and return the line that answers it."""

    def _diagnostics(self) -> str:
        """What the target last wrote to its standard error."""
        return ""

    def open(self) -> None:
        reply = self.request("hello", {})
        hello = reply.get("result")
        if not isinstance(hello, dict) or not isinstance(hello.get("ops"), list):
            raise self._broken(
                f"answered {clipped(self.conceal(json.dumps(reply)), 200)}",
                "answer with protocol, name and ops",
            )
        if hello.get("protocol") != PROTOCOL_VERSION:
            raise self._broken(
                f"claimed protocol {hello.get('protocol')!r}",
                f"this driftgate speaks protocol {PROTOCOL_VERSION}",
            )
        self._offered = {str(op) for op in hello["ops"]}
        self._introduce(hello)

    def _introduce(self, hello: dict[str, Any]) -> None:
        capabilities = hello.get("capabilities") or []
        if not isinstance(capabilities, list):
            raise self._broken("gave capabilities that are not a list", "list their names")
        self._capabilities = set(map(str, capabilities))
        self.name = self.conceal(str(hello.get("name") or self.name))

    def close(self) -> None:
        self.watchdog.stop()

    def offers(self, op: str) -> bool:
        return op in self._offered

    def lacks(self, names: Iterable[str]) -> set[str]:
        """Those of these operations and capabilities that the target does not have."""
        return {name for name in names if name not in self._capabilities and not self.offers(name)}

    @property
    def resets(self) -> bool:
        """A server may keep `reset` switched off. Any other target must accept it."""
        return True

    def reset(self, start: dict[str, str]) -> None:
        reply = self.request("reset", start)
        if not reply["ok"]:
            raise self._broken(f"refused ({reply['error'].get('message')})", "every target must accept reset")

    def request(self, op: str, args: dict[str, Any]) -> dict[str, Any]:
        self.requests += 1
        request = json.dumps({"id": self.requests, "op": op, "args": args})
        self._pending = f"{op} {clipped(json.dumps(args), 300)}"
        line = self._in_time(lambda: self._exchange(request), START_UP_ALLOWANCE if self.requests == 1 else 1)
        try:
            reply = json.loads(line)
        except ValueError:
            reply = None
        except RecursionError:
            raise self._too_deep() from None
        if len(line) > 2 * _MOST_LEVELS:
            self._require_shallow(reply)
        if not isinstance(reply, dict) or not isinstance(reply.get("ok"), bool):
            text = self.conceal(line if isinstance(line, str) else line.decode("utf-8", "backslashreplace"))
            raise self._broken(
                f"printed something that is not a reply ({clipped(text.strip(), 200)})",
                "keep standard output for UTF-8 replies, one a line, and send logs to standard error",
            )
        if reply.get("id") != self.requests:
            raise self._broken(
                f"answered with id {reply.get('id')!r}", "answer each request once, with its id"
            )
        error = reply.get("error")
        if not reply["ok"] and not (isinstance(error, dict) and isinstance(error.get("code"), str)):
            raise self._broken("refused without an error code", 'give "error": {"code": ..., "message": ...}')
        return reply

    def _require_shallow(self, value: Any) -> None:
        level = [value]
        for _ in range(_MOST_LEVELS):
            nests = [each for each in level if isinstance(each, dict | list)]
            if not nests:
                return
            level = [item for each in nests for item in (each.values() if isinstance(each, dict) else each)]
        raise self._too_deep()

    def _too_deep(self) -> GateError:
        hint = "look for a value that contains itself, or is wrapped again on each call"
        return self._broken(f"gave a reply that is nested too deeply (over {_MOST_LEVELS} levels)", hint)

    def _broken(self, what: str, hint: str) -> GateError:
        cause = f"{self.name} {self.conceal(what)} during {self._pending}"
        if lines := self.conceal(self._diagnostics()).splitlines()[-20:]:
            cause += "\nits standard error ends with:" + "".join(
                f"\n  {clipped(line, 500)}" for line in lines
            )
        return GateError(cause, hint)

    def _overdue(self, seconds: float) -> GateError:
        hint = "answer every request and flush the line, or allow more time with --timeout"
        return self._broken(f"gave no reply within {seconds:g} s", hint)

    def _in_time(self, job: Callable[[], Result], allowance: int = 1) -> Result:
        return self.watchdog.call(job, self._timeout * allowance)
