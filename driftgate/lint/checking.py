"""Runs the rules over one file."""

import os
from collections.abc import Iterator, Sequence

from driftgate.content import ContentRoot
from driftgate.lint.jobs import UNREADABLE, Hit, Job, Result
from driftgate.lint.loading import load_rules
from driftgate.lint.names import words
from driftgate.lint.project import Project
from driftgate.lint.rule import Breach, Rule
from driftgate.lint.source import Node, Source
from driftgate.lint.suppressions import suppressions
from driftgate.lint.syntax import Form

PARTLY_READ = "driftgate.valid-syntax"
UNEXPLAINED = "driftgate.explained-suppression"
UNUSED = "driftgate.used-suppression"
_LONGEST_EXCERPT = 1000
# It grows with the text, so that the time stays linear where each value comes from all the others.
_ORIGINS_PER_FILE = 100_000


class Checker:
    def __init__(self, roots: Sequence[ContentRoot]) -> None:
        self.roots = roots
        self.rules = load_rules(roots)
        self.project = Project()
        self._triggers = {name: frozenset(rule.triggers) for name, rule in self.rules.items()}
        # A common word, such as `type`, has a file parsed only where it stands as a rule expects.
        self._rare_triggers = frozenset(
            name for rule in self.rules.values() for name in rule.triggers if words(name)[1:]
        )

    def check(self, job: Job) -> Result:
        project, path = self.project, str(job.path)
        project.begin_file()
        try:
            result = self._result(project.source(path), job)
        except OSError as error:
            return Result([Hit(UNREADABLE, f"cannot read this file: {error.strerror}")])
        except Exception as error:
            if os.environ.get("DRIFTGATE_DEBUG") and not isinstance(error, RecursionError):
                raise
            # The error may have left a tree half lowered.
            project.forget()
            result = Result([Hit(UNREADABLE, self._cause(error))])
        result.rests_on = {name: project.digests[name] for name in (path, *project.consulted)}
        return result

    def breaches(self, source: Source, job: Job) -> list[tuple[type[Rule], Breach]]:
        """Each breach once, however many fields its value reaches."""
        source.project.allowance = _ORIGINS_PER_FILE + len(source.data) // 4
        found: dict[object, tuple[type[Rule], Breach]] = {}
        for name in job.rules:
            rule, triggers = self.rules[name], self._triggers[name]
            if not triggers or source.has_any(triggers):
                said = set()
                for breach in job.policy.instance(rule).check(source):
                    if (saying := (breach.node.line, breach.message)) not in said:
                        said.add(saying)
                        found.setdefault((name, breach.node.start), (rule, breach))
        return list(found.values())

    def rules_named(self, name: str) -> set[str]:
        """The rule of this name, or the rules that enforce the clause with this id."""
        return {each for each, rule in self.rules.items() if name in (each, rule.clause)}

    def _cause(self, error: Exception) -> str:
        if isinstance(error, RecursionError):
            return "cannot analyse this file: it is nested too deeply"
        if places := [
            place for root in self.roots if (place := root.origin(error)) and "lint_rules" in place
        ]:
            return f"a rule failed on this file: {places[-1]}: {type(error).__name__}: {error}"
        return f"cannot read this file: {error}"

    def _result(self, source: Source, job: Job) -> Result:
        source.is_visited = False
        breaches = self.breaches(source, job)
        is_relevant = source.is_visited or source.has_any(self._rare_triggers)
        hits = list(_parse_errors(source)) if is_relevant else []
        accepted: set[tuple[str, int]] = set()
        occurring = {(rule.name, breach.node.line) for rule, breach in breaches}
        for comment, names, has_reason, line in suppressions(source):
            if not names or not has_reason:
                hits.append(
                    _hit(UNEXPLAINED, f"this suppression gives no {'reason' if names else 'rule'}", comment)
                )
                continue
            for name in names:
                rules = self.rules_named(name)
                accepted |= (silenced := {(rule, line) for rule in rules})
                if not rules:
                    hits.append(_hit(UNUSED, f"there is no rule named {name}", comment))
                elif not rules.isdisjoint(job.rules) and silenced.isdisjoint(occurring):
                    hits.append(_hit(UNUSED, f"{name} finds nothing on line {line}", comment))
        kept = [(rule, breach) for rule, breach in breaches if (rule.name, breach.node.line) not in accepted]
        for rule, breach in kept:
            hit = _hit(rule.clause, breach.message, breach.node)
            hit.rule, hit.has_fix = rule.name, breach.fix is not None
            hits.append(hit)
        hits.sort(key=lambda hit: (hit.line, hit.column))
        abandoned = {node.line for node in self.project.abandoned if node.source is source}
        return Result(hits, len(breaches) - len(kept), sorted(abandoned))


def _parse_errors(source: Source) -> Iterator[Hit]:
    if parse_error := source.parse_error:
        place = source.root.adopt(Form("other", parse_error.offset, parse_error.offset))
        if parse_error.is_fatal:
            yield _hit(UNREADABLE, f"cannot parse this file: {parse_error.cause}", place)
        else:
            yield _hit(PARTLY_READ, f"{parse_error.cause} here; only the rest of the file was checked", place)


def _hit(clause: str, message: str, node: Node) -> Hit:
    line, column = node.source.position(node.start)
    last_line, end_column = node.source.position(node.end)
    text = node.source.line_text(line)
    end_column = end_column if last_line == line else len(text) + 1
    # A string's escapes may spell half a character, which nothing can store.
    message = message.encode(errors="backslashreplace").decode()
    return Hit(clause, message, None, line, column, max(end_column, column + 1), text[:_LONGEST_EXCERPT])
