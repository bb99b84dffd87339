"""What spans files: imported helpers and types, the cache, worker processes and a team's own rules."""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import pytest

from driftgate.lint import workers

ISO_HELPER = "export const now = () => new Date().toISOString();\n"
LOCAL_HELPER = "export const now = () => format(new Date());\n"
USE = "booking.updatedAt = now();\n"
RULE = '''
from driftgate.lint import Breach, Examples, Rule, calls

class NoEval(Rule):
    """It runs anything."""

    name = "no-eval"
    clause = "shop.no-eval"
    triggers = ("eval",)
    valid = Examples(python=["evaluate(x)"])
    invalid = Examples(python=["eval(x)"], typescript=["window.eval(x)"])

    def check(self, source):
        for call in calls(source, ["eval"]):
            yield Breach(call.token, "eval is called")
'''


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"src/time.ts": ISO_HELPER}, f"import {{ now }} from './time.js';\n{USE}"),
        (
            {"src/time/index.ts": "export * from './clock';", "src/time/clock.ts": ISO_HELPER},
            f"import {{ now }} from '@/time';\n{USE}",
        ),
        (
            {"src/all.ts": "export { now as at } from './time';", "src/time.ts": ISO_HELPER},
            f"import {{ at as now }} from './all';\n{USE}",
        ),
        ({"src/time.ts": ISO_HELPER}, "import * as time from './time';\nbooking.updatedAt = time.now();"),
        (
            {"src/time.ts": "export default function at() { return d.toJSON(); }"},
            f"import now from './time';\n{USE}",
        ),
        (
            {"src/time.js": "function now() { return d.toJSON(); }\nmodule.exports = { now };"},
            f"const {{ now }} = require('./time');\n{USE}",
        ),
        ({"src/time.ts": ISO_HELPER}, f"const {{ now }} = await import('./time');\n{USE}"),
        (
            {"src/time.ts": "class C { now() { return d.toJSON(); } }\nexport const clock = new C();"},
            "import { clock } from './time';\nbooking.updatedAt = clock.now();",
        ),
        (
            {
                "tsconfig.json": '{ "extends": "./base", // why\n }',
                "base.json": '{"compilerOptions": {"baseUrl": ".", "paths": {"@core/*": ["lib/*"],}}}',
                "lib/time.ts": ISO_HELPER,
            },
            f"import {{ now }} from '@core/time';\n{USE}",
        ),
        (
            {"src/sql.ts": "export const END = 'UPDATE events SET end_time = ? WHERE id = ?';"},
            "import { END } from './sql';\ndb.run(END, [d.toISOString(), id]);",
        ),
    ],
    ids=range(10),
)
def test_a_script_import_is_followed(lint, write, files, code):
    for name, content in {**files, "src/use.ts": code}.items():
        write(name, content)

    assert lint() == [("src/use.ts", 2, "iso-time")]


@pytest.mark.parametrize(
    ("imports", "call"),
    [
        ("from .clock import now", "now()"),
        ("from . import clock", "clock.now()"),
        ("from app.clock import now as at", "at()"),
        ("from app import now", "now()"),
        ("from .clock import *", "now()"),
        ("import app.clock as c", "c.now()"),
        ("import app.clock", "app.clock.now()"),
    ],
)
def test_a_python_import_is_followed_and_the_helper_is_named(gate, write, imports, call):
    write("src/app/__init__.py", "from .clock import now\n")
    write("src/app/clock.py", "def now():\n    return datetime.now().isoformat()\n")
    write("src/app/use.py", f"{imports}\nbooking.updated_at = {call}\n")

    [found] = gate("lint", "--format", "json").findings

    assert (found["path"], found["line"]) == ("src/app/use.py", 2)
    assert "from src/app/clock.py:2 is stored in updatedAt on line 2" in found["message"]


def test_imports_that_circle_or_lead_nowhere_are_harmless(lint, write):
    write("tsconfig.json", "{ not json")
    write(
        "a.ts",
        f"export * from './b';\nimport {{ now }} from './b';\nimport x from 'x';\n{USE}y.endTime = x();",
    )
    write("b.ts", "export * from './a';\nexport { now } from './a';\n")

    assert lint() == []


def test_state_that_is_copied_from_itself_is_followed_to_its_end(gate, write):
    setters = "".join(f"const set{n} = (to) => setSlot({{ ...slot, key{n}: to }});\n" for n in range(300))
    write(
        "a.ts",
        "const [slot, setSlot] = useState({ opens: d.toISOString() });\n"
        f"{setters}db.events.put({{ startTime: slot.opens }});",
    )

    done = gate("lint", "--format", "json")

    assert ([each["line"] for each in done.findings], done.json["summary"]["skipped"]) == ([1], [])


def test_a_search_that_gives_up_is_listed(gate, write):
    helpers = "".join(f"const at{n} = () => at{n + 1}();\n" for n in range(40))
    write("a.ts", f"db.events.put({{ startTime: at0() }});\n{helpers}const at40 = () => d.toISOString();")

    [skipped] = gate("lint", "--format", "json").json["summary"]["skipped"]

    assert (skipped["what"], "gave up" in skipped["why"]) == ("a.ts:1", True)


