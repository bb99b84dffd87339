"""Runs the rules over one file."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from driftgate.content import ContentRoot
from driftgate.lint.names import spellings
from driftgate.lint.project import Project
from driftgate.lint.rule import Breach, Rule, load_rules
from driftgate.lint.settings import Policy
from driftgate.lint.source import Source
from driftgate.lint.suppressions import suppressions
from driftgate.lint.syntax import Form, Node

UNREADABLE = "driftgate.readable-source"
PARTLY_READ = "driftgate.valid-syntax"
UNEXPLAINED = "driftgate.explained-suppression"
UNUSED = "driftgate.used-suppression"
_LONGEST_EXCERPT = 1000


class Job(NamedTuple):
    path: Path
    rules: tuple[str, ...]
    policy: Policy


class Hit(msgspec.Struct, array_like=True):
    """A finding, before the catalog has given it a severity."""

    clause: str
    message: str
    rule: str | None = None
    line: int | None = None
    column: int | None = None
    end_column: int | None = None
    excerpt: str | None = None
    has_fix: bool = False


class Result(msgspec.Struct, array_like=True):
    hits: list[Hit]
    suppressed: int = 0
    # The digest of each file that the hits depend on.
    rests_on: dict[str, str] = {}


class Checker:
    def __init__(self, roots: Sequence[ContentRoot]) -> None:
        self.roots = roots
        self.rules = load_rules(roots)
        self.project = Project()
        self._triggers = {
            name: {spelling.encode() for word in rule.triggers for spelling in spellings(word)}
            for name, rule in self.rules.items()
        }

    def check(self, job: Job) -> Result:
        project, path = self.project, str(job.path)
        project.begin_file()
        project.digest_of(path)
        try:
            result = self._result(project.source(path), job)
        except OSError as error:
            return Result([Hit(UNREADABLE, f"cannot read this file: {error.strerror}")])
        except RecursionError:
            result = Result([Hit(UNREADABLE, "cannot analyse this file: it is nested too deeply")])
        except Exception as error:
            if os.environ.get("DRIFTGATE_DEBUG"):
                raise
            result = Result([Hit(UNREADABLE, self._cause(error))])
        result.rests_on = {name: project.digest_of(name) for name in (path, *project.consulted)}
        return result

    def breaches(self, source: Source, job: Job) -> list[tuple[type[Rule], Breach]]:
        """Each breach once, however many fields its value reaches."""
        found: dict[object, tuple[type[Rule], Breach]] = {}
        for name in job.rules:
            rule = self.rules[name]
            if not rule.triggers or not self._triggers[name].isdisjoint(source.words):
                said = set()
                for breach in job.policy.instance(rule).check(source):
                    if (saying := (breach.node.line, breach.message)) not in said:
                        said.add(saying)
                        found.setdefault((name, breach.node.start), (rule, breach))
        return list(found.values())

    def _cause(self, error: Exception) -> str:
        if places := [
            place for root in self.roots if (place := root.origin(error)) and "lint_rules" in place
        ]:
            return f"a rule failed on this file: {places[-1]}: {type(error).__name__}: {error}"
        return f"cannot read this file: {error}"

    def _result(self, source: Source, job: Job) -> Result:
        breaches = self.breaches(source, job)
        hits = list(_flaws(source))
        accepted: set[tuple[str, int]] = set()
        occurring = {(rule.name, breach.node.line) for rule, breach in breaches}
        for comment, rules, has_reason, line in suppressions(source):
            if not rules or not has_reason:
                hits.append(
                    _hit(UNEXPLAINED, f"this suppression gives no {'reason' if rules else 'rule'}", comment)
                )
                continue
            for name in rules:
                accepted.add((name, line))
                if name not in self.rules:
                    hits.append(_hit(UNUSED, f"there is no rule named {name}", comment))
                elif name in job.rules and (name, line) not in occurring:
                    hits.append(_hit(UNUSED, f"{name} finds nothing on line {line}", comment))
        kept = [(rule, breach) for rule, breach in breaches if (rule.name, breach.node.line) not in accepted]
        for rule, breach in kept:
            hit = _hit(rule.clause, breach.message, breach.node)
            hit.rule, hit.has_fix = rule.name, breach.fix is not None
            hits.append(hit)
        return Result(sorted(hits, key=lambda hit: (hit.line, hit.column)), len(breaches) - len(kept))


def _flaws(source: Source) -> Iterator[Hit]:
    if flaw := source.flaw:
        place = Node(Form("other", flaw.offset, flaw.offset), "part", source.root, source)
        if flaw.is_fatal:
            yield _hit(UNREADABLE, f"cannot parse this file: {flaw.cause}", place)
        else:
            yield _hit(PARTLY_READ, f"{flaw.cause} here; only the rest of the file was checked", place)


def _hit(clause: str, message: str, node: Node) -> Hit:
    line, column = node.source.position(node.start)
    last_line, end_column = node.source.position(node.end)
    text = node.source.line_text(line)
    end_column = end_column if last_line == line else len(text) + 1
    # A string's escapes may spell half a character, which nothing can store.
    message = message.encode(errors="backslashreplace").decode()
    return Hit(clause, message, None, line, column, max(end_column, column + 1), text[:_LONGEST_EXCERPT])
