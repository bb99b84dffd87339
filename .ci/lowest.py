"""Prints a constraints file that pins each dependency to the lowest version that pyproject.toml allows."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text("utf-8"))["project"]
extras = [needs for name, needs in project["optional-dependencies"].items() if name not in ("all", "dev")]
for need in chain(project["dependencies"], *extras):
    name, lowest = re.match(r"([\w.-]+)(?:\[\w+\])?>=([\w.]+)", need).groups()
    print(f"{name}=={lowest}")
