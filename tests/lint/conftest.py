import pytest


@pytest.fixture
def lint(gate):
    """Lints the test's folder, and gives each finding as (path, line, rule or clause)."""

    def run(*arguments):
        done = gate("lint", *arguments, "--format", "json")
        assert done.status != 2, done.err
        return [(each["path"], each.get("line"), each.get("rule", each["clause"])) for each in done.findings]

    return run
