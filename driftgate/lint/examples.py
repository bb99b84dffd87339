"""Runs the examples that rules carry."""

import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path

from driftgate.catalog import Catalog
from driftgate.findings import Report, plural
from driftgate.lint.checking import Checker
from driftgate.lint.jobs import Job
from driftgate.lint.rule import Rule
from driftgate.lint.settings import Policy, Section
from driftgate.lint.source import Source
from driftgate.paths import shown

_SUFFIXES = {"typescript": ".tsx", "python": ".py"}


def run_examples(catalog: Catalog) -> Report:
    checker = Checker(catalog.roots)
    report = Report("lint", f"the examples of {plural(len(checker.rules), 'rule')}")
    clause = catalog.clause("driftgate.rule-examples")
    for rule in checker.rules.values():
        catalog.clause(rule.clause)
        if rule.name == rule.clause and not any(rule.invalid):
            continue  # A derived rule has none when no simple constant breaks it.
        path = shown(Path(inspect.getfile(rule))) if rule.name != rule.clause else None
        report.findings += [
            clause.finding(failure, rule=rule.name, path=path) for failure in _failures(rule, checker)
        ]
    return report


def _failures(rule: type[Rule], checker: Checker) -> Iterator[str]:
    # An example stands outside every owner's paths.
    policy = Policy(Path.cwd(), Section(owners={owner: [] for owner in rule.owners}))
    for kind, examples in (("valid", rule.valid), ("invalid", rule.invalid)):
        if not any(examples):
            yield f"{rule.name} has no {kind} example"
        for language, snippets in examples._asdict().items():
            for snippet in snippets:
                job = Job(Path.cwd() / f"example{_SUFFIXES[language]}", (rule.name,), policy)
                source = Source(job.path, textwrap.dedent(snippet), checker.project)
                if source.parse_error:
                    yield f"this example of {rule.name} does not parse: {snippet}"
                elif bool(checker.breaches(source, job)) != (kind == "invalid"):
                    yield f"{rule.name} gets this {kind} example wrong: {snippet}"
