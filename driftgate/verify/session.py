"""A target as checks see it: operations to call, and a record of the calls for the report."""

from dataclasses import dataclass
from typing import Any

from driftgate.verify.matchers import ANYTHING, Mismatch, difference, render
from driftgate.verify.targets.connection import Connection

DEFAULT_NOW = "2026-01-10T00:00:00Z"
# Far from UTC, so that mixing the two up shows.
DEFAULT_ZONE = "Asia/Shanghai"


@dataclass(frozen=True)
class Reply:
    ok: bool
    result: Any = None
    code: str | None = None
    message: str = ""

    def __str__(self) -> str:
        return render(self.result) if self.ok else f"error {self.code}: {self.message}"


class Target:
    """Every case, and every example of a property, starts with a target that has just been reset."""

    def __init__(self, connection: Connection, operations: frozenset[str]) -> None:
        self._connection = connection
        self._operations = operations
        self._start = {"now": DEFAULT_NOW, "tz": DEFAULT_ZONE}
        self._started = False
        self._calls: list[tuple[str, dict[str, Any]]] = []

    def reset(self, *, now: str = DEFAULT_NOW, tz: str = DEFAULT_ZONE) -> None:
        """Empty the target, and give it another clock or zone than the default."""
        self._start, self._started, self._calls = {"now": now, "tz": tz}, False, []

    def attempt(self, op: str, /, **args: Any) -> Reply:
        """Call an operation that may either succeed or be refused."""
        if op not in self._operations:
            raise UndeclaredOperation(op)
        if not self._started:
            self._connection.reset(self._start)
            self._started = True
        self._calls.append((op, args))
        reply = self._connection.request(op, args)
        if reply["ok"]:
            return Reply(True, reply.get("result"))
        return Reply(False, code=reply["error"]["code"], message=str(reply["error"].get("message", "")))

    def call(self, op: str, /, **args: Any) -> Any:
        """Call an operation that must succeed, and return its result."""
        reply = self.attempt(op, **args)
        if not reply.ok:
            raise Mismatch(f"{op} must succeed, but gave {reply}", "a result", str(reply))
        return reply.result

    def refuses(self, code: Any, op: str, /, **args: Any) -> None:
        """Call an operation that must be refused with this error code, which may be a matcher."""
        reply = self.attempt(op, **args)
        if reply.ok or difference(reply.code, code):
            wanted = (
                "an error" if code is ANYTHING else f"error {code if isinstance(code, str) else render(code)}"
            )
            raise Mismatch(f"{op} must give {wanted}, but gave {reply}", wanted, str(reply))


class UndeclaredOperation(Exception):
    """A check called an operation that it does not list, so its coverage would be misreported."""


def transcript(target: Target) -> dict[str, str]:
    """The calls since the last reset: the whole input of a failure."""
    lines = (
        {"reset": render(target._start)} if target._start != {"now": DEFAULT_NOW, "tz": DEFAULT_ZONE} else {}
    )
    for number, (op, args) in enumerate(target._calls, 1):
        lines["input" if len(target._calls) == 1 else f"step {number}"] = f"{op} {render(args)}"
    return lines
