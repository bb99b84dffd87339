"""What lets a correct target differ from the reference, on a contract that knows nothing else."""

import sys

import pytest

CLAUSES = "\n".join(
    f"- {{id: notes.{name}, level: {level}, statement: S., reason: R., remedy: M.}}"
    for level, names in {"must": ["kept", "found", "gone"], "should": ["codes", "ours"]}.items()
    for name in names
)
CONVENTIONS = """
version: 1
error_codes: {clause: notes.codes, specified: {notes.delete: [CONFLICT]}}
ids:
  created_by: {notes.create: {proposed: note.id, returned: id}}
  keys: [id, "*Id"]
"""
NOTES = """
import itertools

notes, serial = {}, itertools.count(1)

def refuse(code, message="no"):
    error = Exception(message)
    error.code = code
    raise error

def create(args):
    note = dict(args["note"])
    CREATE
    notes[note["id"]] = note
    return note

operations = {
    "reset": lambda args: notes.clear(),
    "notes.create": create,
    "notes.get": lambda args: notes.get(args["id"]) or refuse("MISSING"),
    "notes.delete": lambda args: notes.pop(args["id"], None) or refuse("MISSING"),
    "notes.list": lambda args: list(notes.values()),
}
"""
CREATE = "{call: notes.create, with: {note: {id: a, text: a}}}"
GET = "call: notes.get, with: {id: a}"
HEADER = """
from hypothesis import strategies as st
from hypothesis.stateful import invariant, rule
from driftgate.verify import *
"""


def case(name, clause, *steps, more=""):
    return f"- {{id: {name}, clause: notes.{clause}, description: d, {more} steps: [{', '.join(steps)}]}}\n"


@pytest.fixture
def run(gate, write, python_target):
    def verify(cases="[]", *flags, create="pass", more="", properties="", conventions="", tags=""):
        folder = "gate/contracts/notes"
        write(f"{folder}/contract.yaml", "version: 1\nsummary: Notes.\n")
        write(f"{folder}/clauses/notes.yaml", CLAUSES)
        write(f"{folder}/verify.yaml", CONVENTIONS + conventions)
        write(f"{folder}/cases/notes.yaml", cases)
        write(f"{folder}/properties/laws.py", HEADER + properties)
        write(f"{folder}/tags.py", tags)
        target = python_target(NOTES.replace("CREATE", create) + more)
        return gate("verify", "notes", "--target", target, *(flags or ["--format", "json"]))

    return verify


def blamed(run):
    return [(finding["clause"], finding["severity"]) for finding in run.findings]


def test_another_error_code_is_a_warning_and_the_case_goes_on(run):
    done = run(case("one", "gone", f"{{{GET}, error: NOT_FOUND}}", "{call: notes.list, expect: [1]}"))

    assert blamed(done) == [("notes.codes", "warning"), ("notes.gone", "error")]


def test_an_exception_without_a_code_is_a_refusal_with_a_warning(run):
    done = run(case("one", "kept", CREATE[:-1] + ", error: !any }"), create="1 / 0")

    assert blamed(done) == [("notes.codes", "warning")]


@pytest.mark.parametrize(("create", "errors"), [("pass", 0), ("refuse('NO')", 0), ("note['id'] = None", 1)])
def test_an_attempt_may_be_refused_but_its_result_must_fit(run, create, errors):
    done = run(case("one", "kept", CREATE[:-1] + ", attempt: true, expect: !has {id: a}}"), create=create)

    assert blamed(done) == [("notes.kept", "error")] * errors


@pytest.mark.parametrize(
    ("create", "clauses"),
    [
        ("refuse('BAD')", []),
        ("refuse('NO')", ["notes.codes"]),
        ("return note", ["notes.ours"]),
        ("pass", ["notes.kept", "notes.ours"]),
    ],
)
def test_a_request_that_should_be_refused_may_be_ignored(run, create, clauses):
    steps = CREATE[:-1] + ", should_error: BAD}", "{call: notes.list, expect: []}"

    done = run(case("one", "kept", *steps), create=create, conventions="should_error: notes.ours")

    assert sorted(clause for clause, _ in blamed(done)) == clauses


