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
def timed_call(benchmark, request):
    """Times a function. `setup` runs before each round and is not timed; `goal` is only printed."""

    def time_function(function, rounds=1, setup=None, goal=""):
        benchmark.group = request.cls.__doc__.partition("\n")[0]
        benchmark.pedantic(function, setup=setup, rounds=rounds)
        # The parameters of a class tell its comparisons apart, such as SQLite from PostgreSQL.
        name, _, variant = request.node.name.removeprefix("test_").partition("[")
        title = f"{benchmark.group} {variant.rstrip(']')}".strip()
        _comparisons[title].append(
            (name.replace("_", " "), benchmark.stats["min"], benchmark.extra_info, goal)
        )

    return time_function


@pytest.fixture
def timed(timed_call, benchmark):
    """Times a command, and notes its CPU time and memory too."""

    def time_command(*command, folder=None, statuses=(0,), **options):
        costs = []
        timed_call(lambda: costs.append(run(*command, folder=folder, statuses=statuses)), **options)
        benchmark.extra_info["cpu_seconds"] = min(cost.cpu_seconds for cost in costs)
        benchmark.extra_info["mebibytes"] = max(cost.mebibytes for cost in costs)

    return time_command


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("ratios")
    for title, rows in _comparisons.items():
        terminalreporter.line(title, bold=True)
        _, base_seconds, base, _ = rows[0]
        for name, seconds, cost, goal in rows:
            line = f"  {name:28}{seconds:8.2f} s{seconds / base_seconds:8.2f}x"
            # Windows does not report the CPU time of children.
            if cost and base["cpu_seconds"]:
                line += f"{cost['cpu_seconds'] / base['cpu_seconds']:8.2f}x in CPU time"
            if cost:
                line += f"{cost['mebibytes']:6.0f} MiB"
            terminalreporter.line(f"{line}   goal: {goal}" if goal else line)
