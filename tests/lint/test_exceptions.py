"""Accepting findings: inline, and in a baseline."""

import pytest

BAD_TS = "booking.endTime = d.toISOString();"
BAD_PY = "booking.end_time = d.isoformat()"


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.ts", f"{BAD_TS} // driftgate: ignore[iso-time] the importer wants UTC"),
        ("a.ts", f"// driftgate: ignore[iso-time] -- 旧接口\n// More about it.\n{BAD_TS}"),
        ("a.ts", f"/* driftgate: ignore[iso-time] the importer wants UTC */ {BAD_TS}\nnext();"),
        ("a.tsx", "<p>\n{/* driftgate: ignore[legacy-flag] old exports */}\n{booking.isTask}\n</p>;"),
        ("a.py", f"{BAD_PY}  # driftgate: ignore[iso-time] the importer wants UTC"),
        ("a.py", f"# driftgate: ignore[iso-time, legacy-flag] old exports\n{BAD_PY} if x.is_task else None"),
    ],
)
def test_a_suppression_with_a_reason_silences_its_line(gate, write, name, code):
    write(name, code)

    done = gate("lint", "--format", "json")

    assert (done.status, done.findings) == (0, [])
    assert done.json["summary"]["suppressed"] >= 1


@pytest.mark.parametrize("comment", ["ignore[iso-time]", "ignore[iso-time] --", "ignore because I say so"])
def test_a_suppression_needs_a_rule_and_a_reason(lint, write, comment):
    write("a.ts", f"{BAD_TS} // driftgate: {comment}")

    assert lint() == [("a.ts", 1, "iso-time"), ("a.ts", 1, "driftgate.explained-suppression")]


@pytest.mark.parametrize("rule", ["legacy-flag", "iso-tme"])
def test_an_unused_suppression_is_reported(lint, write, rule):
    write("a.py", f"{BAD_PY}  # driftgate: ignore[{rule}] once true")

    assert lint() == [("a.py", 1, "iso-time"), ("a.py", 1, "driftgate.used-suppression")]


def test_a_suppression_covers_one_line_and_is_not_read_in_a_string(lint, write):
    write("a.ts", f"{BAD_TS} // driftgate: ignore[iso-time] fine\n{BAD_TS}\n")
    write("b.py", f"{BAD_PY}; say('# driftgate: ignore[iso-time] fine')")

    assert lint() == [("a.ts", 2, "iso-time"), ("b.py", 1, "iso-time")]


@pytest.fixture
def accepted(gate, write):
    write("a.ts", f"{BAD_TS}\n")
    write("b.py", f"{BAD_PY}\n")
    assert gate("lint", "--update-baseline").status == 0


@pytest.mark.usefixtures("accepted")
class TestBaseline:
    def test_it_survives_moved_and_indented_lines(self, lint, write):
        write("a.ts", f"// A new line.\nif (x) {{\n  {BAD_TS}\n}}\n")

        assert lint() == []

    def test_a_copy_of_a_known_line_is_new(self, lint, write):
        write("a.ts", f"{BAD_TS}\n{BAD_TS}\n")

        assert lint() == [("a.ts", 2, "iso-time")]

    def test_a_mended_or_deleted_file_leaves_a_stale_entry(self, lint, write, tmp_path):
        write("a.ts", "go();\n")
        (tmp_path / "b.py").unlink()

        assert lint() == [("driftgate-baseline.json", None, "driftgate.stale-baseline")] * 2

    def test_a_file_that_was_not_examined_has_no_stale_entry(self, lint, write):
        assert lint("a.ts") == []
        write("b.py", f"def broken(:\n    {BAD_PY}\n")
        assert lint() == [("b.py", 1, "driftgate.readable-source")]
