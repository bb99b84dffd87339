"""Audits and migrations of exports, as whole processes, against bare loops over the same JSON Lines file.

python benchmarks/data.py [--records 500000] [--growth]
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from data_corpus import write_export

SCHEMA = Path(__file__).parents[1] / "contracts/events/schemas/clean-event.json"
LINES = "import json, sys\nlines = open(sys.argv[1], encoding='utf-8')\n"
LOAD = LINES + "for line in lines: json.loads(line)"
LOAD_AND_DUMP = LINES + (
    "with open(sys.argv[2], 'w', encoding='utf-8') as out:\n"
    "    for line in lines: out.write(json.dumps(json.loads(line)) + '\\n')"
)
# It is too slow for the whole file.
VALIDATED = 20_000
VALIDATE = LINES + (
    "import itertools, jsonschema\n"
    "validator = jsonschema.Draft202012Validator(json.load(open(sys.argv[2], encoding='utf-8')))\n"
    f"for line in itertools.islice(lines, {VALIDATED}): list(validator.iter_errors(json.loads(line)))"
)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    mebibytes: float


def measure(*arguments: object, status: int = 0) -> Cost:
    """Memory is the sampled peak of the process and its children together."""
    started, cpu_before, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    family = [process]
    for sample in itertools.count():
        if process.poll() is not None:
            break
        with suppress(psutil.NoSuchProcess):
            family = family if sample % 10 else [process, *process.children()]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.025)
    if process.returncode != status:
        sys.exit(f"{arguments} ended with status {process.returncode}")
    return Cost(time.perf_counter() - started, sum(os.times()[2:4]) - cpu_before, peak / 2**20)


def show(name: str, cost: Cost, records: int, baseline: Cost | None = None) -> None:
    line = f"{name:28}{cost.seconds:7.1f} s{records / cost.seconds:10,.0f}/s{cost.mebibytes:6.0f} MiB"
    if baseline:
        line += f"{cost.seconds / baseline.seconds:7.2f}x"
        line += (
            f" ({cost.cpu_seconds / baseline.cpu_seconds:.2f}x in CPU time)" if baseline.cpu_seconds else ""
        )
    print(line, flush=True)


def audit(path: Path) -> Cost:
    return measure("-m", "driftgate", "audit", path, status=1)


def migrate(path: Path) -> Cost:
    return measure("-m", "driftgate", "migrate", path, "--tz", "Asia/Shanghai", "--apply")


def against_bare_loops(folder: Path, records: int) -> None:
    lines, listed = folder / "lines.jsonl", folder / "list.json"
    write_export(lines, records)
    write_export(listed, records)
    print(f"{records:,} events, {lines.stat().st_size / 2**20:.0f} MiB")
    show("json.loads loop", load := measure("-c", LOAD, lines), records)
    show("audit, JSON Lines", audited := audit(lines), records, load)
    show("audit, one list", audit(listed), records, load)
    validated = min(VALIDATED, records)
    show("python-jsonschema", other := measure("-c", VALIDATE, lines, SCHEMA), validated)
    print(f"audit is {records / audited.seconds / (validated / other.seconds):.0f}x as fast as that")
    show("load-and-dump loop", dump := measure("-c", LOAD_AND_DUMP, lines, folder / "dumped"), records)
    show("migrate --apply, JSON Lines", migrate(lines), records, dump)
    show("migrate --apply, one list", migrate(listed), records, dump)


def growth(folder: Path) -> None:
    smallest: dict[str, Cost] = {}
    for records in (100_000, 1_000_000):
        write_export(path := folder / f"{records}.jsonl", records)
        for verb in (audit, migrate):
            cost = verb(path)
            show(f"{verb.__name__}, {records:,}", cost, records, smallest.setdefault(verb.__name__, cost))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=500_000)
    parser.add_argument("--growth", action="store_true", help="also compare 100,000 records with 1,000,000")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        against_bare_loops(Path(scratch), options.records)
        if options.growth:
            growth(Path(scratch))
