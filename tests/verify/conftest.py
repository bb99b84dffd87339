import shlex
import sys

import pytest

# A tiny contract of a team's own, so that the engine is tested apart from the bundled ones.
CLAUSES = """
- {id: sums.adds, level: must, statement: It adds., reason: Arithmetic., remedy: Use plus.}
- {id: sums.keeps-total, level: must, statement: It keeps a total., reason: Memory., remedy: Remember.}
"""
CASES = """
- {id: add/small, clause: sums.adds, description: it adds, call: sums.add, with: {a: 1, b: 2}, expect: 3}
"""
PROPERTIES = """
from hypothesis import strategies as st
from hypothesis.stateful import rule

from driftgate.verify import Machine, expect, holds


@holds("sums.adds", uses=["sums.add"], a=st.integers(0, 10**6), b=st.integers(0, 10**6))
def any_numbers_add(target, a, b):
    expect(target.call("sums.add", a=a, b=b), a + b)


class RunningTotal(Machine):
    clauses = ["sums.keeps-total"]
    uses = ["sums.push"]
    total = 0

    @rule(n=st.integers(0, 9))
    def push(self, n):
        self.total += n
        expect(self.target.call("sums.push", n=n)["total"], self.total)
"""
SERVER = """
import json, sys

for line in sys.stdin:
    request = json.loads(line)
    op, args = request["op"], request["args"]
    hello = {"protocol": 1, "name": "calculator", "ops": ["sums.add"]}
    reply = {"id": request["id"], "ok": True, "result": hello if op == "hello" else None}
    if op == "sums.add":
        reply["result"] = args["a"] + args["b"]
        BODY
    print(json.dumps(reply), flush=True)
"""


@pytest.fixture
def sums(write):
    write("driftgate.toml", 'content = ["gate"]\n')
    write("gate/contracts/sums/contract.yaml", "version: 1\nsummary: Sums.\n")
    write("gate/contracts/sums/clauses/sums.yaml", CLAUSES)
    write("gate/contracts/sums/cases/add.yaml", CASES)
    write("gate/contracts/sums/properties/laws.py", PROPERTIES)


@pytest.fixture
def command_target(write, sums):
    """A cmd: target that adds correctly, and then runs the given statement before it replies."""

    def make(body="pass"):
        return "cmd:" + shlex.join([sys.executable, str(write("server.py", SERVER.replace("BODY", body)))])

    return make


@pytest.fixture
def python_target(write, sums, monkeypatch):
    def make(source):
        write("calculator.py", source)
        monkeypatch.setattr(sys, "path", list(sys.path))
        return "python:calculator:operations"

    yield make
    sys.modules.pop("calculator", None)
