import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.docs.commands import commands_in


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=repository, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def scripts(wheel):
    """The commands of a new environment with the wheel. It borrows our dependencies, but not our checkout."""
    home = wheel.parent / "environment"
    venv.create(home, symlinks=os.name != "nt")
    places = sysconfig.get_paths("venv", {"base": str(home), "platbase": str(home)})
    install = [sys.executable, "-m", "pip", "--python", home, "install", "--no-deps", "--no-index", wheel]
    subprocess.run(install, check=True, capture_output=True)
    Path(places["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    return Path(places["scripts"])


def run_in(folder, scripts, program, *arguments):
    return subprocess.run([scripts / program, *arguments], cwd=folder, capture_output=True, encoding="utf-8")


def test_the_wheel_takes_two_top_level_names(wheel):
    names = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}

    assert names == {"driftgate", "reference_impl"}


def test_the_demo_runs_from_any_folder_and_leaves_it_empty(scripts, tmp_path):
    run = run_in(tmp_path, scripts, "driftgate", "demo")

    assert (run.returncode, run.stderr, list(tmp_path.iterdir())) == (0, "", [])
    assert len(run.stdout.splitlines()) <= 50


@pytest.mark.thorough
def test_the_tutorial_works_beside_a_migrations_package_of_the_team_s_own(
    scripts, repository, write, tmp_path
):
    for package in ("migrations", "contracts", "lint_rules"):
        write(f"{package}/__init__.py", "raise SystemExit('the project was imported by mistake')")
    commands = commands_in((repository / "docs/writing-a-contract.md").read_text("utf-8"))

    assert {command.words[1] for command in commands} >= {"new", "lint", "verify", "audit", "migrate"}
    for command in commands:
        # With -m the working folder comes first on the path, which is the harder case.
        run = run_in(tmp_path, scripts, "python", "-m", *command.words)
        assert run.returncode == command.status, (command, run.stdout, run.stderr)
