"""`make test` is kept short. CI runs `make test THOROUGH=1`, which leaves nothing out."""

import os
from math import ceil

IS_THOROUGH = bool(os.environ.get("THOROUGH"))


def affordable(examples):
    return examples if IS_THOROUGH else ceil(examples / 4)


def is_repetition(test):
    """It runs a suite or a guide once more, or repeats on PostgreSQL what it also does on SQLite."""
    parameters = test.callspec.params if hasattr(test, "callspec") else {}
    is_on_postgres = any(
        each in ("postgres", "postgresql")
        for name, each in parameters.items()
        if type(each) is str and name != "scheme"
    )
    return is_on_postgres or bool(test.get_closest_marker("thorough"))
