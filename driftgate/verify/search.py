"""Runs Hypothesis so that a seed alone decides the inputs, and shrinking ends in bounded time."""

import tempfile
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest import mock

from hypothesis import HealthCheck, Phase, Verbosity, configuration, settings
from hypothesis.errors import HypothesisException, HypothesisWarning
from hypothesis.internal.conjecture import providers

from driftgate.errors import GateError
from driftgate.verify.checks import Check, Effort, Outcome
from driftgate.verify.matchers import as_mismatch
from driftgate.verify.session import Session, Skip, Target, UndeclaredOperation
from driftgate.verify.targets.connection import Connection

# Counted in requests, not in seconds, so that the shrunk input is the same on every machine.
SHRINK_REQUESTS = 4000


class Stop(BaseException):
    """Passes through Hypothesis, which would take an Exception for a failure to shrink."""


class Search:
    """The search for one check's smallest failing example."""

    def __init__(self, check: Check, connection: Connection, effort: Effort, examples: int) -> None:
        # Mixed with the id, so that a check draws the same inputs alone as among the others.
        self.seed = zlib.crc32(f"{effort.seed}/{check.id}".encode())
        self._session = Session(check, connection)
        self.target = Target(self._session)
        self._check = check
        self._connection = connection
        self._examples = examples * effort.depth
        self._shrink_requests = SHRINK_REQUESTS * effort.depth
        self._last_request: int | None = None

    def settings(self, steps: int = 1) -> settings:
        return settings(
            max_examples=self._examples,
            stateful_step_count=steps,
            phases=[Phase.generate, Phase.shrink],
            database=None,
            derandomize=False,
            deadline=None,
            print_blob=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )

    @contextmanager
    def example(self) -> Iterator[Target]:
        if self._last_request is not None and self._connection.requests > self._last_request:
            raise Stop
        self.target.reset()
        try:
            yield self.target
        except Skip:
            pass
        except (GateError, UndeclaredOperation) as error:
            raise Stop from error
        except HypothesisException:
            raise
        except Exception as error:
            mismatch = as_mismatch(error)
            is_minor = (mismatch.clause or self._check.clauses[0]) in self._check.minor
            self._session.outcome.is_cut_short = True
            # Hypothesis only ever moves on to smaller examples, so the latest failure is the best.
            self._session.record(mismatch, if_shorter=is_minor)
            if not is_minor:
                self._last_request = self._last_request or self._connection.requests + self._shrink_requests
                raise

    def run(self, test: Callable[[], Any]) -> Outcome:
        place = f"{self._check.path}:{self._check.line}"
        try:
            with isolated():
                test()
        except Stop as stop:
            if isinstance(stop.__cause__, UndeclaredOperation):
                raise GateError(f"{place}: calls {stop.__cause__}", "add that operation to `uses`") from stop
            if stop.__cause__:
                raise stop.__cause__ from None
        except Exception as error:
            if self._last_request is None:
                raise GateError(f"{place}: {type(error).__name__}: {error}", "mend that check") from error
        return self._session.outcome


@contextmanager
def isolated() -> Iterator[None]:
    """Leave no .hypothesis folder behind, and draw no constants from the modules that happen to be loaded."""
    no_constants = providers.Constants()  # type: ignore[attr-defined]
    with (
        tempfile.TemporaryDirectory() as home,
        mock.patch.object(providers, "_get_local_constants", lambda: no_constants),
        mock.patch.object(providers, "CONSTANTS_CACHE", {}),
        warnings.catch_warnings(action="ignore", category=HypothesisWarning),
    ):
        configuration.set_hypothesis_home_dir(home)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(None)
