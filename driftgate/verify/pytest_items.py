"""Shows each case and property as a pytest test."""

import warnings
from collections.abc import Generator, Iterator
from contextlib import ExitStack, chdir
from pathlib import Path
from typing import Any

import pytest
from msgspec import structs

from driftgate.baseline import find_baseline
from driftgate.config import Config, find_config
from driftgate.errors import GateError
from driftgate.findings import Report
from driftgate.report.wording import paragraph
from driftgate.verify.checks import Refusal
from driftgate.verify.options import Options
from driftgate.verify.plan import Planned, plan
from driftgate.verify.targets import connect
from driftgate.verify.targets.connection import Connection
from driftgate.verify.verdicts import Verdict, is_same_cause, judge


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
    given = session.config.option
    config = find_config().narrowed(None, given.driftgate_strict)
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
        self.tailoring = gate.catalog.tailoring
        self._planned = [item for item in plan(gate.catalog, options) if item.clauses]
        self._causes: dict[str, Refusal] = {}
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

    def blocker(self, name: str, verdict: Verdict) -> str | None:
        """The earlier test that already failed on the refusal that stopped this one's set-up."""
        for _, refusal in verdict.breaches if name not in self._known else ():
            if refusal and refusal.is_set_up:
                earlier = (test for test, cause in self._causes.items() if is_same_cause(cause, refusal))
                if test := next(earlier, None):
                    return test
            if refusal and any(finding.severity == "error" for finding in verdict.findings):
                self._causes[name] = refusal
        return None

    def teardown(self) -> None:
        self._connection = None
        self._resources.close()


class Breach(AssertionError):
    """The target broke a clause."""


class ClauseWarning(UserWarning):
    """The target broke a clause that gives only warnings."""


class CheckItem(pytest.Item):
    def __init__(self, *, suite: Suite, planned: Planned, **node: Any) -> None:
        super().__init__(**node)
        self._suite = suite
        self._planned = planned
        # Other plugins, such as pytest-lsp, break on a test that lacks this attribute.
        self.funcargs: dict[str, object] = {}

    def runtest(self) -> None:
        check = self._planned.check
        try:
            with chdir(self._suite.folder):
                connection = self._suite.connection()
                if absent := sorted(connection.lacks(check.only_with)):
                    pytest.skip(f"only for a target that has {', '.join(absent)}")
                if missing := sorted(check.missing(connection)):
                    pytest.skip(f"not covered: the target lacks {', '.join(missing)}")
                verdict = judge(self._planned, connection, self._suite.options)
        except GateError as error:
            self._suite.teardown()
            pytest.exit(f"driftgate: {error.cause}\nhint: {error.hint}", returncode=2)
        if blocker := self._suite.blocker(self.name, verdict):
            pytest.skip(f"blocked: its set-up was refused, as in {blocker}")
        self._report(verdict)
        if verdict.unsupported:
            pytest.skip(f"not covered: UNSUPPORTED from {', '.join(sorted(verdict.unsupported))}")
        if verdict.exemption:
            pytest.skip(verdict.exemption)
        if verdict.is_cut_short and not verdict.findings:
            pytest.skip("blocked: it stopped at a clause that is turned off")

    def _report(self, verdict: Verdict) -> None:
        report = Report("verify", self.name, verdict.findings)
        self._suite.tailoring.apply([report])
        errors = []
        for finding in report.findings:
            remedy = self._planned.contract.clauses[finding.clause].remedy
            text = f"{finding.clause}: {paragraph(finding)}\nremedy: {remedy}"
            if report.fails_on(finding.clause, finding.severity):
                errors.append(text)
            else:
                warnings.warn(text, ClauseWarning, stacklevel=1)
        if errors:
            raise Breach("\n\n".join(errors))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return str(excinfo.value) if excinfo.errisinstance(Breach) else super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self._planned.check.path, self._planned.check.line - 1, self.name
