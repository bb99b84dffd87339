import pytest

from driftgate.yamlfiles import read_yaml


@pytest.fixture
def draft(gate, tmp_path):
    """Runs `new shop --from`, and gives the drafted tables by name with what was printed."""

    def draft_from(source):
        run = gate("new", "shop", "--from", source)
        assert run.status == 0, run.err
        tables = read_yaml(tmp_path / "gate/contracts/shop/tables.yaml")["tables"]
        return {table.pop("name"): table for table in tables}, run.out

    return draft_from
