"""A pass gives the same results and the same error whatever its second process does."""

import os
import sys
import threading
from functools import partial

import pytest

from driftgate.stores import sharing
from driftgate.stores.sharing import shared


@pytest.fixture(autouse=True)
def from_the_first_item(monkeypatch):
    monkeypatch.setattr(sharing, "ITEMS_ALONE", 0)
    monkeypatch.setattr(sharing, "usable_cores", lambda: 2)


def test_results_keep_the_order_of_their_items():
    assert list(shared(str, range(500))) == [str(number) for number in range(500)]


def test_the_error_is_that_of_the_earliest_item():
    results = shared(int, ["1", "first", "3", "4", "second", *"6789"])
    assert next(results) == 1
    with pytest.raises(ValueError, match="first"):
        next(results)


def test_a_partner_that_cannot_start_costs_nothing(monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    assert list(shared(abs, range(0, -50, -1))) == list(range(50))


def test_work_that_cannot_be_pickled_is_done_here():
    lock = threading.Lock()
    assert list(shared(partial(getattr, lock), ["locked"] * 9)) == [lock.locked] * 9