def test_values_that_all_come_from_one_another_use_up_the_allowance_of_their_file(gate, write, monkeypatch):
    monkeypatch.setattr("driftgate.lint.checking._ORIGINS_PER_FILE", 0)
    steps = "if late:\n    at = step(at)\nevent.start_time = at\n" * 60
    write("a.py", f"{steps}event.end_time = now.isoformat()\n")
    write("b.py", steps[: len(steps) // 6])

    done = gate("lint", "--format", "json")

    assert [(each["path"], each["line"]) for each in done.findings] == [("a.py", 181)]
    assert {each["what"].partition(":")[0] for each in done.json["summary"]["skipped"]} == {"a.py"}


def test_an_imported_type_says_what_an_object_is(lint, write):
    write("event.ts", "export default interface Event { checkType: string }")
    write(
        "types.ts",
        "import Entry from './event';\nexport type Item = Partial<Entry>;\n"
        "export interface Pitch { octave: 1 }",
    )
    write(
        "a.ts", "import { Item, Pitch } from './types';\n(p: Pitch) => p.isNote;\n(i: Item) => i.isImportant;"
    )

    assert lint() == [("a.ts", 3, "signal-on-event")]


def test_the_cache_notices_a_helper_that_appears_or_changes(lint, write):
    write("use.ts", f"import {{ now }} from './time';\n{USE}")
    assert lint("use.ts") == []
    write("time.ts", ISO_HELPER)
    assert lint("use.ts") == [("use.ts", 2, "iso-time")]
    write("time.ts", LOCAL_HELPER)
    assert lint("use.ts") == []


def test_the_cache_notices_a_helper_that_two_files_share(lint, write):
    write("time.ts", ISO_HELPER)
    for name in ("a.ts", "b.ts"):
        write(name, f"import {{ now }} from './time';\n{USE}")
    assert len(lint()) == 2
    write("time.ts", LOCAL_HELPER)
    assert lint() == []


def test_the_cache_notices_the_configuration(lint, write):
    write("a.ts", "event.syncStatus = 'synced';")
    write("driftgate.toml", "[lint.owners]\nsync = ['a.ts']")
    assert lint() == []
    write("driftgate.toml", "[lint.owners]\nsync = ['b.ts']")
    assert lint() == [("a.ts", 1, "sync-state-write")]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"isTask", b"isPlan")]
)
def test_a_corrupt_cache_is_passed_over(gate, write, tmp_path, damage):
    write("a.ts", "booking.isTask;")
    first = gate("lint")
    [stored] = (tmp_path / ".driftgate-cache").glob("lint-*")
    stored.write_bytes(damage(stored.read_bytes()))

    assert gate("lint") == first
    assert (stored.parent / ".gitignore").read_text("utf-8") == "*\n"


def test_a_cache_that_cannot_be_written_costs_nothing(lint, write):
    write("a.ts", "booking.isTask;")
    write(".driftgate-cache", "a file stands in the way")

    assert lint() == [("a.ts", 1, "legacy-flag")]


def test_no_cache_writes_nothing(lint, write, tmp_path):
    write("a.ts", "booking.isTask;")
    lint("--no-cache")

    assert [path.name for path in tmp_path.iterdir()] == ["a.ts"]


def test_a_cached_run_loads_no_parser_and_no_rule(lint, write, tmp_path):
    write("a.ts", "booking.isTask;")
    write("b.py", "booking.is_task")
    lint()

    command = [sys.executable, "-X", "importtime", "-m", "driftgate", "lint"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)

    assert done.stdout.count("retired field") == 2
    assert [name for name in ("libcst", "tree_sitter", "lint.analysis") if name in done.stderr] == []


@pytest.fixture
def team(write):
    write("driftgate.toml", "content = ['gate']\n")
    write("gate/contracts/shop/contract.yaml", "version: 1\nsummary: A shop.\n")
    clause = "- {id: shop.no-eval, level: should, statement: No eval., reason: Risk., remedy: Parse.}\n"
    write("gate/contracts/shop/clauses/all.yaml", clause)
    write("gate/lint_rules/no_eval.py", RULE)
    write("src/a.py", "eval(x)\n")


