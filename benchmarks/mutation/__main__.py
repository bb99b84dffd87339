"""Mutates the reference's rule modules, and reports the mutants that a default `verify` lets through.

python -m benchmarks.mutation [CONTRACT | FOLDER | MODULE]... [--shard I/N] [--requests 100]
"""

import argparse
import gc
import logging
import sys
import textwrap
import warnings
from itertools import groupby
from unittest import mock

from benchmarks.mutation.confinement import confined
from benchmarks.mutation.mutants import mutants_of
from benchmarks.mutation.reference import Reference
from benchmarks.mutation.scope import RULE_MODULES, rule_modules
from benchmarks.mutation.trial import Trial
from driftgate.catalog import Catalog
from driftgate.errors import GateError
from driftgate.shards import Shard
from driftgate.verify.options import Options
from driftgate.verify.plan import plan

GOAL = 0.9


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.mutation", description=__doc__.splitlines()[0])
    parser.add_argument("only", nargs="*", help="such as events, events/sync or events/rules/routing.py")
    parser.add_argument("--requests", type=int, default=100, help="of properties, replayed for each mutant")
    parser.add_argument("--shard", help="I/N: every Nth mutant, for a sample or for one of N processes")
    options = parser.parse_args()
    shard = Shard.parse(options.shard)
    for wanted in options.only:
        if not any(_chosen(contract, [wanted]) for contract in RULE_MODULES):
            parser.error(f"{wanted} holds no rule module: give a contract, or a path under reference_impl/")
    reference = Reference()
    sys.meta_path.insert(0, reference)
    logging.disable()
    warnings.simplefilter("ignore")
    with confined(), mock.patch("driftgate.verify.search.SHRINK_REQUESTS", 0):
        scores = {
            contract: _score(reference, contract, paths, shard, options.requests)
            for contract in RULE_MODULES
            if (paths := _chosen(contract, options.only))
        }
    print()
    for contract, (killed, total) in scores.items():
        print(_summary(contract, killed, total))
    return int(any(killed < GOAL * total for killed, total in scores.values()))


def _chosen(contract: str, only: list[str]) -> list[str]:
    starts = tuple(each.removeprefix("reference_impl/") for each in only)
    return [
        path for path in rule_modules(contract) if not only or contract in only or path.startswith(starts)
    ]


def _score(
    reference: Reference, contract: str, paths: list[str], shard: Shard, requests: int
) -> tuple[int, int]:
    checks = [item.check for item in plan(Catalog(), Options([contract]))]
    trial = Trial(reference, contract, checks, requests)
    print(f"{contract}: the unmutated reference passes all {len(checks)} checks", flush=True)
    chosen = shard.take([mutant for path in paths for mutant in mutants_of(path, reference.sources[path])])
    gc.freeze()
    killed = 0
    for path, group in groupby(chosen, lambda mutant: mutant.path):
        mutants = list(group)
        survivors = [mutant for mutant in mutants if not trial.killer(mutant)]
        trial.confirm(path)
        print(_summary(path, len(mutants) - len(survivors), len(mutants)), flush=True)
        for mutant in survivors:
            print(f"  reference_impl/{path}:{mutant.lines[-1]}")
            print(textwrap.indent(mutant.diff(), "    "))
        killed += len(mutants) - len(survivors)
    return killed, len(chosen)


def _summary(name: str, killed: int, total: int) -> str:
    return f"{name}: {killed:,} killed, {total - killed:,} survived, {killed / (total or 1):.1%}"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except GateError as error:
        print(f"{error.cause}\n{error.hint}", file=sys.stderr)
        sys.exit(2)
