import json
from types import SimpleNamespace

import pytest

from tests.data.exports import SHANGHAI, dumps, places


@pytest.fixture
def apply(gate):
    return lambda path, *more: gate("migrate", path, *SHANGHAI, "--apply", "--format", "json", *more)


@pytest.fixture
def audited(gate, write):
    """The findings of an audit of these events, and of other tables by name."""

    def run(*events, **tables):
        path = write("store.json", dumps({"events": events, **tables}))
        return places(gate("audit", path, "--format", "json", "--all"))

    return run


@pytest.fixture
def cleaned(apply, write):
    """Migrates these events, and checks that a second run changes nothing."""

    def run(*events, options=(), **tables):
        path = write("store.json", dumps({"events": events, **tables}))
        first = apply(path, "--all", *options)
        assert first.status in (0, 1), first.err
        assert apply(path, *options).json["summary"]["changed"] == 0
        result = SimpleNamespace(**{"activities": [], "signals": []} | json.loads(path.read_text("utf-8")))
        result.by_id = {record.get("id"): record for record in result.events}
        result.event = result.events[0]
        result.errors, result.warnings = places(first, "error"), places(first, "warning")
        return result

    return run