def test_a_specified_code_and_a_refusal_itself_are_still_demanded(run):
    cases = case("code", "gone", "{call: notes.delete, with: {id: a}, error: CONFLICT}")
    cases += case("refusal", "kept", CREATE, f"{{{GET}, error: NOT_FOUND}}")

    assert blamed(run(cases)) == [("notes.gone", "error"), ("notes.kept", "error")]


@pytest.mark.parametrize("own_id", ["next(serial)", "f'note-number-{next(serial)}'"])
def test_a_target_may_choose_its_own_ids(run, own_id):
    child = """{call: notes.create, with: {note: {id: b, parentId: a, body: '[{"noteId":"a"}]'}}}"""
    notes = """[{id: a, text: a}, {id: b, parentId: a, body: '[{"noteId":"a"}]'}]"""
    cases = case("one", "kept", CREATE, child, f"{{call: notes.list, expect: {notes}}}")
    cases += case("taken", "gone", CREATE, "{call: notes.create, with: {note: {id: a}}, error: TAKEN}")
    insists = "assert note.get('text', 'a') == 'a' and note.get('parentId') in (None, *notes)"

    done = run(cases, create=f"{insists}; assert '\"a\"' not in note.get('body', ''); note['id'] = {own_id}")

    assert (done.findings, done.json["summary"]["passed"]) == ([], 1)
    assert done.json["summary"]["not_covered"] == ["notes.codes", "notes.gone"]
    assert {"what": "notes/taken", "why": "the target chooses its own ids"} in done.json["summary"]["skipped"]


def test_one_refusal_is_one_finding_and_blocks_the_rest(run):
    cases = case("first", "found", CREATE, f"{{{GET}, expect: !any }}")
    cases += case("own", "kept", "{call: notes.create, with: {note: {id: b}}, expect: !any }")
    cases += case("refusal", "gone", "{call: notes.create, with: {note: {id: c}}, error: TAKEN}")
    cases += case("apart", "ours", "{call: notes.list, expect: []}")
    law = """
@holds("notes.gone", uses=["notes.create"])
def law(target):
    target.given("notes.create", note={"id": "d"})
"""

    done = run(cases, create="refuse('BAD', f'note {note[\"id\"]} needs a time')", properties=law)

    summary = done.json["summary"]
    assert (done.status, [finding["case"] for finding in done.findings]) == (1, ["notes/own"])
    assert (summary["blocked"], summary["failed"], summary["passed"]) == (3, 1, 1)
    assert summary["blocked_clauses"] == ["notes.codes", "notes.found", "notes.gone"]
    assert summary["passed_clauses"] == ["notes.ours"]


def test_a_clause_turned_down_to_a_warning_does_not_excuse_the_checks_that_it_blocks(run, write):
    write("driftgate.toml", 'content = ["gate"]\n[clauses]\n"notes.kept" = "warning"')
    cases = case("own", "kept", CREATE[:-1] + ", expect: !any }")
    cases += case("other", "found", CREATE, f"{{{GET}, expect: !any }}")

    assert blamed(run(cases, create="refuse('BAD')")) == [("notes.found", "error")]


def test_a_known_failure_does_not_stand_in_for_newly_blocked_checks(run):
    cases = case("known", "kept", CREATE[:-1] + ", expect: 1}")
    cases += "".join(case(name, "found", CREATE, f"{{{GET}, expect: !any }}") for name in ("new", "newer"))
    assert run(cases, "--update-baseline").status == 0
    del sys.modules["calculator"]

    assert [finding["case"] for finding in run(cases, create="refuse('BAD')").findings] == ["notes/new"]
    assert run(cases, "--update-baseline", create="refuse('BAD')").status == 0
    assert run(cases, "--case", "newer", create="refuse('BAD')").status == 0


def test_refusals_for_different_reasons_are_different_findings(run):
    cases = case("one", "found", CREATE, f"{{{GET}, expect: !any }}")
    cases += case("two", "kept", "{call: notes.create, with: {note: {id: b}}}", f"{{{GET}, expect: !any }}")

    done = run(cases, create="refuse('BAD', 'the text is too short' if 'text' in note else 'a disk is full')")

    assert (len(done.findings), done.json["summary"]["blocked"]) == (2, 0)


