"""Audits and migrations of exports, as whole processes, against bare loops over the same JSON Lines file.

python benchmarks/data.py [--records 500000] [--growth]
"""

import argparse
import tempfile
from pathlib import Path

from data_corpus import write_export
from timing import DRIFTGATE, PYTHON, Cost, measure, show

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


def audit(path: Path) -> Cost:
    return measure(*DRIFTGATE, "audit", path, statuses=(1,))


def migrate(path: Path) -> Cost:
    return measure(*DRIFTGATE, "migrate", path, "--tz", "Asia/Shanghai", "--apply")


def against_bare_loops(folder: Path, records: int) -> None:
    lines, listed = folder / "lines.jsonl", folder / "list.json"
    write_export(lines, records)
    write_export(listed, records)
    write_export(small := folder / "small.jsonl", 50_000)
    for warm_up in (audit, migrate):
        warm_up(small)
    print(f"{records:,} events, {lines.stat().st_size / 2**20:.0f} MiB")
    show("json.loads loop", load := measure(*PYTHON, "-c", LOAD, lines), records=records)
    show("audit, JSON Lines", audited := audit(lines), load, records)
    show("audit, one list", audit(listed), load, records)
    validated = min(VALIDATED, records)
    show("python-jsonschema", other := measure(*PYTHON, "-c", VALIDATE, lines, SCHEMA), records=validated)
    print(f"audit is {records / audited.seconds / (validated / other.seconds):.0f}x as fast as that")
    show(
        "load-and-dump loop",
        dump := measure(*PYTHON, "-c", LOAD_AND_DUMP, lines, folder / "dumped"),
        records=records,
    )
    show("migrate --apply, JSON Lines", migrate(lines), dump, records)
    show("migrate --apply, one list", migrate(listed), dump, records)


def growth(folder: Path) -> None:
    smallest: dict[str, Cost] = {}
    for records in (100_000, 1_000_000):
        write_export(path := folder / f"{records}.jsonl", records)
        for verb in (audit, migrate):
            cost = verb(path)
            show(f"{verb.__name__}, {records:,}", cost, smallest.setdefault(verb.__name__, cost), records)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=500_000)
    parser.add_argument("--growth", action="store_true", help="also compare 100,000 records with 1,000,000")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        against_bare_loops(Path(scratch), options.records)
        if options.growth:
            growth(Path(scratch))
