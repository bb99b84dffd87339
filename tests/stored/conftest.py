import json

import pytest

from tests.databases.conftest import db, lite, postgres
from tests.stored.exports import Export

__all__ = ["db", "lite", "postgres"]


@pytest.fixture
def export(gate, write):
    return lambda data, name="export.json": Export(gate, write(name, json.dumps(data)))