def test_a_blocked_check_fails_a_run_for_one_of_its_other_clauses(run):
    cases = case("one", "found", CREATE, f"{{{GET}, should: {{notes.ours: !any }}}}")

    done = run(cases, "--clause", "notes.ours", "--format", "json", create="refuse('BAD')")

    assert blamed(done) == [("notes.ours", "warning")]


def test_a_clause_whose_only_check_stopped_before_it_has_not_passed(run):
    cases = case("one", "found", CREATE[:-1] + ", expect: 1}", f"{{{GET}, should: {{notes.ours: !any }}}}")

    done = run(cases, "--clause", "notes.ours")

    assert (done.status, "the failure of notes/one blocks it" in done.err) == (2, True)


@pytest.mark.parametrize(("second", "blocked"), [("{id: a}", []), ("{id: c}", ["notes.ours"])])
def test_a_wrong_result_blocks_the_clause_of_extra_keys_only_if_no_case_ends(run, second, blocked):
    cases = case("one", "kept", CREATE, f"{{{GET}, expect: {{id: b}}}}")
    cases += case("two", "found", CREATE, f"{{{GET}, expect: {second}}}")

    done = run(cases, create="del note['text']", conventions="extra_keys: notes.ours")

    assert done.json["summary"]["blocked_clauses"] == blocked


@pytest.mark.parametrize(("first", "blocked"), [("notes.kept", []), ("notes.ours", ["notes.found"])])
def test_only_a_warning_blocks_a_further_clause_that_another_check_passes(run, first, blocked):
    law = f"""
@holds("{first}", "notes.found", uses=["notes.list"])
def law(target):
    expect(target.call("notes.list"), [1])
"""
    done = run(case("other", "found", "{call: notes.list, expect: []}"), properties=law)

    assert done.json["summary"]["blocked_clauses"] == blocked


def test_unsupported_is_not_covered_even_where_any_refusal_would_do(run):
    cases = case("one", "kept", "{call: notes.create, with: {note: {}}, error: !any }")
    cases += case("two", "gone", CREATE[:-1] + ", optional: true}", "{call: notes.list, expect: []}")

    summary = run(cases, create="refuse('UNSUPPORTED')").json["summary"]

    assert (summary["errors"], summary["passed_clauses"], summary["skipped_checks"]) == (0, ["notes.gone"], 1)
    why = "the target answers UNSUPPORTED to notes.create"
    assert summary["skipped"] == [{"what": "notes.codes", "why": why}, {"what": "notes.kept", "why": why}]


def test_a_target_that_supports_nothing_has_not_passed(run):
    done = run(case("one", "kept", CREATE, f"{{{GET}, expect: !any }}"), create="refuse('UNSUPPORTED')")

    assert (done.status, "nothing was checked" in done.err) == (2, True)


def test_a_property_still_tries_the_inputs_that_are_supported(run):
    law = """
@holds("notes.kept", uses=["notes.create"], n=st.integers(0, 9))
def law(target, n):
    expect(target.call("notes.create", note={"id": "a", "n": n})["n"], min(n, 5))
"""
    [finding] = run(create="note['n'] > 2 or refuse('UNSUPPORTED')", properties=law).findings

    assert finding["value"]["got"] == "6"


def test_a_property_that_an_optional_operation_ends_has_not_passed(run):
    law = """
@holds("notes.kept", uses=["notes.create"], may_use=["notes.list"])
def law(target):
    target.call("notes.list")
    expect(target.call("notes.create", note={"id": "a"}), "never reached")
"""
    cases = case("other", "found", CREATE[:-1] + ", expect: !any }")

    done = run(cases, more="operations['notes.list'] = lambda _: refuse('UNSUPPORTED')", properties=law)

    summary = done.json["summary"]
    assert (summary["passed_clauses"], summary["not_covered"]) == (["notes.found"], ["notes.kept"])


def test_a_case_may_ask_for_unsupported_by_name(run):
    done = run(case("one", "kept", CREATE[:-1] + ", error: UNSUPPORTED}"), create="refuse('UNSUPPORTED')")

    assert (done.status, done.json["summary"]["passed"]) == (0, 1)


