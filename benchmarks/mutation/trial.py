"""Tries one contract's checks on mutants, with as little work as will give the same verdict."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from importlib import import_module
from itertools import zip_longest

from benchmarks.mutation.mutants import Mutant
from benchmarks.mutation.reference import Line, Reference
from benchmarks.mutation.target import DirectTarget, Episode, Looping, RecordingTarget
from driftgate.errors import GateError
from driftgate.verify.cases import Case
from driftgate.verify.checks import Check, Effort

# A reply may change in a way that the contract allows, and then every property would run in vain.
PROPERTIES_RUN = 3


class Trial:
    def __init__(self, reference: Reference, contract: str, checks: list[Check], requests: int) -> None:
        """Runs the checks on the unmutated reference, and records what each of them reaches."""
        self._reference, self._contract, self._requests = reference, contract, requests
        self._episodes: list[tuple[Check, list[Episode]]] = []
        self._kills: Counter[tuple[str, object]] = Counter()
        with closing(RecordingTarget(set(reference.sources))) as target:
            target.open()
            for check in checks:
                start = len(target.episodes)
                _require_pass(check, target)
                self._episodes.append((check, target.episodes[start:]))
        self._imported_lines = target.imported_lines
        self._unconfirmed: dict[str, Check] = {}

    def killer(self, mutant: Mutant) -> str | None:
        """The first check that fails with this mutant in place."""
        lines = {(mutant.path, line) for line in mutant.lines}
        at_import = not mutant.function or not lines.isdisjoint(self._imported_lines)
        reaching = self._reaching(self._reference.lines_affected(mutant) if at_import else lines)
        if not reaching and not at_import:
            return None
        # Neighbouring mutants tend to fall to the same check.
        reaching.sort(key=lambda pair: [-self._kills[pair[0].id, at] for at in _places(mutant)])
        with self._reference.planted(mutant, at_import=at_import), closing(DirectTarget()) as target:
            try:
                import_module(f"reference_impl.{self._contract}.operations")
            except Exception:
                return "the import"
            target.open()
            try:
                check = next(
                    (each for each in self._suspects(reaching, target) if _fails(each, target)), None
                )
            except Looping:
                return "the time limit"
        if check:
            self._kills.update((check.id, at) for at in _places(mutant))
            if isinstance(check, Case):
                self._unconfirmed[check.id] = check
        return check.id if check else None

    def confirm(self) -> None:
        """Mutants share a process, so show that the cases that killed them still pass without them."""
        with closing(DirectTarget()) as target:
            target.open()
            while self._unconfirmed:
                _require_pass(self._unconfirmed.popitem()[1], target)

    def _reaching(self, lines: set[Line]) -> list[tuple[Check, list[Episode]]]:
        return [
            (check, found)
            for check, episodes in self._episodes
            if (found := [each for each in episodes if not lines.isdisjoint(each.lines)])
        ]

    def _suspects(self, reaching: list[tuple[Check, list[Episode]]], target: DirectTarget) -> Iterator[Check]:
        """Every case, and then the properties for which a recorded example now gets another reply."""
        yield from (check for check, _ in reaching if isinstance(check, Case))
        # The last examples first, since Hypothesis begins with the plainest.
        examples = [
            [(check, each) for each in reversed(episodes)]
            for check, episodes in reaching
            if not isinstance(check, Case)
        ]
        left, run = self._requests, set[str]()
        for check, episode in (pair for turn in zip_longest(*examples) for pair in turn if pair):
            if left <= 0 or len(run) == PROPERTIES_RUN:
                return
            if check.id not in run:
                left -= len(episode.exchanges)
                if not target.repeats(episode):
                    run.add(check.id)
                    yield check


def _places(mutant: Mutant) -> list[object]:
    return [(mutant.path, mutant.lines.start), mutant.function, mutant.path]


def _fails(check: Check, target: DirectTarget) -> bool:
    try:
        return check.run(target, Effort()) is not None
    except GateError:
        return True


def _require_pass(check: Check, target: DirectTarget) -> None:
    if failure := check.run(target, Effort()):
        raise GateError(f"the unmutated reference fails {check.id}: {failure.mismatch}", "mend that first")
