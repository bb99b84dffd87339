"""Runs the suites on the faults of the given rounds, and says which check catches each."""

import argparse
import sys
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

from benchmarks.blind_faults.planting import Faulty, witnessed
from benchmarks.blind_faults.rounds import ROUNDS, faults_in
from driftgate.catalog import Catalog
from driftgate.verify.cases import Case
from driftgate.verify.options import Options
from driftgate.verify.plan import plan
from driftgate.verify.targets import connect
from driftgate.verify.verdicts import judge


@cache
def checks_of(contract):
    """Cases first, since they are quick."""
    return sorted(plan(Catalog(), Options([contract])), key=lambda item: not isinstance(item.check, Case))


def reaches(check, fault):
    used = check.operations.union(check.optional, *(part.operations for part in check.parts))
    return any(f"{fault.contract}.{operation}" in used for operation in fault.operations)


def first_error(fault):
    """The first error of a default run. One in a check during which the fault crashed does not count."""
    target = Faulty(fault)
    sys.modules["faulty"] = SimpleNamespace(target=target)
    with connect("python:faulty:target", timeout=60) as connection:
        for item in checks_of(fault.contract):
            if reaches(item.check, fault):
                target.crashes.clear()
                for finding in judge(item, connection, Options()).findings:
                    if finding.severity == "error" and not target.crashes:
                        return finding
    return None


def is_caught(fault):
    right, wrong = witnessed(fault)
    if right == wrong:
        sys.exit(f"{fault.name} no longer differs from the reference: mend the fault or its witness")
    error = first_error(fault)
    print(fault.name, f"is caught by {error.case}: {error.message}" if error else "SURVIVES", flush=True)
    return bool(error)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.blind_faults", description=__doc__)
    parser.add_argument("--round", type=int, choices=ROUNDS, help="one round, in place of all")
    parser.add_argument("names", nargs="*", help="only the faults whose names hold one of these texts")
    options = parser.parse_args()
    survivors = 0
    for number in [options.round] if options.round else ROUNDS:
        faults = [
            each for each in faults_in(number) if any(part in each.name for part in options.names or [""])
        ]
        with patch("driftgate.verify.search.SHRINK_REQUESTS", 0):
            caught = sum(map(is_caught, faults))
        print(f"Round {number}: {caught} of {len(faults)} caught")
        survivors += len(faults) - caught
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main())
