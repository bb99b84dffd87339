from collections import Counter
from importlib import import_module

import pytest

from driftgate.config import find_config
from driftgate.findings import ABSENT, Change, Finding, Report

AWKWARD = (
    '</td><script>document.title = "run"</script> ]]> [x](y) 100%\n::error::x ##[error]\x1b[2J\0 \ud83d 周'
)


@pytest.fixture
def awkward():
    """Text that means something in every format."""
    return AWKWARD


@pytest.fixture
def reports(write, monkeypatch, tmp_path):
    """One report of each verb, made in a sub-folder of a repository."""
    (tmp_path / ".git").mkdir()
    write("app/driftgate.toml", "")
    write("app/src/a b,c.ts", "")
    monkeypatch.chdir(tmp_path / "app")
    time, flags, routing = "events.local-time", "events.no-legacy-flags", "events.routing"
    line = {"line": 3, "column": 8, "end_column": 14, "excerpt": "\t周 = e.isTask"}
    source = Finding(flags, "error", "isTask is read", rule="legacy-flag", path="src/a b,c.ts", **line)
    stored = Finding(
        time,
        "warning",
        AWKWARD,
        path="postgresql://db/app",
        table="events",
        record=AWKWARD,
        value=float("nan"),
    )
    case = Finding(
        routing, "error", "wrong", path="/elsewhere/r.yaml", case="events/a", evidence={"got": AWKWARD}
    )
    changes = [
        Change(flags, "events", "e1", "isTask", True, ABSENT),
        Change(time, "events", "e2", "t", AWKWARD, ""),
    ]
    return [
        Report("lint", "1 file", [source], checked={flags, time}),
        Report(
            "verify",
            "2 checks",
            [case],
            checked={routing},
            uncovered={"events.time-format"},
            examined={"events/a", "events/b"},
        ),
        Report("audit", "9 records", [stored], Counter({(time, "error"): 4}), checked={time}),
        Report("migrate", "9 records", mended=Counter({flags: 1, time: 5}), changes=changes, notes=[AWKWARD]),
    ]


@pytest.fixture
def render(reports):
    return lambda format: import_module(f"driftgate.report.{format}").render(reports, find_config())