def test_a_strategy_may_be_named_like_an_option_of_holds(run):
    law = """
@holds("notes.kept", uses=["notes.create"], may_use=st.just(1), only_with=st.just(2))
def law(target, may_use, only_with):
    expect(target.call("notes.create", note={"id": may_use + only_with})["id"], 0)
"""
    [finding] = run(properties=law).findings

    assert finding["value"]["got"] == "3"


def test_our_own_choices_are_warnings_under_their_own_clauses(run):
    cases = case(
        "aside", "kept", CREATE, f"{{{GET}, expect: !has {{id: a}}, should: {{notes.ours: !has {{n: 1}}}}}}"
    )
    cases += case("step", "found", CREATE, f"{{{GET}, error: !any , clause: notes.ours}}")

    done = run(cases)

    assert (done.status, blamed(done)) == (0, [("notes.ours", "warning")] * 2)
    assert done.json["summary"]["passed_clauses"] == ["notes.codes", "notes.found", "notes.kept"]
    assert run(cases, "--strict").status == 1


@pytest.mark.parametrize(
    ("setting", "expected", "findings"),
    [
        ("false", "{id: a}", [("notes.kept", "error")]),
        ("true", "{id: a}", []),
        ("true", "{id: b}", [("notes.kept", "error")]),
        ("true", "!exactly {id: a}", [("notes.kept", "error")]),
        ("notes.ours", "!one-of [{id: a}]", [("notes.ours", "warning")]),
    ],
)
def test_extra_keys(run, setting, expected, findings):
    cases = case("one", "kept", CREATE, f"{{{GET}, expect: {expected}}}")

    assert blamed(run(cases, conventions=f"extra_keys: {setting}")) == findings


@pytest.mark.parametrize(("capabilities", "errors"), [([], 0), (["notes.tables"], 1)])
def test_a_check_for_a_capability_runs_only_where_the_target_has_it(run, capabilities, errors):
    cases = case("plain", "kept", "{call: notes.list, expect: []}")
    cases += case("more", "kept", "{call: notes.list, expect: [1]}", more="only_with: [notes.tables],")

    summary = run(cases, more=f"operations['hello'] = lambda _: {{'capabilities': {capabilities}}}").json[
        "summary"
    ]

    assert (summary["errors"], summary["skipped_checks"], summary["not_covered"]) == (errors, 1 - errors, [])


def test_a_contract_adds_tags_of_its_own(run):
    tags = HEADER + "__all__ = ['any_case']\nany_case = lambda text: matching(f'(?i){text}')"
    cases = case("same", "kept", CREATE, f"{{{GET}, expect: !has {{text: !any-case A}}}}")
    cases += case("other", "found", CREATE, f"{{{GET}, expect: !has {{text: !any-case B}}}}")

    assert blamed(run(cases, tags=tags)) == [("notes.found", "error")]


MACHINE = """
class Notes(Machine):
    clauses, uses = ["notes.kept"], ["notes.create"]
    made = 0

    @rule()
    def create(self):
        self.made += 1
        self.target.call("notes.create", note={"id": f"n{self.made}"})

    @rule()
    @blames("notes.gone", uses=["notes.purge"])
    def purge(self):
        self.target.call("notes.purge")
        self.made = 0

    @invariant()
    @blames("notes.found", "notes.ours", uses=["notes.list"])
    def all_are_listed(self):
        with self.target.should("notes.ours"):
            expect(self.made, 0)
        assert len(self.target.call("notes.list")) == self.made
"""


def test_a_machine_runs_without_the_rules_whose_operations_are_missing(run):
    summary = run(properties=MACHINE).json["summary"]

    assert (summary["passed_clauses"], summary["not_covered"]) == (
        ["notes.found", "notes.kept"],
        ["notes.gone"],
    )
    assert summary["next_operations"] == [{"operations": ["notes.purge"], "clauses": 1}]


@pytest.mark.parametrize(("purge", "clause"), [("refuse('NO')", "notes.gone"), ("None", "notes.found")])
def test_a_machine_blames_the_clause_whose_rule_broke_and_no_warning_hides_it(run, purge, clause):
    done = run(properties=MACHINE, more=f"operations['notes.purge'] = lambda _: {purge}")

    assert sorted(blamed(done)) == [(clause, "error"), ("notes.ours", "warning")]
