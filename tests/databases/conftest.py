import pytest

from tests.databases.stores import PostgresStore, SqliteStore


@pytest.fixture
def lite(gate, tmp_path):
    return SqliteStore(gate, tmp_path / "app.db")


@pytest.fixture
def postgres(gate, postgres_url):
    return PostgresStore(gate, postgres_url)


@pytest.fixture(params=["lite", "postgres"])
def db(request):
    """An empty database of each kind."""
    return request.getfixturevalue(request.param)
