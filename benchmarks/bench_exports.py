"""Audits and migrations of exports, against bare loops over the same JSON Lines file."""

import shutil

import pytest
from data_corpus import write_export
from timing import DRIFTGATE, PYTHON, run

LINES = "import json, sys\nlines = open(sys.argv[1], encoding='utf-8')\n"
LOAD = LINES + "for line in lines: json.loads(line)"
LOAD_AND_DUMP = LINES + (
    "with open(sys.argv[2], 'w', encoding='utf-8') as out:\n"
    "    for line in lines: out.write(json.dumps(json.loads(line)) + '\\n')"
)
APPLY = ("--tz", "Asia/Shanghai", "--apply")


@pytest.fixture(scope="module")
def export(tmp_path_factory, scaled):
    """Gives a copy of the export of that many events, with the suffix .jsonl or .json."""
    folder = tmp_path_factory.mktemp("exports")
    write_export(folder / "warm-up.jsonl", 1000)
    run(*DRIFTGATE, "migrate", folder / "warm-up.jsonl", *APPLY)

    def copy(suffix=".jsonl", records=500_000):
        if not (path := folder / f"{records}{suffix}").exists():
            write_export(path, scaled(records))
        shutil.rmtree(folder / "copy", ignore_errors=True)
        (folder / "copy").mkdir()
        return shutil.copy(path, folder / "copy")

    yield copy
    shutil.rmtree(folder)


class TestAudit:
    """audit, an export of 500,000 events"""

    def test_json_loads_loop(self, timed, export):
        timed(*PYTHON, "-c", LOAD, export())

    def test_json_lines(self, timed, export):
        timed(*DRIFTGATE, "audit", export(), statuses=(1,), goal="at most 2")

    def test_one_list(self, timed, export):
        timed(*DRIFTGATE, "audit", export(".json"), statuses=(1,), goal="at most 2")


class TestMigrate:
    """migrate --apply, an export of 500,000 events"""

    def test_load_and_dump_loop(self, timed, export):
        path = export()
        timed(*PYTHON, "-c", LOAD_AND_DUMP, path, f"{path}.dumped")

    def test_json_lines(self, timed, export):
        timed(*DRIFTGATE, "migrate", export(), *APPLY, goal="at most 4")

    def test_one_list(self, timed, export):
        timed(*DRIFTGATE, "migrate", export(".json"), *APPLY, goal="at most 4")


@pytest.mark.parametrize("verb", ["audit", "migrate"], scope="class")
class TestGrowth:
    """Ten times the events:"""

    def time(self, timed, verb, path):
        timed(*DRIFTGATE, verb, path, *(APPLY if verb == "migrate" else ()), statuses=(0, 1))

    def test_a_hundred_thousand(self, timed, export, verb):
        self.time(timed, verb, export(records=100_000))

    def test_a_million(self, timed, export, verb):
        self.time(timed, verb, export(records=1_000_000))
