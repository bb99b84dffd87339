"""Cases: fixed calls with fixed expectations, read from YAML."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec
import yaml

from driftgate.errors import GateError
from driftgate.findings import ABSENT
from driftgate.textfiles import conform
from driftgate.verify import matchers
from driftgate.verify.checks import Check, Effort, Outcome
from driftgate.verify.conventions import Conventions
from driftgate.verify.matchers import Mismatch, Partial, expect, render
from driftgate.verify.session import Session, Skip, Target, blaming
from driftgate.verify.targets.connection import DEFAULT_NOW, DEFAULT_ZONE, Connection
from driftgate.yamlfiles import Entry, JsonLoader, read_yaml

Tags = Mapping[str, Callable[[Any], Any]]
_HINT = "a case has id, clause, description and steps; a step has call, with, and expect or error"
_TAGS: Tags = {
    "absent": lambda _: ABSENT,
    "any": lambda _: matchers.ANYTHING,
    "each": lambda item: matchers.each(*item),
    "exactly": lambda value: value,
    "has": matchers.has,
    "includes": lambda parts: matchers.includes(*parts),
    "instant": matchers.instant,
    "json-text": matchers.json_text,
    "like": matchers.like,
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
# The objects under these tags get no extra keys.
_LITERAL_TAGS = ("exactly", "none-of")


@dataclass(frozen=True)
class _Tagged:
    """Evaluated when its step runs, since it may refer to an earlier result."""

    tag: str
    value: Any


class _CaseLoader(JsonLoader):
    tags: Tags

    def construct_tagged(self, tag: str, node: yaml.Node) -> _Tagged:
        if tag not in self.tags and tag != "ref":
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
    # The clause that this step's failure counts against, if not the case's.
    clause: str | None = None
    # More expectations of the result, by clause. The case goes on when one of them fails.
    should: dict[str, Any] = {}
    # The step is left out for a target that does not have or support its operation.
    optional: bool = False
    # The target may refuse the step, and then its expectations do not apply.
    attempt: bool = False
    # An attempt that the target should refuse with this code.
    should_error: Any = ABSENT

    @property
    def is_attempt(self) -> bool:
        return self.attempt or self.should_error is not ABSENT

    @property
    def is_set_up(self) -> bool:
        expectations = (self.expect, self.error, self.should_error)
        return all(each is ABSENT for each in expectations) and not self.should and not self.clause


class _Written(msgspec.Struct, forbid_unknown_fields=True):
    id: Annotated[str, msgspec.Meta(pattern=r"^[a-z0-9]+([-/][a-z0-9]+)*$")]
    clause: str
    description: str
    steps: Annotated[list[_Step], msgspec.Meta(min_length=1)]
    only_with: list[str] = []
    now: str = DEFAULT_NOW
    tz: str = DEFAULT_ZONE


@dataclass(frozen=True)
class Case(Check):
    written: _Written
    tags: Tags

    def run(self, connection: Connection, effort: Effort) -> Outcome:
        session = Session(self, connection)
        target = Target(session)
        target.reset(now=self.written.now, tz=self.written.tz)
        saved: dict[str, Any] = {}
        steps = [step for step in self.written.steps if target.offers(step.call)]
        for step in steps:
            try:
                with blaming(step.clause):
                    self._perform(step, target, saved)
            except Skip:
                if not step.optional:
                    break
                session.outcome.unsupported.discard(step.call)
            except Mismatch as mismatch:
                session.record(mismatch)
                # A last step under a clause of its own leaves nothing undone.
                session.outcome.is_cut_short = not (step.clause and step is steps[-1])
                break
        return session.outcome

    def _perform(self, step: _Step, target: Target, saved: dict[str, Any]) -> None:
        args = self._evaluate(step.args, saved)
        if step.error is not ABSENT:
            target.refuses(self._evaluate(step.error, saved), step.call, **args)
            return
        if step.is_attempt:
            reply = target.attempt(step.call, **args)
            if step.should_error is not ABSENT and self.conventions.should_error:
                with target.should(self.conventions.should_error):
                    target.expect_code(reply, self._evaluate(step.should_error, saved))
            elif not reply.ok:
                target.expect_code(reply, matchers.ANYTHING)
            if not reply.ok:
                return
            result = reply.result
        else:
            result = (target.given if step.is_set_up else target.call)(step.call, **args)
        if step.save:
            saved[step.save] = result
        extra_keys = self.conventions.extra_keys
        if step.expect is not ABSENT:
            expect(result, self._evaluate(step.expect, saved, loosely=bool(extra_keys)))
            if isinstance(extra_keys, str):
                with target.should(extra_keys):
                    expect(result, self._evaluate(step.expect, saved))
        for clause, expected in step.should.items():
            with target.should(clause):
                expect(result, self._evaluate(expected, saved, loosely=bool(extra_keys)))

    def _evaluate(self, value: Any, saved: dict[str, Any], *, loosely: bool = False) -> Any:
        if isinstance(value, dict):
            fields = {key: self._evaluate(item, saved, loosely=loosely) for key, item in value.items()}
            return Partial(fields) if loosely and fields else fields
        if isinstance(value, list):
            return [self._evaluate(item, saved, loosely=loosely) for item in value]
        if not isinstance(value, _Tagged):
            return value
        inner = self._evaluate(value.value, saved, loosely=loosely and value.tag not in _LITERAL_TAGS)
        try:
            return _look_up(inner, saved) if value.tag == "ref" else self.tags[value.tag](inner)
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


def read_cases(
    path: Path, conventions: Conventions | None = None, own_tags: Tags | None = None
) -> list[Case]:
    """A file is a list of cases, or has them under `cases`, beside anchors under `shared`."""
    tags = {**_TAGS, **(own_tags or {})}
    data = read_yaml(path, type("Loader", (_CaseLoader,), {"tags": tags}))
    if isinstance(data, dict) and data.keys() <= {"shared", "cases"}:
        data = data.get("cases")
    if not isinstance(data, list) or not all(isinstance(entry, Entry) for entry in data):
        raise GateError(f"{path}: this is not a list of cases", _HINT)
    return [_case(entry, path, conventions or Conventions(), tags) for entry in data]


def _case(entry: Entry, path: Path, conventions: Conventions, tags: Tags) -> Case:
    place, fields = f"{path}:{entry.line}", dict(entry)
    if "call" in fields:
        if "steps" in fields:
            raise GateError(f"{place}: a case has either `call` or `steps`", _HINT)
        keys = fields.keys() & set(_Step.__struct_encode_fields__) - {"clause"}
        fields["steps"] = [{key: fields.pop(key) for key in keys}]
    if isinstance(steps := fields.get("steps"), list):
        # An alias to a shared list of steps stands for those steps.
        fields["steps"] = _flattened(steps)
    written = conform(fields, _Written, place, _HINT)
    for step in written.steps:
        if step.error is not ABSENT and (step.expect is not ABSENT or step.save or step.should):
            raise GateError(f"{place}: a step with `error` has no result to expect or save", _HINT)
        if step.is_attempt and (step.save or step.error is not ABSENT):
            raise GateError(f"{place}: a step that may be refused can have no `save` or `error`", _HINT)
        if step.should_error is not ABSENT and not conventions.should_error:
            hint = "name that clause under `should_error` in verify.yaml"
            raise GateError(f"{place}: `should_error` has no clause to count against", hint)
    if all(step.is_set_up for step in written.steps):
        raise GateError(f"{place}: the case {written.id} expects nothing", "give a step `expect` or `error`")
    operations = frozenset(step.call for step in written.steps if not step.optional)
    clauses = [written.clause, *(each for step in written.steps for each in _clauses(step, conventions))]
    return Case(
        written.id,
        tuple(dict.fromkeys(clauses)),
        operations,
        written.description,
        path,
        entry.line,
        written,
        tags,
        optional=frozenset(step.call for step in written.steps) - operations,
        only_with=frozenset(written.only_with),
        conventions=conventions,
    )


def _clauses(step: _Step, conventions: Conventions) -> Iterator[str]:
    """The clauses besides its case's that a step can blame."""
    yield from step.should
    if step.clause:
        yield step.clause
    if step.should_error is not ABSENT and conventions.should_error:
        yield conventions.should_error
    may_be_refused = step.is_attempt or step.error is not ABSENT
    if may_be_refused and (clause := conventions.code_clause(step.call, step.error)):
        yield clause
    if isinstance(conventions.extra_keys, str) and _names_every_key(step.expect):
        yield conventions.extra_keys


def _names_every_key(expected: Any) -> bool:
    if isinstance(expected, _Tagged):
        inner = list(expected.value.values()) if isinstance(expected.value, dict) else expected.value
        return expected.tag in ("has", "each", "includes", "one-of", "unordered") and _names_every_key(inner)
    return any(map(_names_every_key, expected)) if isinstance(expected, list) else isinstance(expected, dict)


def _flattened(steps: list[Any]) -> list[Any]:
    return [step for item in steps for step in (_flattened(item) if isinstance(item, list) else [item])]
