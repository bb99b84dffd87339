"""The reference as a target on this thread, so that it can be traced and interrupted."""

import json
import math
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, TypeVar

from benchmarks.mutation.reference import Line
from driftgate.verify.search import Stop
from driftgate.verify.targets.python import PythonConnection

# CPU time for one request. The slowest of the unmutated reference takes about a tenth of it.
LOOP_SECONDS = 2
Result = TypeVar("Result")


class Looping(BaseException):
    """Passes through the adapter, which would turn an Exception into a reply."""


@dataclass
class Episode:
    """The requests from one reset to the next, with their outcomes and the lines that they ran."""

    # Its place among those of its check, from 1.
    number: int
    exchanges: list[tuple[str, Any]] = field(default_factory=list)
    lines: set[Line] = field(default_factory=set)
    # How many steps it took: a measure of cost that is the same in every run.
    steps: int = 0


class DirectTarget(PythonConnection):
    def __init__(self) -> None:
        super().__init__("the reference", LOOP_SECONDS, "reference_impl.adapter:Adapter")
        self.episodes_left = math.inf
        signal.signal(signal.SIGVTALRM, _interrupt)

    def reset(self, start: dict[str, str]) -> None:
        if not self.episodes_left:
            raise Stop
        self.episodes_left -= 1
        super().reset(start)

    def repeats(self, episode: Episode) -> bool:
        """If every outcome is as it was, a check would judge the episode as it did."""
        return all(
            _outcome(self._in_time(lambda: self._exchange(request))) == outcome  # noqa: B023
            for request, outcome in episode.exchanges
        )

    def _in_time(self, job: Callable[[], Result], allowance: int = 1) -> Result:
        signal.setitimer(signal.ITIMER_VIRTUAL, LOOP_SECONDS * allowance)
        try:
            return job()
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)


class RecordingTarget(DirectTarget):
    def __init__(self, paths: set[str]) -> None:
        super().__init__()
        self.episodes: list[Episode] = []
        self.imported_lines: set[Line] = set()
        self._paths = paths
        self._imports = 0

    def _exchange(self, request: str) -> str:
        if json.loads(request)["op"] == "reset":
            self.episodes.append(Episode(len(self.episodes) + 1))
        reply = super()._exchange(request)
        if self.episodes:
            self.episodes[-1].exchanges.append((request, _outcome(reply)))
        return reply

    def _in_time(self, job: Callable[[], Result], allowance: int = 1) -> Result:
        sys.settrace(self._on_call)
        try:
            return job()
        finally:
            sys.settrace(None)

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        if frame.f_code.co_filename not in self._paths:
            return None
        self._imports += frame.f_code.co_name == "<module>"
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, argument: Any) -> Any:
        line = frame.f_code.co_filename, frame.f_lineno
        if self._imports or not self.episodes:
            self.imported_lines.add(line)
        else:
            self.episodes[-1].lines.add(line)
            self.episodes[-1].steps += 1
        self._imports -= event == "return" and frame.f_code.co_name == "<module>"
        return self._on_line


def _outcome(reply: str) -> Any:
    parsed = json.loads(reply)
    return json.dumps(parsed["result"]) if parsed["ok"] else parsed["error"]["code"]


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise Looping
