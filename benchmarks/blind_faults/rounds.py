"""The faults, dealt into rounds by a seeded shuffle within each contract."""

import random
from importlib import import_module

from benchmarks.blind_faults.planting import FAULTS

ROUNDS = (1, 2, 3)
for module in (
    "events",
    "views_and_activities",
    "signals_and_sync",
    "documents",
    "reminders",
    "memory",
    "ledger",
):
    import_module(f"benchmarks.blind_faults.{module}")


def faults_in(round_number):
    dealt = []
    for contract in ("events", "documents", "reminders", "memory", "ledger"):
        faults = sorted((each for each in FAULTS if each.contract == contract), key=lambda each: each.name)
        random.Random(0).shuffle(faults)
        dealt += faults[round_number - 1 :: len(ROUNDS)]
    return dealt
