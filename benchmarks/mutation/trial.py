"""Tries one contract's checks on mutants, the likeliest killers first."""

import math
from collections import Counter, defaultdict
from contextlib import closing, nullcontext
from importlib import import_module
from itertools import zip_longest

from benchmarks.mutation.mutants import Mutant
from benchmarks.mutation.reference import Line, Reference
from benchmarks.mutation.target import DirectTarget, Episode, Looping, RecordingTarget
from driftgate.errors import GateError
from driftgate.verify.cases import Case
from driftgate.verify.checks import Check, Effort
from driftgate.verify.properties import Property


class Trial:
    def __init__(self, reference: Reference, contract: str, checks: list[Check], requests: int) -> None:
        """Runs the checks on the unmutated reference, and records what each of them reaches."""
        self._reference, self._requests = reference, requests
        self._operations = f"reference_impl.{contract}.operations"
        self._episodes: list[tuple[Check, list[Episode]]] = []
        self._kills: set[tuple[str, object]] = set()
        with closing(RecordingTarget(set(reference.sources))) as target:
            target.open()
            for check in checks:
                target.episodes = []
                _require_pass(check, target)
                self._episodes.append((check, target.episodes))
        self._imported_lines = target.imported_lines
        self._rarity = _rarity(self._episodes)
        self._unconfirmed: dict[str, Check] = {}

    def killer(self, mutant: Mutant) -> str | None:
        """The first check that fails with this mutant in place."""
        lines = {(mutant.path, line) for line in mutant.lines}
        at_import = not mutant.function or not lines.isdisjoint(self._imported_lines)
        reaching = self._reaching(self._reference.lines_affected(mutant) if at_import else lines)
        if not reaching and not at_import:
            return None
        reaching.sort(
            key=lambda pair: math.sqrt(sum(each.steps for each in pair[1])) / self._promise(pair[0], mutant)
        )
        with self._reference.planted(mutant, at_import=at_import), closing(DirectTarget()) as target:
            try:
                import_module(self._operations)
            except Exception:
                return "the import"
            target.open()
            try:
                check = self._first_failing(reaching, target)
            except Looping:
                return "the time limit"
        if check:
            self._kills |= {(check.id, at) for at in _places(mutant)}
            if isinstance(check, Case):
                self._unconfirmed[check.id] = check
        return check.id if check else None

    def confirm(self, path: str) -> None:
        """Shows that a module's killers pass without its mutants, in this process and after a new import."""
        for control in (nullcontext(), self._reference.reimported(path, self._reference.sources[path])):
            with control, closing(DirectTarget()) as target:
                import_module(self._operations)
                target.open()
                for check in self._unconfirmed.values():
                    _require_pass(check, target)
        self._unconfirmed.clear()

    def _reaching(self, lines: set[Line]) -> list[tuple[Check, list[Episode]]]:
        return [
            (check, found)
            for check, episodes in self._episodes
            if (found := [each for each in episodes if not lines.isdisjoint(each.lines)])
        ]

    def _promise(self, check: Check, mutant: Mutant) -> float:
        """A mutant tends to fall to its neighbours' killer, or to one that runs its module's rare lines."""
        rarity = self._rarity[check.id, mutant.path] + 1 / len(self._episodes)
        return float(rarity * 6 ** sum((check.id, at) in self._kills for at in _places(mutant)))

    def _first_failing(
        self, reaching: list[tuple[Check, list[Episode]]], target: DirectTarget
    ) -> Check | None:
        """Every fixed check, and then the properties for which a recorded example now gets another reply."""
        for check, _ in reaching:
            if _is_fixed(check) and _fails(check, target):
                return check
        examples = [
            [(check, each) for each in episodes] for check, episodes in reaching if not _is_fixed(check)
        ]
        left, judged = self._requests, set[str]()
        for check, episode in (pair for turn in zip_longest(*examples) for pair in turn if pair):
            if left <= 0:
                break
            if check.id in judged:
                continue
            left -= len(episode.exchanges)
            if not target.repeats(episode):
                # The contract may allow the new reply, so the property itself decides, up to that example.
                judged.add(check.id)
                target.episodes_left, before = episode.number, target.requests
                if _fails(check, target):
                    return check
                left -= target.requests - before
        return None


def _rarity(recorded: list[tuple[Check, list[Episode]]]) -> dict[tuple[str, str], float]:
    """By check and module: the lines that it runs there, each shared among all the checks that run it."""
    reached = {check.id: set().union(*(each.lines for each in episodes)) for check, episodes in recorded}
    runners = Counter(line for lines in reached.values() for line in lines)
    rarity: dict[tuple[str, str], float] = defaultdict(float)
    for check_id, lines in reached.items():
        for line in sorted(lines):
            rarity[check_id, line[0]] += 1 / runners[line]
    return rarity


def _is_fixed(check: Check) -> bool:
    """A case, or a property that lists its own inputs."""
    return isinstance(check, Case) or (isinstance(check, Property) and not check.strategies)


def _places(mutant: Mutant) -> list[object]:
    return [(mutant.path, mutant.lines.start), mutant.function, mutant.path]


def _fails(check: Check, target: DirectTarget) -> bool:
    try:
        return bool(check.run(target, Effort()).failures)
    except Exception:  # Such as a target that breaks the protocol, which ends a real run too.
        return True


def _require_pass(check: Check, target: DirectTarget) -> None:
    for failure in check.run(target, Effort()).failures.values():
        raise GateError(f"the unmutated reference fails {check.id}: {failure.mismatch}", "mend that first")
