import pytest

VERIFY = '[[verify]]\ncontracts = ["events"]\ncases = ["route/both-list-todo-first"]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_configuration_is_found_above_in_any_marked_encoding(gate, write, monkeypatch, encoding):
    write("driftgate.toml", f"# 周\n{VERIFY}".replace("\n", "\r\n").encode(encoding))
    monkeypatch.chdir(write("deep/er/file", "").parent)

    assert "1 check against the reference, 1 passed" in gate("check").out


def test_pyproject_configures_it_and_a_stranger_s_is_passed_over(gate, write, monkeypatch):
    write("pyproject.toml", VERIFY.replace("verify", "tool.driftgate.verify"))
    monkeypatch.chdir(write("package/pyproject.toml", '[project]\ndependencies = ["driftgate"]\n').parent)

    assert gate("check").status == 0


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (None, "run `driftgate init`"),
        ("", "nothing was checked"),
        ("version = 2\nfuture = true\n", "upgrade driftgate"),
        ("[lnit]\n", "did you mean lint?"),
        ("[[verify]]\ntraget = 'x'\n", "did you mean target?"),
        ("[lint]\nexlude = []\n", "did you mean exclude?"),
        ("[verify]\ntarget = 'x'\n", "Expected `array`"),
        ("content = ['gone']\n" + VERIFY, "does not exist"),
        ("baseline = 'gone.json'\n" + VERIFY, "--update-baseline"),
        ("\n[lint\n", "line 2"),
        ("# 周\n".encode("gbk"), "save it as UTF-8"),
    ],
)
def test_a_bad_configuration_is_status_2(gate, write, text, complaint):
    if text is not None:
        write("driftgate.toml", text)

    run = gate("check")

    assert (run.status, run.out) == (2, "")
    assert complaint in run.err


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("<<<<<<< HEAD", "driftgate-baseline.json:1"),
        ('{"version": 2}', "upgrade driftgate"),
        ("[]", "`object`"),
    ],
)
def test_a_bad_baseline_is_status_2_and_is_not_overwritten(gate, write, text, complaint):
    write("driftgate.toml", VERIFY)
    baseline = write("driftgate-baseline.json", text)

    run = gate("check", "--update-baseline")

    assert (run.status, baseline.read_text()) == (2, text)
    assert complaint in run.err


def test_check_writes_several_reports_and_the_job_summary(gate, write, tmp_path, monkeypatch):
    write("driftgate.toml", VERIFY)
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(write("summary.md", "earlier\n")))

    assert gate("check", "--format", "github", "--report", "r.sarif", "--report", "r.html").status == 0

    assert (tmp_path / "summary.md").read_text().startswith("earlier\n## driftgate passed")
    assert '"version": "2.1.0"' in (tmp_path / "r.sarif").read_text()
    assert "<title>driftgate passed</title>" in (tmp_path / "r.html").read_text()
    assert "cannot tell the format" in gate("check", "--report", "r.pdf").err


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
CHAINED = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(400))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        pytest.param("contracts/own/contract.yaml", "[" * 300 + "]" * 300, id="yaml"),
        pytest.param("contracts/own/contract.yaml", "{a: " * 100_000 + "}" * 100_000, id="yaml-far"),
        pytest.param("contracts/own/contract.yaml", ALIASES, id="aliases"),
        pytest.param("contracts/own/contract.yaml", CHAINED, id="chained-aliases"),
        pytest.param("driftgate.toml", "lint = " + "{a = " * 3000 + "1" + "}" * 3000, id="toml"),
        pytest.param("driftgate-baseline.json", "[" * 100_000 + "]" * 100_000, id="baseline"),
    ],
)
def test_a_file_without_bounds_is_refused_by_name(gate, write, name, text):
    write("a.ts", "go();\n")
    write("driftgate.toml", 'content = ["."]\n')
    write(name, text)

    run = gate("clauses", "own") if name.endswith(".yaml") else gate("lint")

    assert (run.status, name.rpartition("/")[2] in run.err) == (2, True)
    assert "too deeply" in run.err or "too many" in run.err
