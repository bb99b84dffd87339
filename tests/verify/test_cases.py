import pytest

ECHO = 'operations = {"echo": lambda args: args["value"]}'
HEAD = "- id: one\n  clause: sums.adds\n  description: d\n"


@pytest.fixture
def run_case(gate, write, python_target):
    def run(body):
        write("gate/contracts/sums/cases/add.yaml", HEAD + body)
        return gate("verify", "sums", "--target", python_target(ECHO))

    return run


@pytest.mark.parametrize(
    ("expected", "accepted", "refused"),
    [
        ("1", "1.0", "true"),
        ("{a: 1}", "{a: 1}", "{a: 1, b: null}"),
        ("[1, 2]", "[1, 2]", "[1, 2, 3]"),
        ("no", '"no"', "false"),
        ("1:40", '"1:40"', "100"),
        ("2026-01-10 14:00:00", '"2026-01-10 14:00:00"', '"2026-01-10T14:00:00"'),
        ("!has {a: !absent }", "{b: 1}", "{a: null}"),
        ("!has {a: !any }", "{a: null}", "{}"),
        ("!like [{a: {b: 1}}]", "[{a: {b: 1, c: 2}, d: 3}]", "[{a: {b: 1}}, {}]"),
        ("!json-text [{a: 1}]", """'[ {"id": 7, "a": 1.0} ]'""", "[{a: 1}]"),
        ("""!json-text '{"a": [1]}'""", """'{"a":[1]}'""", """'{"a":[2]}'"""),
        ("!one-of [1, 2]", "2", "3"),
        ("!none-of [1]", "2", "1"),
        ("!unordered [!any , 1]", "[1, 2]", "[2, 2]"),
        ("!includes [1, 1]", "[1, 2, 1]", "[1, 2]"),
        ("!includes [b]", "abc", "ac"),
        ("!each [!has {a: 1}]", "[{a: 1}]", "[{a: 1}, {a: 2}]"),
        ("!matching a+", "aa", '"aa\\n"'),
        ("!near 1", "1.0000001", "true"),
        ("!instant 2026-01-10T00:00:00Z", "2026-01-10T08:00:00+08:00", "2026-01-10T00:00:00"),
        ("!join [x, !repeat [y, 2]]", "xyy", "xy"),
    ],
)
def test_an_expectation_accepts_what_it_says_and_no_more(run_case, expected, accepted, refused):
    def status(value):
        return run_case(f"  call: echo\n  with:\n    value: {value}\n  expect: {expected}\n").status

    assert (status(accepted), status(refused)) == (0, 1)


def test_a_step_uses_an_earlier_result(run_case):
    steps = "  steps:\n  - {call: echo, with: {value: {ids: [7]}}, save: made}\n"

    assert run_case(steps + "  - {call: echo, with: {value: !ref made.ids.0}, expect: 7}").status == 0
    assert (
        "has no made.ids.1"
        in run_case(steps + "  - {call: echo, with: {value: !ref made.ids.1}, expect: 7}").out
    )


def test_an_expected_error_needs_that_code(run_case):
    assert run_case("  call: echo\n  error: UNCAUGHT\n").status == 0
    assert run_case("  call: echo\n  error: CONFLICT\n").status == 1
    assert run_case("  call: echo\n  with: {value: 1}\n  error: !any\n").status == 1


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("  call: echo\n", "add.yaml:1: the case one expects nothing"),
        ("  call: echo\n  expects: 1\n", "unknown key `expects`"),
        ("  call: echo\n  expect: 1\n  expect: 2\n", "add.yaml:6: expect is given twice"),
        ("  call: echo\n  expect: !hass {}\n", "add.yaml:5: there is no tag !hass"),
        ("  call: echo\n  with: {value: !ref gone}\n  expect: 1\n", "no earlier step saves gone"),
        ("  call: echo\n  expect: [1\n", "add.yaml:6"),
        (f"  call: echo\n  expect: 1\n{HEAD}  call: echo\n  expect: 1\n", "the id one is used twice"),
    ],
)
def test_a_malformed_case_is_status_2(run_case, body, complaint):
    run = run_case(body)

    assert run.status == 2
    assert complaint in run.err


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("import no_such_module", "more.py:2: ModuleNotFoundError"),
        ('@holds("sums.add", uses=["echo"])\ndef p(target): pass', "did you mean sums.adds?"),
        (
            '@holds("sums.adds", uses=["echo"])\ndef p(target): target.call("other")',
            "add that operation to `uses`",
        ),
    ],
)
def test_a_malformed_property_is_status_2(gate, write, python_target, source, complaint):
    write("gate/contracts/sums/properties/more.py", f"from driftgate.verify import holds\n{source}\n")

    run = gate("verify", "sums", "--target", python_target(ECHO))

    assert run.status == 2
    assert complaint in run.err
