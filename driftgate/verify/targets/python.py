"""A `python:` target: a mapping from operation names to functions, called in this process.

Requests and replies still pass through JSON, so it behaves as it would behind `cmd:`.
"""

import asyncio
import inspect
import io
import json
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from traceback import format_exception_only
from typing import Any, TypeVar

from driftgate.errors import GateError
from driftgate.verify.targets.connection import START_UP_ALLOWANCE, Connection

Result = TypeVar("Result")


class PythonConnection(Connection):
    def __init__(self, name: str, timeout: float, attribute: str) -> None:
        super().__init__(name, timeout)
        self._attribute = attribute
        self._operations: Mapping[str, Callable[[dict[str, Any]], Any]] = {}
        self._printed = io.StringIO()
        self._coroutines = asyncio.Runner()

    def open(self) -> None:
        if str(Path.cwd()) not in sys.path:
            sys.path.append(str(Path.cwd()))
        self._offered = self._operations = self._in_time(self._load, START_UP_ALLOWANCE)
        if self.offers("hello") and isinstance(hello := self.request("hello", {}).get("result"), dict):
            self._introduce(hello)

    def close(self) -> None:
        if not self.watchdog.is_stuck:
            with suppress(GateError):
                self._in_time(self._release)
        super().close()

    def _load(self) -> Mapping[str, Callable[[dict[str, Any]], Any]]:
        hint = "in python:MODULE:ATTR, name a mapping of operations to functions, or a factory of one"
        try:
            found = resolve_name(self._attribute)
            found = found() if callable(found) else found
        except (Exception, SystemExit) as error:
            raise self._broken(f"raised {type(error).__name__}: {error}", hint) from error
        if not isinstance(found, Mapping):
            raise self._broken(f"gave a {type(found).__name__}", hint)
        return found

    def _release(self) -> None:
        self._coroutines.close()
        if close := getattr(self._operations, "close", None):
            close()

    def _exchange(self, request: str) -> str:
        asked = json.loads(request)
        try:
            stateless = asked["op"] == "reset" and "reset" not in self._operations
            result = None if stateless else self._operations[asked["op"]](asked["args"])
            if inspect.iscoroutine(result):
                result = self._coroutines.run(result)
            return json.dumps({"id": asked["id"], "ok": True, "result": result}, allow_nan=False)
        except SystemExit as ended:
            raise self._broken(f"exited with status {ended.code}", "raise an exception instead") from ended
        except Exception as error:
            # This copes even with an exception that cannot be printed.
            described = "".join(format_exception_only(error)).strip()
            code = getattr(error, "code", None)
            code, message = (
                (code, described.partition(": ")[2]) if isinstance(code, str) else ("UNCAUGHT", described)
            )
            return json.dumps({"id": asked["id"], "ok": False, "error": {"code": code, "message": message}})

    def _in_time(self, job: Callable[[], Result], allowance: int = 1) -> Result:
        def quietly() -> Result:
            # What the target prints must not end up inside a JSON report.
            usual, sys.stdout = sys.stdout, self._printed
            try:
                return job()
            finally:
                if not self.watchdog.has_given_up:
                    sys.stdout = usual

        result = super()._in_time(quietly, allowance)
        self._printed.seek(0)
        self._printed.truncate()
        return result

    def _diagnostics(self) -> str:
        return self._printed.getvalue()
