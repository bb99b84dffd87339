"""A target as checks see it: operations to call, and a record of the calls for the report."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from driftgate.verify.aliases import Aliases
from driftgate.verify.checks import Check, Failure, Outcome, Refusal
from driftgate.verify.matchers import ANYTHING, Mismatch, as_mismatch, difference, none_of, render
from driftgate.verify.targets.connection import DEFAULT_NOW, DEFAULT_ZONE, Connection

_DEFAULT_START = {"now": DEFAULT_NOW, "tz": DEFAULT_ZONE}


@dataclass(frozen=True)
class Reply:
    ok: bool
    result: Any = None
    code: str | None = None
    message: str = ""
    op: str = ""

    def __str__(self) -> str:
        return render(self.result) if self.ok else f"error {self.code}: {self.message}"


class Skip(BaseException):
    """Ends a case or an example that cannot be judged. It is no Exception, so no check catches it."""


class UndeclaredOperation(Exception):
    """A check called an operation that it does not list, so its coverage would be misreported."""


class Session:
    """The run of one check against one connection."""

    def __init__(self, check: Check, connection: Connection) -> None:
        self.check = check
        self.connection = connection
        self.outcome = Outcome()
        self._declared = check.operations.union(check.optional, *(part.operations for part in check.parts))
        self.restart(_DEFAULT_START)

    def restart(self, start: dict[str, str]) -> None:
        """The target is reset at the next call, so that a check's own reset replaces the default one."""
        self._start, self._is_started = start, False
        self._calls: list[tuple[str, dict[str, Any]]] = []
        self._aliases = Aliases(self.check.conventions.ids)
        self._refusal: Refusal | None = None

    def send(self, op: str, args: dict[str, Any], *, is_set_up: bool = False, wanted: Any = None) -> Reply:
        if op not in self._declared:
            raise UndeclaredOperation(op)
        if self._aliases.proposes_again(op, args):
            self.outcome.exemption = "the target chooses its own ids"
            raise Skip
        if not self._is_started:
            self.connection.reset(self._start)
            self._is_started = True
        self._calls.append((op, args))
        reply = self.connection.request(op, self._aliases.in_request(args))
        if reply["ok"]:
            self._refusal = None
            self._aliases.learn(op, args, reply.get("result"))
            return Reply(True, self._aliases.in_result(reply.get("result")), op=op)
        code, message = reply["error"]["code"], str(reply["error"].get("message", ""))
        if code == "UNSUPPORTED" and wanted != code:
            self.outcome.unsupported.add(op)
            raise Skip
        self._refusal = Refusal(op, code, message, is_set_up)
        return Reply(False, code=code, message=message, op=op)

    def record(self, mismatch: Mismatch, *, if_shorter: bool = False) -> None:
        failure = Failure(mismatch, self._transcript(), self._refusal)
        clause = self.check.blamed(failure)
        earlier = self.outcome.failures.get(clause)
        if not (if_shorter and earlier and _length(earlier) <= _length(failure)):
            self.outcome.failures[clause] = failure

    def _transcript(self) -> dict[str, str]:
        """The calls since the last reset: the whole input of a failure."""
        lines = {"reset": render(self._start)} if self._start != _DEFAULT_START else {}
        for number, (op, args) in enumerate(self._calls, 1):
            lines["input" if len(self._calls) == 1 else f"step {number}"] = f"{op} {render(args)}"
        return lines


def _length(failure: Failure) -> int:
    return sum(map(len, failure.calls.values()))


class Target:
    """Every case, and every example of a property, starts with a target that has just been reset."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def reset(self, *, now: str = DEFAULT_NOW, tz: str = DEFAULT_ZONE) -> None:
        """Empty the target, and give it another clock or zone than the default."""
        self._session.restart({"now": now, "tz": tz})

    def offers(self, *names: str) -> bool:
        """Whether the target has all these operations or capabilities."""
        return not self._session.connection.lacks(names)

    def attempt(self, op: str, /, **args: Any) -> Reply:
        """Call an operation that may either succeed or be refused."""
        return self._session.send(op, args)

    def call(self, op: str, /, **args: Any) -> Any:
        """Call an operation that must succeed, and return its result."""
        reply = self.attempt(op, **args)
        self.expect_code(reply, None)
        return reply.result

    def given(self, op: str, /, **args: Any) -> Any:
        """Like `call`, for a call that only prepares. Its refusal blocks the check."""
        reply = self._session.send(op, args, is_set_up=True)
        if not reply.ok:
            raise Mismatch(f"the set-up call {op} gave {reply}", "a result", str(reply))
        return reply.result

    def refuses(self, code: Any, op: str, /, **args: Any) -> None:
        """Call an operation that must be refused with this error code, which may be a matcher."""
        self.expect_code(self._session.send(op, args, wanted=code), code)

    def expect_code(self, reply: Reply, code: Any, *, clause: str | None = None) -> None:
        """Fail unless the reply is a refusal with this code, or a success when the code is None."""
        if code is None:
            if not reply.ok:
                raise Mismatch(f"{reply.op} must succeed, but gave {reply}", "a result", str(reply), clause)
            return
        code_clause = self._session.check.conventions.code_clause(reply.op, code)
        if reply.ok or (not code_clause and difference(reply.code, code)):
            raise _wrong_reply(reply, "must", ANYTHING if code_clause else code, clause)
        # An exception without a code is a refusal, but it may as well be a crash.
        wanted = none_of("UNCAUGHT") if code is ANYTHING else code
        if code_clause and difference(reply.code, wanted):
            self._session.record(_wrong_reply(reply, "should", wanted, code_clause), if_shorter=True)

    @contextmanager
    def should(self, clause: str) -> Iterator[None]:
        """What fails in this block counts against this clause, and the check goes on after the block."""
        try:
            with blaming(clause):
                yield
        except Mismatch as mismatch:
            self._session.record(mismatch, if_shorter=True)


def _wrong_reply(reply: Reply, verb: str, code: Any, clause: str | None) -> Mismatch:
    wanted = "an error" if code is ANYTHING else f"error {code if isinstance(code, str) else render(code)}"
    return Mismatch(f"{reply.op} {verb} give {wanted}, but gave {reply}", wanted, str(reply), clause)


@contextmanager
def blaming(clause: str | None) -> Iterator[None]:
    """A failure in this block counts against this clause, unless it names its own."""
    try:
        yield
    except (AssertionError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        mismatch = as_mismatch(error)
        mismatch.clause = mismatch.clause or clause
        if mismatch is error:
            raise
        raise mismatch from error
