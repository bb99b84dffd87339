"""Cases: fixed calls with fixed expectations, read from YAML."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec
import yaml

from driftgate.errors import GateError
from driftgate.findings import ABSENT
from driftgate.textfiles import conform
from driftgate.verify import matchers
from driftgate.verify.checks import Check, Effort, Failure
from driftgate.verify.matchers import Mismatch, expect, render
from driftgate.verify.session import DEFAULT_NOW, DEFAULT_ZONE, Target, transcript
from driftgate.verify.targets.connection import Connection
from driftgate.yamlfiles import Entry, JsonLoader, read_yaml

_HINT = "docs/writing-checks.md describes the form of a case"
_TAGS: dict[str, Callable[[Any], Any]] = {
    "absent": lambda _: ABSENT,
    "any": lambda _: matchers.ANYTHING,
    "each": lambda item: matchers.each(*item),
    "has": matchers.has,
    "includes": lambda parts: matchers.includes(*parts),
    "instant": matchers.instant,
    "matching": matchers.matching,
    "near": lambda number: matchers.near(float(number)),
    "none-of": lambda options: matchers.none_of(*options),
    "one-of": lambda options: matchers.one_of(*options),
    "unordered": matchers.unordered,
    "join": lambda parts: "".join(map(str, parts)),
    "repeat": lambda pair: pair[0] * pair[1],
    # YAML cannot spell half a surrogate pair, which JSON can.
    "json": json.loads,
}


@dataclass(frozen=True)
class _Tagged:
    """Evaluated when its step runs, since it may refer to an earlier result."""

    tag: str
    value: Any


class _CaseLoader(JsonLoader):
    def construct_tagged(self, tag: str, node: yaml.Node) -> _Tagged:
        if tag not in _TAGS and tag != "ref":
            raise yaml.MarkedYAMLError(problem=f"there is no tag !{tag}", problem_mark=node.start_mark)
        if isinstance(node, yaml.MappingNode):
            return _Tagged(tag, self.construct_entry(node))
        if isinstance(node, yaml.SequenceNode):
            return _Tagged(tag, self.construct_sequence(node, deep=True))
        return _Tagged(tag, node.value)


_CaseLoader.add_multi_constructor("!", _CaseLoader.construct_tagged)


class _Step(msgspec.Struct, forbid_unknown_fields=True):
    call: str
    args: dict[str, Any] = msgspec.field(default_factory=dict, name="with")
    expect: Any = ABSENT
    error: Any = ABSENT
    save: str | None = None


class _Written(msgspec.Struct, forbid_unknown_fields=True):
    id: Annotated[str, msgspec.Meta(pattern=r"^[a-z0-9]+([-/][a-z0-9]+)*$")]
    clause: str
    description: str
    steps: Annotated[list[_Step], msgspec.Meta(min_length=1)]
    now: str = DEFAULT_NOW
    tz: str = DEFAULT_ZONE


@dataclass(frozen=True)
class Case(Check):
    written: _Written

    def run(self, connection: Connection, effort: Effort) -> Failure | None:
        target = Target(connection, self.operations)
        target.reset(now=self.written.now, tz=self.written.tz)
        saved: dict[str, Any] = {}
        try:
            for step in self.written.steps:
                args = self._evaluate(step.args, saved)
                if step.error is not ABSENT:
                    target.refuses(self._evaluate(step.error, saved), step.call, **args)
                    continue
                result = target.call(step.call, **args)
                if step.save:
                    saved[step.save] = result
                if step.expect is not ABSENT:
                    expect(result, self._evaluate(step.expect, saved))
        except Mismatch as mismatch:
            return Failure(mismatch, transcript(target))
        return None

    def _evaluate(self, value: Any, saved: dict[str, Any]) -> Any:
        if isinstance(value, dict):
            return {key: self._evaluate(item, saved) for key, item in value.items()}
        if isinstance(value, list):
            return [self._evaluate(item, saved) for item in value]
        if not isinstance(value, _Tagged):
            return value
        inner = self._evaluate(value.value, saved)
        try:
            return _look_up(inner, saved) if value.tag == "ref" else _TAGS[value.tag](inner)
        except Mismatch:
            raise
        except Exception as error:
            cause = f"{self.path}:{self.line}: !{value.tag} cannot take {render(inner)}: {error}"
            raise GateError(cause, _HINT) from error


def _look_up(reference: str, saved: dict[str, Any]) -> Any:
    name, *keys = reference.split(".")
    if name not in saved:
        raise ValueError(f"no earlier step saves {name}")
    value = saved[name]
    try:
        for key in keys:
            value = value[int(key) if isinstance(value, list) else key]
    except (LookupError, TypeError, ValueError):
        raise Mismatch(f"an earlier result has no {reference}", reference, render(saved[name])) from None
    return value


def read_cases(path: Path) -> list[Case]:
    """A file is a list of cases, or has them under `cases`, beside anchors under `shared`."""
    data = read_yaml(path, _CaseLoader)
    if isinstance(data, dict) and data.keys() <= {"shared", "cases"}:
        data = data.get("cases")
    if not isinstance(data, list) or not all(isinstance(entry, Entry) for entry in data):
        raise GateError(f"{path}: this is not a list of cases", _HINT)
    return [_case(entry, path) for entry in data]


def _case(entry: Entry, path: Path) -> Case:
    place, fields = f"{path}:{entry.line}", dict(entry)
    if "call" in fields:
        if "steps" in fields:
            raise GateError(f"{place}: a case has either `call` or `steps`", _HINT)
        fields["steps"] = [{key: fields.pop(key) for key in _Step.__struct_encode_fields__ if key in fields}]
    if isinstance(steps := fields.get("steps"), list):
        # An alias to a shared list of steps stands for those steps.
        fields["steps"] = _flattened(steps)
    written = conform(fields, _Written, place, _HINT)
    if any(step.error is not ABSENT and (step.expect is not ABSENT or step.save) for step in written.steps):
        raise GateError(f"{place}: a step with `error` has no result to expect or save", _HINT)
    if all(step.expect is ABSENT and step.error is ABSENT for step in written.steps):
        raise GateError(f"{place}: the case {written.id} expects nothing", "give a step `expect` or `error`")
    operations = frozenset(step.call for step in written.steps)
    return Case(written.id, (written.clause,), operations, written.description, path, entry.line, written)


def _flattened(steps: list[Any]) -> list[Any]:
    return [step for item in steps for step in (_flattened(item) if isinstance(item, list) else [item])]
