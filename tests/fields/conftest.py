import pytest

from driftgate.catalog import Catalog
from tests.fields.shop import SHOP
from tests.fields.stores import Database


@pytest.fixture
def declare(write, tmp_path):
    """Makes the test's folder a project with the contract `shop`, and returns that contract."""

    def declare_shop(tables=SHOP, settings=""):
        write("driftgate.toml", f'content = ["."]\n{settings}')
        write("contracts/shop/contract.yaml", "version: 1\nsummary: A shop.\n")
        write("contracts/shop/tables.yaml", tables)
        return Catalog([tmp_path]).contract("shop")

    return declare_shop


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path):
    return Database(
        tmp_path / "shop.db" if request.param == "sqlite" else request.getfixturevalue("postgres_url")
    )


@pytest.fixture
def audit(gate):
    return lambda store, *options: gate(
        "audit", getattr(store, "location", store), "--format", "json", *options
    )


@pytest.fixture
def migrate(gate):
    def run(store, *options):
        return gate("migrate", getattr(store, "location", store), "--apply", "--format", "json", *options)

    return run
