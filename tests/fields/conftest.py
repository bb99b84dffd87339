import pytest

from driftgate.catalog import Catalog
from tests.fields.shop import SHOP


@pytest.fixture
def declare(write, tmp_path):
    """Makes the test's folder a project with the contract `shop`, and returns that contract."""

    def declare_shop(tables=SHOP, settings=""):
        write("driftgate.toml", f'content = ["."]\n{settings}')
        write("contracts/shop/contract.yaml", "version: 1\nsummary: A shop.\n")
        write("contracts/shop/tables.yaml", tables)
        return Catalog([tmp_path]).contract("shop")

    return declare_shop
