"""How the events suite reports a target with one fault in its set-up."""

import sys
from types import SimpleNamespace

from reference_impl import Refusal
from tests.faults.harmless import ChoosyReference


def needs_a_time(call, op, args):
    if op == "events.create" and not args["event"].keys() & {"startTime", "checkType"}:
        raise Refusal("INVALID_FIELD", "an event needs a time")
    return call(op, args)


def test_one_refused_creation_is_one_finding(gate, monkeypatch):
    monkeypatch.setitem(sys.modules, "picky", SimpleNamespace(target=ChoosyReference(needs_a_time)))
    groups = [f"--case={group}" for group in ("create", "gate", "signals", "shelves", "writes", "cards")]

    run = gate("verify", "events", *groups, "--target", "python:picky:target", "--format", "json")

    assert [finding["severity"] for finding in run.findings] == ["error"]
    assert run.json["summary"]["blocked"] > 50
