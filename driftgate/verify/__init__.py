"""What a contract's properties and state machines are written with."""

from driftgate.findings import ABSENT
from driftgate.verify.matchers import (
    ANYTHING,
    conforming,
    each,
    expect,
    has,
    includes,
    instant,
    matching,
    near,
    none_of,
    one_of,
    satisfying,
    unordered,
)
from driftgate.verify.properties import Machine, holds
from driftgate.verify.session import Reply, Target

__all__ = [
    "ABSENT",
    "ANYTHING",
    "Machine",
    "Reply",
    "Target",
    "conforming",
    "each",
    "expect",
    "has",
    "holds",
    "includes",
    "instant",
    "matching",
    "near",
    "none_of",
    "one_of",
    "satisfying",
    "unordered",
]
