"""`undo --merge`."""

import pytest

from driftgate.migrate.merge import Merge

# The record before the migration, after it and now; what it should become; and the paths that conflict.
MERGES = {
    "untouched": ({"a": 1, "b": 1}, {"a": 2, "c": 2}, {"a": 2, "c": 2}, {"a": 1, "b": 1}, []),
    "other field": ({"a": 1, "b": 1}, {"a": 2, "b": 1}, {"a": 2, "b": 3}, {"a": 1, "b": 3}, []),
    "abridged": ({"a": 1}, {"a": 2}, {"a": 2, "b": 3}, {"a": 1, "b": 3}, []),
    "same field": ({"a": 1, "b": 1}, {"a": 2}, {"a": 3}, {"a": 3, "b": 1}, [("a",)]),
    "changed back": ({"a": 1}, {"a": 2}, {"a": 1}, {"a": 1}, []),
    "field deleted": ({"a": 1}, {"a": 2}, {}, {}, [("a",)]),
    "true is not 1": ({"a": "1"}, {"a": True}, {"a": 1}, {"a": 1}, [("a",)]),
    "nested": ({"a": {"x": 1}}, {"a": {"x": 2}}, {"a": {"x": 2, "y": 3}}, {"a": {"x": 1, "y": 3}}, []),
    "nested conflict": ({"a": {"x": 1}}, {"a": {"x": 2}}, {"a": {"x": 3}}, {"a": {"x": 3}}, [("a", "x")]),
    "reshaped": ({"a": "x"}, {"a": {"x": 1}}, {"a": {"x": 1, "y": 2}}, {"a": {"x": 1, "y": 2}}, [("a",)]),
    "list": ({"a": [1]}, {"a": [2]}, {"a": [2, 3]}, {"a": [2, 3]}, [("a",)]),
    "added": (None, {"a": 1}, {"a": 1}, None, []),
    "added and changed": (None, {"a": 1}, {"a": 2}, {"a": 2}, [()]),
    "added and deleted": (None, {"a": 1}, None, None, []),
    "removed": ({"a": 1}, None, None, {"a": 1}, []),
    "removed and replaced": ({"a": 1}, None, {"a": 2}, {"a": 2}, [()]),
    "changed and deleted": ({"a": 1}, {"a": 2}, None, None, [()]),
}


@pytest.mark.parametrize("name", MERGES)
def test_only_the_migrations_own_changes_are_reverted(name):
    before, after, now, wanted, paths = MERGES[name]
    merge = Merge()
    assert merge.revert("events", "e", before, after, now) == wanted
    assert [conflict.path for conflict in merge.conflicts] == paths
