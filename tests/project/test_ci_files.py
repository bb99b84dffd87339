import json
import os
import shlex
import shutil
import subprocess
import sysconfig
from importlib.resources import files

import jsonschema
import pytest
import yaml


def load(path):
    # YAML 1.1 reads a workflow's `on` as true.
    return {"on" if key is True else key: value for key, value in yaml.safe_load(path.read_bytes()).items()}


@pytest.fixture
def drifted_app(repository, tmp_path):
    return shutil.copytree(repository / "examples/event-app", tmp_path, dirs_exist_ok=True)


def run_script(bash, script, folder, **variables):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    environment = os.environ | {"PATH": path} | variables
    command = [bash, "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "schema"),
    [
        ("action.yml", "github-actions"),
        ("examples/ci/github-workflow.yml", "github-workflows"),
        ("examples/ci/gitlab-ci.yml", "gitlab-ci"),
    ],
)
def test_a_ci_file_fits_its_service_s_schema(repository, name, schema):
    published = files("check_jsonschema") / "builtin_schemas" / "vendor" / f"{schema}.json"

    jsonschema.validate(load(repository / name), json.loads(published.read_bytes()))


def test_the_action_annotates_and_leaves_the_reports_that_it_promises(repository, drifted_app, program):
    action = load(repository / "action.yml")
    runner = {"RUNNER_TEMP": str(drifted_app), "GITHUB_STEP_SUMMARY": str(drifted_app / "summary.md")}
    script = action["runs"]["steps"][-1]["run"]

    runner["ARGUMENTS"] = "--clause iso-time\n--report second-line.json\n"

    run = run_script(program("bash"), script, drifted_app, DRIFTGATE="driftgate", **runner)

    assert run.returncode == 1
    assert (drifted_app / "second-line.json").exists()
    assert "::error file=src/planner.ts,line=4," in run.stdout
    assert "driftgate failed" in (drifted_app / "summary.md").read_text("utf-8")
    for output in action["outputs"].values():
        assert (drifted_app / output["value"].removeprefix("${{ runner.temp }}/")).stat().st_size


def test_the_gitlab_job_leaves_its_artifacts(repository, drifted_app, program):
    job = load(repository / "examples/ci/gitlab-ci.yml")["driftgate"]

    run = run_script(program("bash"), job["script"][0], drifted_app, CI_NODE_INDEX="2", CI_NODE_TOTAL="2")

    assert run.returncode == 1
    for name in (*job["artifacts"]["paths"], *job["artifacts"]["reports"].values()):
        assert (drifted_app / name).stat().st_size
    issues = json.loads((drifted_app / job["artifacts"]["reports"]["codequality"]).read_bytes())
    assert {"path": "src/planner.ts", "lines": {"begin": 4}} in [issue["location"] for issue in issues]


def test_the_pre_commit_hook_lints_the_configured_paths(gate, repository, drifted_app):
    [hook] = yaml.safe_load((repository / ".pre-commit-hooks.yaml").read_bytes())

    run = gate(*shlex.split(hook["entry"])[1:])

    assert run.status == 1
    assert "lint: 3 files; 2 errors" in run.out
