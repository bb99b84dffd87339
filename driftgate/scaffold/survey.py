"""Looks through a project for the contracts that apply to it, and for what is not its live source."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from driftgate.config import Config
from driftgate.lint.discovery import every_file, is_minified, walk
from driftgate.lint.languages import LANGUAGES
from driftgate.lint.settings import Policies
from driftgate.scaffold.evidence import SCHEMA_SUFFIXES, STORE_SUFFIXES, Recogniser, Sign

_MANIFESTS = ("package.json", "pyproject.toml", "setup.py")
# Deeper in a package, a folder such as `features/archive` or `commands/build` is live source.
_AT_THE_TOP = re.compile(
    r"dist([-_].*)?|build|out|release|coverage|htmlcov|vendor|archived?|archives|backups?|old"
)
_ANYWHERE = re.compile(
    r"\.(next|nuxt|output|svelte-kit|turbo|vite|cache)|storybook-static|_*generated_*"
    r"|[_.]+(archived?|archives|backups?|old|deprecated)([-_].*)?"
)
_BESIDE_SOURCE = {"docs", "scripts"}
_COPY = re.compile(r"\.(backup|bak|old|orig)\.")


@dataclass
class Survey:
    # The first sign of each contract, and the globs of the source that it governs.
    signs: dict[str, Sign]
    globs: dict[str, list[str]]
    excluded: list[str]
    # The stores that hold records of a contract, and those of them that git ignores.
    stores: list[Sign]
    ignored_stores: list[Sign]


def survey(folder: Path) -> Survey:
    config = Config()
    recogniser = Recogniser(config.catalog)

    @cache
    def package_of(place: Path) -> Path:
        is_package = place == folder or any((place / name).is_file() for name in _MANIFESTS)
        return place if is_package else package_of(place.parent)

    def exclusion(path: Path) -> str | None:
        """The glob that leaves out this file, if it is build output or an archive."""
        for depth in range(1, len(parts := path.relative_to(folder).parts)):
            place = folder.joinpath(*parts[:depth])
            is_at_the_top = package_of(place.parent) == place.parent or place.parent.name in _BESIDE_SOURCE
            if _ANYWHERE.fullmatch(name := place.name.lower()) or (
                is_at_the_top and _AT_THE_TOP.fullmatch(name)
            ):
                return _glob(place, folder)
        return f"*{copy[0]}*" if (copy := _COPY.search(path.name)) else None

    tracked = sorted(walk(folder, Policies(config, []), LANGUAGES.keys() | SCHEMA_SUFFIXES | STORE_SUFFIXES))
    source = [path for path in tracked if path.suffix.lower() in LANGUAGES]
    excluded = sorted(set(filter(None, map(exclusion, source))))
    signs: dict[str, dict[Path, Sign]] = defaultdict(dict)
    for path in tracked:
        if path.suffix.lower() not in STORE_SUFFIXES and not exclusion(path) and not is_minified(path):
            for contract in config.catalog.contracts.values():
                package = package_of(path.parent)
                if package not in signs[contract.name] and (sign := recogniser.in_text(path, contract)):
                    signs[contract.name][package] = sign
    candidates = (path for path in every_file(folder) if path.suffix.lower() in STORE_SUFFIXES)
    stores = [
        sign for path in sorted(candidates) if not exclusion(path) for sign in recogniser.in_store(path)
    ]
    for sign in stores:
        signs[sign.contract].setdefault(package_of(sign.path.parent), sign)
    packages = {package_of(path.parent) for path in source if not exclusion(path)}
    return Survey(
        {name: next(iter(found.values())) for name, found in signs.items() if found},
        {name: _globs(folder, set(found), packages) for name, found in signs.items() if found and packages},
        excluded,
        [sign for sign in stores if sign.path in tracked],
        [sign for sign in stores if sign.path not in tracked],
    )


def _globs(folder: Path, governed: set[Path], packages: set[Path]) -> list[str]:
    """Each package with a sign, less the packages inside it that have none."""
    if not (governed := governed & packages):
        # The sign is in a schema or a store that lies apart from all the code.
        return ["**"]
    inner = {each for each in packages - governed if not governed.isdisjoint(each.parents)}
    return [f"{'!' * (each in inner)}{_glob(each, folder)}**" for each in sorted(governed | inner)]


def _glob(place: Path, folder: Path) -> str:
    escaped = re.sub(r"[][*]", "?", place.relative_to(folder).as_posix())
    return "" if place == folder else f"/{escaped}/"
