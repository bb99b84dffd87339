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
    json_text,
    like,
    matching,
    near,
    none_of,
    one_of,
    satisfying,
    unordered,
)
from driftgate.verify.properties import Machine, blames, holds
from driftgate.verify.session import Reply, Target

__all__ = [
    "ABSENT",
    "ANYTHING",
    "Machine",
    "Reply",
    "Target",
    "blames",
    "conforming",
    "each",
    "expect",
    "has",
    "holds",
    "includes",
    "instant",
    "json_text",
    "like",
    "matching",
    "near",
    "none_of",
    "one_of",
    "satisfying",
    "unordered",
]
