"""Runs every rule over the snippets in cases/, which are model-labelled.

A snippet starts with `== its name`. A line that ends in `<- rule` must get a finding of that rule, and no
other line may get any. The contract in gate/ has only derived rules, and `<- shop` stands for any of them.
"""

import random
import re
from pathlib import Path

import pytest

from driftgate.content import BUNDLED, ContentRoot
from driftgate.lint.checking import Checker
from driftgate.lint.jobs import Job
from driftgate.lint.settings import Policy, Section
from driftgate.lint.source import Source

MARK = re.compile(r" +<- ([a-z. -]+)$", re.MULTILINE)
# The contracts that a file of cases is held to, by its name.
CONTRACTS = {"shop": ["shop"], "other": ["documents", "memory", "reminders", "ledger"]}


def snippets():
    for path in sorted(Path(__file__).with_name("cases").glob("*.txt")):
        for block in re.split(r"^== ", path.read_text("utf-8"), flags=re.MULTILINE)[1:]:
            name, _, code = block.partition("\n")
            yield pytest.param(Path(path.stem), code, id=f"{path.stem}: {name}")


@pytest.fixture(scope="module")
def checker():
    return Checker([BUNDLED, ContentRoot(Path(__file__).with_name("gate"))])


@pytest.mark.parametrize(("name", "code"), list(snippets()))
def test_findings_stand_on_the_marked_lines(checker, tmp_path_factory, name, code):
    expected = sorted(
        (number, rule)
        for number, line in enumerate(code.split("\n"), 1)
        for rules in MARK.findall(line)
        for rule in rules.split()
    )
    folder = tmp_path_factory.getbasetemp()
    contracts = CONTRACTS.get(name.stem, ["events"])
    rules = tuple(key for key, rule in checker.rules.items() if rule.clause.partition(".")[0] in contracts)
    owners = {owner: [] for owner in ("sync", "time", "content", "signals") if name.stem == "owned"}
    job = Job(folder / name, rules, Policy(folder, Section(owners=owners)))
    source = Source(job.path, MARK.sub("", code), checker.project)

    assert source.parse_error is None
    breaches = checker.breaches(source, job)
    found = sorted((breach.node.line, re.sub(r"^shop\..*", "shop", rule.name)) for rule, breach in breaches)
    wrong = sorted(set(found) ^ set(expected))
    assert found == expected, [(rule, source.line_text(line)) for line, rule in wrong]


def test_damaged_scripts_never_crash_a_rule(checker, tmp_path):
    """The parser recovers from anything, so the rules meet trees with any part missing."""
    chance = random.Random(3)
    job = Job(
        tmp_path / "a.tsx", tuple(checker.rules), Policy(tmp_path, Section(owners={"time": [], "sync": []}))
    )
    scripts = [MARK.sub("", case.values[1]) for case in snippets() if case.values[0].suffix == ".tsx"]
    damaged = 0
    for code in scripts * 2:
        tokens = re.findall(r"\w+|\s+|.", code)
        source = Source(
            job.path, "".join(token for token in tokens if chance.random() > 0.04), checker.project
        )
        damaged += source.parse_error is not None
        assert all(breach.node.source is source for _, breach in checker.breaches(source, job))
    assert damaged > len(scripts) / 2


def test_every_rule_passes_its_own_examples(gate):
    done = gate("lint", "--test-rules")

    assert done.status == 0, done.out


def test_every_rule_has_a_rationale_and_examples_in_both_languages(checker):
    for rule in checker.rules.values():
        assert all([rule.rationale(), *rule.valid, *rule.invalid]), rule.name
