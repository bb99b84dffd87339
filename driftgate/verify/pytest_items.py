"""Shows each case and property as a pytest test."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, chdir
from pathlib import Path
from typing import Any

import pytest
from msgspec import structs

from driftgate.baseline import find_baseline
from driftgate.config import Config, find_config
from driftgate.errors import GateError
from driftgate.report.wording import paragraph
from driftgate.verify.options import Options
from driftgate.verify.run import Planned, judge, plan
from driftgate.verify.targets import connect
from driftgate.verify.targets.connection import Connection


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    if isinstance(collector, pytest.Session):
        try:
            report.result += list(_suites(collector))
        except GateError as error:
            raise pytest.UsageError(f"driftgate: {error.cause}\nhint: {error.hint}") from error
    return report


def _suites(session: pytest.Session) -> Iterator["Suite"]:
    config, given = find_config(), session.config.option
    entries = [Options(target=given.driftgate_target)] if given.driftgate_target else None
    folder = Path.cwd() if entries else config.folder
    entries = entries or config.section("verify", list[Options])
    if not entries:
        raise GateError("there is no target to test", "give --driftgate-target, or add a [[verify]] entry")
    for number, options in enumerate(entries, 1):
        name = "driftgate" if len(entries) == 1 else f"driftgate-{number}"
        chosen = structs.replace(options, contracts=given.driftgate_contract or options.contracts)
        yield Suite.from_parent(session, name=name, nodeid=name, gate=config, options=chosen, folder=folder)


class Suite(pytest.Collector):
    """The checks for one target, which starts when the first of them runs."""

    def __init__(self, *, gate: Config, options: Options, folder: Path, **node: Any) -> None:
        super().__init__(**node)
        self.options = options
        self.folder = folder
        self._planned = plan(gate.catalog, options)
        self._known = baseline.known_cases() if (baseline := find_baseline(gate)) else {}
        self._resources = ExitStack()
        self._connection: Connection | None = None

    def collect(self) -> Iterator["CheckItem"]:
        for planned in self._planned:
            item = CheckItem.from_parent(self, name=planned.name, suite=self, planned=planned)
            item.add_marker("driftgate")
            item.extra_keyword_matches.update(planned.check.clauses)
            if planned.name in self._known:
                must_fail = self._known[planned.name]
                item.add_marker(pytest.mark.xfail(reason="in the baseline", strict=must_fail, raises=Breach))
            yield item

    def connection(self) -> Connection:
        if not self._connection:
            self._connection = self._resources.enter_context(
                connect(self.options.target, self.options.timeout, self.options.headers)
            )
        return self._connection

    def teardown(self) -> None:
        self._connection = None
        self._resources.close()


class Breach(AssertionError):
    """The target broke a clause."""


class CheckItem(pytest.Item):
    def __init__(self, *, suite: Suite, planned: Planned, **node: Any) -> None:
        super().__init__(**node)
        self._suite = suite
        self._planned = planned

    def runtest(self) -> None:
        try:
            with chdir(self._suite.folder):
                connection = self._suite.connection()
                if missing := sorted(self._planned.check.missing(connection)):
                    pytest.skip(f"not covered: the target lacks {', '.join(missing)}")
                finding = judge(self._planned, connection, self._suite.options)
        except GateError as error:
            self._suite.teardown()
            pytest.exit(f"driftgate: {error.cause}\nhint: {error.hint}", returncode=2)
        if finding:
            remedy = self._planned.contract.clauses[finding.clause].remedy
            raise Breach(f"{finding.clause}: {paragraph(finding)}\nremedy: {remedy}")

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return str(excinfo.value) if excinfo.errisinstance(Breach) else super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self._planned.check.path, self._planned.check.line - 1, self.name
