"""The mutation run itself is too slow for CI, but what it would mutate is checked here."""

from pathlib import PurePosixPath

from benchmarks.mutation.mutants import mutants_of
from benchmarks.mutation.scope import LEFT_OUT, REFERENCE


def changes(source, path="rule.py"):
    return [mutant.diff().splitlines()[-1] for mutant in mutants_of(path, source)]


def test_a_boundary_and_its_constant_are_mutated():
    assert changes("LIMIT = 8\ndef is_dead(count):\n    return count >= LIMIT\n") == [
        "+ LIMIT = 9",
        "+ return count > LIMIT",
    ]


def test_an_error_code_is_mutated_and_its_wording_is_not():
    assert changes('def refuse():\n    raise Refusal("CONFLICT", "read it again")\n') == [
        '+ raise Refusal("XXCONFLICTXX", "read it again")'
    ]


def test_what_is_left_out_still_exists():
    paths = [PurePosixPath(path.relative_to(REFERENCE).as_posix()) for path in REFERENCE.rglob("*.py")]

    for name in (name for names in LEFT_OUT.values() for name in names):
        assert any(path.match(name) for path in paths), name


def test_a_function_that_deletes_files_is_spared():
    source = "def sweep(store):\n    store.delete(key)\ndef is_old(age):\n    return age > days\n"

    assert changes(source, "ledger/artifacts/gc.py") == ["+ return age >= days"]