@pytest.mark.usefixtures("team")
class TestOwnRules:
    def test_it_runs_with_its_clauses_level(self, gate):
        done = gate("lint", "src", "--format", "json")

        assert [(each["rule"], each["severity"]) for each in done.findings] == [("no-eval", "warning")]
        assert gate("lint", "--test-rules").status == 0

    def test_the_cache_notices_a_changed_rule(self, lint, write, tmp_path):
        lint("src")
        write("gate/lint_rules/no_eval.py", RULE.replace("eval is called", "eval runs"))

        command = [sys.executable, "-m", "driftgate", "lint", "src"]
        assert b"eval runs" in subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout

    def test_an_example_that_it_gets_wrong_fails(self, gate, write):
        write("gate/lint_rules/no_eval.py", RULE.replace("evaluate(x)", "eval(y)"))

        done = gate("lint", "--test-rules")

        assert (done.status, "eval(y)" in done.out) == (1, True)

    def test_a_crash_names_its_line_and_fails_the_file(self, gate, write):
        write("gate/lint_rules/no_eval.py", RULE.replace("call.token", "call.tokn"))

        done = gate("lint", "src")

        assert (done.status, "no_eval.py:15: AttributeError" in done.out) == (1, True)

    @pytest.mark.parametrize(
        ("old", "new", "said"),
        [
            ('name = "no-eval"', "", "has no `name`"),
            ('"no-eval"', '"iso-time"', "is taken"),
            ("shop.", "shp.", "no known contract"),
        ],
    )
    def test_a_faulty_rule_is_refused(self, gate, write, old, new, said):
        write("gate/lint_rules/no_eval.py", RULE.replace(old, new))

        done = gate("lint", "src")

        assert (done.status, said in done.err) == (2, True)

    def test_spawned_workers_give_the_same_findings(self, lint, write, monkeypatch):
        for number in range(8):
            write(f"src/{number}.ts", "booking.isTask;\neval(x);\n")
        alone = lint("src", "--no-cache")
        spawning = multiprocessing.get_context("spawn")
        monkeypatch.setattr(multiprocessing, "get_context", lambda method=None: spawning)
        # This process takes no batch and can check no file, so every result comes from a worker.
        monkeypatch.setattr(workers, "_check_untaken", lambda *given: {})
        monkeypatch.delattr(workers.Checker, "check")
        monkeypatch.setattr(workers, "usable_cores", lambda: 2)
        monkeypatch.setattr(workers, "_BYTES_PER_PROCESS", 1)

        assert len(alone) == 17
        assert lint("src", "--no-cache") == alone

    def test_the_files_of_a_worker_that_dies_are_still_checked(self, lint, write, monkeypatch):
        for number in range(4):
            write(f"src/{number}.ts", "booking.isTask;\neval(x);\n")
        alone = lint("src", "--no-cache")
        here = os.getpid()
        monkeypatch.setattr(
            workers, "_check_untaken", lambda *given: {} if os.getpid() == here else os._exit(9)
        )
        monkeypatch.setattr(workers, "usable_cores", lambda: 2)
        monkeypatch.setattr(workers, "_BYTES_PER_PROCESS", 1)

        assert lint("src", "--no-cache") == alone


@pytest.fixture
def shop(write):
    write("driftgate.toml", "content = ['gate']\n")
    write("gate/contracts/shop/contract.yaml", "version: 1\nsummary: A shop.\n")
    return lambda fields: write(
        "gate/contracts/shop/tables.yaml", f"version: 2\ntables:\n- {{name: Invoice, fields: {{{fields}}}}}\n"
    )


def test_a_contract_that_is_only_declared_lints(gate, shop, write):
    shop("Country: {enum: [US, DE], map: {USA: US}}, Number: {immutable: true}, Total: {owner: billing}")
    write("a.ts", "db.invoices.update(id, { country: 'USA', number: 7, total: 1 });")

    found = gate("lint", "--format", "json").findings

    assert [(each["rule"], each["message"]) for each in found] == [
        ("shop.invoice-country-enum", "Country cannot be 'USA': this is an old value for US"),
        ("shop.invoice-number-immutable", "Number is set in an update, and may never change"),
    ]
    write("driftgate.toml", "content = ['gate']\n[lint.owners]\nbilling = ['gate']")
    assert gate("lint", "--format", "json").findings[2]["rule"] == "shop.invoice-total-owner"
    assert gate("lint", "--test-rules").status == 0


def test_a_constant_from_another_file_is_reported_where_it_is_used(lint, shop, write):
    shop("Country: {enum: [US]}")
    write("places.py", "\n\n\nHOME = 'USA'\nABROAD = ['DE', 'FR']\n")
    write("a.py", "from places import *\ninvoice.country = HOME\ninvoice.country in ABROAD\n")

    assert lint() == [("a.py", line, "shop.invoice-country-enum") for line in (2, 3)]


def test_a_derived_rule_is_suppressed_by_its_name_and_follows_its_declaration(lint, shop, write):
    shop("Fax: {retired: true}")
    write("a.py", "invoice.fax  # driftgate: ignore[shop.invoice-fax-retired] for the export\ninvoice.telex")
    assert lint() == []

    shop("Fax: {retired: true}, Telex: {retired: true}")
    assert lint() == [("a.py", 2, "shop.invoice-telex-retired")]


def test_a_teams_extra_field_is_registered(lint, write):
    write("a.ts", "interface Event { title: string; checkType: string; is_archived: boolean }")
    assert lint() == [("a.ts", 1, "unregistered-field")]

    write("driftgate.toml", "[extra_fields]\nevents = ['isArchived']")
    assert lint() == []


def test_a_teams_content_is_linted_only_when_it_is_named(gate, lint):
    Path("app.py").write_text("total = 1\n", "utf-8")
    gate("init")
    gate("new", "invoices")

    assert gate("check").status == 0
    assert {rule for _, _, rule in lint("gate")} == {"invoices.invoices-old-name-retired"}
