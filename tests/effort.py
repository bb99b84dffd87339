"""`make test THOROUGH=1` gives the slow property tests all their examples."""

import os
from math import ceil


def affordable(examples):
    return examples if os.environ.get("THOROUGH") else ceil(examples / 4)
