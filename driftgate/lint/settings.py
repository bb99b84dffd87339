"""The [lint] section, and which section governs a file."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec

from driftgate.config import Config, config_in
from driftgate.errors import GateError, suggestion
from driftgate.lint.languages import Language

if TYPE_CHECKING:
    from driftgate.lint.rule import Rule


class Listing(msgspec.Struct, array_like=True):
    """What it takes to choose a rule for a file. The cache keeps it, so rules load only when they run."""

    name: str
    clause: str
    is_default: bool
    owners: list[str]
    needs_owner: bool

    @property
    def contract(self) -> str:
        return self.clause.partition(".")[0]


class Helper(msgspec.Struct, forbid_unknown_fields=True):
    name: Annotated[str, msgspec.Meta(pattern=r"^[A-Za-z_$][\w$]*$")]
    module: Annotated[str, msgspec.Meta(pattern=r"^[^\s'\"]+$")] = msgspec.field(name="from")


class Section(msgspec.Struct, forbid_unknown_fields=True):
    paths: list[str] = []
    # These four hold globs, written as in .gitignore.
    exclude: list[str] = []
    contracts: dict[str, list[str]] = {}
    exempt: dict[str, list[str]] = {}
    owners: dict[str, list[str]] = {}
    helpers: dict[str, dict[Language, Helper]] = {}


@dataclass(frozen=True)
class Policy:
    """One section, with the folder that its paths start from."""

    folder: Path
    section: Section
    # The file that holds the section, if there is one.
    path: Path | None = None
    extra_fields: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        return absolute(self.folder / name for name in self.section.paths or ["."])

    def matches(self, globs: Sequence[str], path: Path) -> bool:
        if not globs:
            return False
        return _matcher(tuple(globs))(path.as_posix().removeprefix(f"{self.folder.as_posix()}/"))

    def instance(self, rule: "type[Rule]") -> "Rule":
        made = rule({owner: partial(self.matches, globs) for owner, globs in self.section.owners.items()})
        made.extra_fields = self.extra_fields
        return made


@cache
def _matcher(globs: tuple[str, ...]) -> Callable[[str], bool]:
    from pathspec import GitIgnoreSpec

    lines = [glob.replace("\\", "/") for glob in globs]
    anchored = [
        "**" if line in (".", "./") else line[1:] if line.startswith("./") else line for line in lines
    ]
    try:
        return GitIgnoreSpec.from_lines(anchored).match_file
    except ValueError as error:
        raise GateError(f"[lint]: {error}", "write globs as in .gitignore") from error


class Policies:
    """The nearest configuration with a [lint] section governs a file, and inherits nothing."""

    def __init__(self, config: Config, rules: Sequence[Listing], contracts: Sequence[str] = ()) -> None:
        self.config = config
        self.rules = {rule.name: rule for rule in rules}
        self._chosen = {config.catalog.contract(name).name for name in contracts}
        for name in self._chosen:
            if all(rule.contract != name for rule in self.rules.values()):
                raise GateError(f"no lint rule enforces {name}", "leave it out of --contract")
        self.held_to = cache(self._held_to)
        # Sorted, since a policy is part of the cache's key.
        self._extra = {table: sorted(names) for table, names in config.catalog.tailoring.extra_fields.items()}
        self.root = self._policy(config) or Policy(config.folder, Section(), None, self._extra)
        self._by_folder = {config.folder: self.root} if config.path else {}

    def governing(self, folder: Path) -> Policy:
        if folder not in self._by_folder:
            nested = config_in(folder)
            self._by_folder[folder] = (nested and self._policy(nested)) or (
                self.root if folder.parent == folder else self.governing(folder.parent)
            )
        return self._by_folder[folder]

    def in_use(self) -> list[Policy]:
        """The sections that govern the files met so far."""
        return list({policy.folder: policy for policy in (self.root, *self._by_folder.values())}.values())

    def _held_to(self, path: Path) -> list[Listing]:
        """The rules of the contracts that govern a file."""
        policy = self.governing(path.parent)
        mapped = policy.section.contracts
        if not mapped and not self._chosen:
            return [rule for rule in self.rules.values() if rule.is_default]
        contracts = self._chosen or {name for name, globs in mapped.items() if policy.matches(globs, path)}
        return [rule for rule in self.rules.values() if rule.contract in contracts]

    def rules_for(self, path: Path) -> tuple[str, ...]:
        policy = self.governing(path.parent)
        exempt = {name for name, globs in policy.section.exempt.items() if policy.matches(globs, path)}
        return tuple(
            rule.name
            for rule in self.held_to(path)
            if exempt.isdisjoint((rule.name, "*"))
            and (
                not (rule.owners and rule.needs_owner)
                or not policy.section.owners.keys().isdisjoint(rule.owners)
            )
        )

    def _policy(self, config: Config) -> Policy | None:
        section = config.section("lint", Section)
        if section is None:
            return None
        if missing := set(config.catalog.roots) - set(self.config.catalog.roots):
            cause = f"{config.path}: the content folder {missing.pop().folder} is not loaded in this run"
            raise GateError(cause, f"list it in the top-level `content` too, or pass --config {config.path}")
        known: Mapping[str, Collection[str]] = {
            "contracts": self.config.catalog.contracts,
            "exempt": [*self.rules, "*"],
            "owners": sorted({owner for rule in self.rules.values() for owner in rule.owners}),
            "helpers": self.rules,
        }
        for table, names in known.items():
            for name in getattr(section, table):
                if name not in names:
                    hint = suggestion(name, names, f"choose from {', '.join(names)}")
                    raise GateError(f"{config.path}: [lint.{table}] has an unknown key, {name}", hint)
        return Policy(config.folder, section, config.path, self._extra)


def absolute(paths: Iterable[Path]) -> list[Path]:
    """Without `..`, but with symbolic links as the user wrote them."""
    return [Path(os.path.normpath(path.absolute())) for path in paths]
