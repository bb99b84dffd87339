"""The pytest plugin. It is loaded by every project beside which driftgate is installed, so it imports nothing
more until one of its options is given.
"""

# Before version 7, pytest does not export the names in these annotations.
from __future__ import annotations

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("driftgate")
    group.addoption(
        "--driftgate", action="store_true", help="run each [[verify]] entry's cases and properties as tests"
    )
    group.addoption("--driftgate-target", metavar="T", help="run them against this target instead")
    group.addoption(
        "--driftgate-contract", action="append", default=[], metavar="NAME", help="run only this contract"
    )
    group.addoption("--driftgate-strict", action="store_true", help="fail a test on a warning too")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "driftgate: a case or property of a driftgate contract")
    if config.option.driftgate or config.option.driftgate_target or config.option.driftgate_contract:
        config.pluginmanager.import_plugin("driftgate.verify.pytest_items")
