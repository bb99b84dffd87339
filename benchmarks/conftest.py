"""Times whole commands under pytest-benchmark, and prints their ratios at the end.

A class is one comparison. Its first benchmark is the base that the others are divided by.
"""

import tempfile
from collections import defaultdict
from pathlib import Path

import pytest
from timing import run

_comparisons = defaultdict(list)


def pytest_addoption(parser):
    parser.addoption("--scale", type=float, default=1, help="multiplies the number of records")
    parser.addoption(
        "--tools",
        type=Path,
        default=Path(tempfile.gettempdir(), "driftgate-benchmark-tools"),
        help="where the other tools and the packages to lint are installed and kept",
    )


@pytest.fixture(scope="session")
def scaled(request):
    return lambda records: round(records * request.config.getoption("scale"))


@pytest.fixture(scope="session")
def tools(request):
    folder = request.config.getoption("tools").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@pytest.fixture
def timed(benchmark, request):
    """Times one command. `setup` runs before each round and is not timed; `goal` is only printed."""

    def time_command(*command, folder=None, statuses=(0,), rounds=1, setup=None, goal=""):
        costs = []
        benchmark.group = request.cls.__doc__.partition("\n")[0]
        benchmark.pedantic(
            lambda: costs.append(run(*command, folder=folder, statuses=statuses)), setup=setup, rounds=rounds
        )
        benchmark.extra_info |= {
            "cpu_seconds": min(cost.cpu_seconds for cost in costs),
            "mebibytes": max(cost.mebibytes for cost in costs),
        }
        # The fixture's own parameters tell comparisons of one class apart, such as SQLite from PostgreSQL.
        name, _, variant = request.node.name.removeprefix("test_").partition("[")
        title = f"{benchmark.group} {variant.rstrip(']')}".strip()
        _comparisons[title].append(
            (name.replace("_", " "), benchmark.stats["min"], benchmark.extra_info, goal)
        )

    return time_command


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("ratios")
    for title, rows in _comparisons.items():
        terminalreporter.line(title, bold=True)
        _, base_seconds, base, _ = rows[0]
        for name, seconds, cost, goal in rows:
            line = f"  {name:28}{seconds:8.2f} s{cost['mebibytes']:6.0f} MiB{seconds / base_seconds:8.2f}x"
            # Windows does not report the CPU time of children.
            if base["cpu_seconds"]:
                line += f"{cost['cpu_seconds'] / base['cpu_seconds']:8.2f}x in CPU time"
            terminalreporter.line(f"{line}   goal: {goal}" if goal else line)
