"""Finds the files to lint."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from driftgate.errors import GateError
from driftgate.lint.languages import LANGUAGES
from driftgate.lint.settings import Policies, Policy
from driftgate.paths import shown

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_FOREIGN_FOLDERS = {".git", ".hg", ".svn", ".tox", ".yarn", "__pycache__", "node_modules", "site-packages"}
# These hold scripts inside markup, so leaving them out is worth a word.
_UNREAD_SUFFIXES = {".vue", ".svelte", ".astro"}
_SOURCE_SUFFIXES = LANGUAGES.keys() | _UNREAD_SUFFIXES
_MINIFIED_NAME = re.compile(r"[.-]min\.[cm]?js$")
_MINIFIED_SAMPLE = 1 << 16
_MINIFIED_LINE = 500
Ignores = list[tuple[Path, "GitIgnoreSpec"]]


@dataclass
class Found:
    files: list[Path] = field(default_factory=list)
    # Source files that were met and left out, under the reason.
    skipped: dict[str, list[Path]] = field(default_factory=dict)


def discover(paths: Sequence[Path], policies: Policies, unsaved: Collection[Path] = ()) -> Found:
    """A named file is linted even when git ignores it or it is minified, but not when it is excluded."""
    files: dict[Path, bool] = {}
    for path in paths:
        if path.is_dir():
            files = dict.fromkeys(walk(path, policies, _SOURCE_SUFFIXES), False) | files
        elif not path.exists() and path not in unsaved:
            raise GateError(f"{shown(path)} does not exist", "check the path")
        elif path.suffix.lower() in _SOURCE_SUFFIXES and not _is_excluded(path, policies):
            files[path] = True
    found = Found()
    # Sorted as text, so that every shard on every system sees one order.
    for path in sorted(files, key=Path.as_posix):
        if why := _why_skipped(path, files[path], policies):
            found.skipped.setdefault(why, []).append(path)
        else:
            found.files.append(path)
    return found


def is_reached(path: Path, tops: Sequence[Path], policies: Policies) -> bool:
    """Whether a search of these folders would meet the file, once it is saved."""
    for top in filter(path.is_relative_to, tops):
        ignores, steps = _ignores_above(top), path.relative_to(top).parts
        for depth in range(1, len(steps) + 1):
            place, is_folder = top.joinpath(*steps[:depth]), depth < len(steps)
            ignores = ignores + _ignores_in(place.parent, ".gitignore")
            if (is_folder and _is_foreign(place, policies)) or _is_ignored(place, is_folder, ignores):
                break
        else:
            return not is_minified(path)
    return False


def _why_skipped(path: Path, is_named: bool, policies: Policies) -> str | None:
    if not policies.held_to(path):
        return "no glob of [lint.contracts] matches"
    if path.suffix.lower() in _UNREAD_SUFFIXES:
        return "lint does not read this kind of file"
    return "minified" if not is_named and is_minified(path) else None


def unmatched_globs(policy: Policy) -> list[tuple[str, str, str]]:
    """The table, the key and the text of each glob of contracts or owners that matches no file."""
    unmatched = [
        (table, key, glob)
        for table in ("contracts", "owners")
        for key, globs in getattr(policy.section, table).items()
        for glob in globs
        if not glob.startswith("!")
    ]
    paths = every_file(policy.folder)
    while unmatched and (path := next(paths, None)):
        unmatched = [each for each in unmatched if not policy.matches(each[2:], path)]
    return unmatched


def every_file(top: Path) -> Iterator[Path]:
    for folder, folders, names in os.walk(top):
        folders[:] = set(folders) - _FOREIGN_FOLDERS
        yield from (Path(folder, name) for name in names)


def walk(folder: Path, policies: Policies, suffixes: Collection[str]) -> Iterator[Path]:
    """The project's own files of these kinds, without those that git ignores or the policies exclude."""
    return _walk(folder, _ignores_above(folder), policies, suffixes)


def _walk(folder: Path, ignores: Ignores, policies: Policies, suffixes: Collection[str]) -> Iterator[Path]:
    ignores = ignores + _ignores_in(folder, ".gitignore")
    with os.scandir(folder) as listing:
        entries = list(listing)
    for entry in entries:
        path, is_folder = folder / entry.name, entry.is_dir(follow_symlinks=False)
        if is_folder:
            is_wanted = not _is_foreign(path, policies)
        else:
            is_wanted = path.suffix.lower() in suffixes and entry.is_file()
        if is_wanted and not _is_ignored(path, is_folder, ignores) and not _is_excluded(path, policies):
            yield from _walk(path, ignores, policies, suffixes) if is_folder else [path]


def _is_foreign(folder: Path, policies: Policies) -> bool:
    """Other people's code, or a team's content, which has to name what its contracts forbid."""
    is_content = any(folder.resolve() == root.folder for root in policies.config.catalog.roots[1:])
    return is_content or folder.name in _FOREIGN_FOLDERS or (folder / "pyvenv.cfg").exists()


def _is_excluded(path: Path, policies: Policies) -> bool:
    governing = (policies.root, policies.governing(path.parent))
    return any(policy.matches(policy.section.exclude, path) for policy in governing)


def _ignores_above(folder: Path) -> Ignores:
    """What the folders above say, up to the repository's top, or outside one up to the working folder."""
    above = [folder, *folder.parents]
    top = next((each for each in above if (each / ".git").exists()), Path.cwd())
    if top not in above:
        return []
    ignores = _ignores_in(top, ".git/info/exclude")
    for each in reversed(above[1 : above.index(top) + 1]):
        ignores += _ignores_in(each, ".gitignore")
    # A folder that is named is wanted, whatever is said about it as a whole.
    return [] if folder != top and _is_ignored(folder, True, ignores) else ignores


def _ignores_in(folder: Path, name: str) -> Ignores:
    if not (folder / name).is_file():
        return []
    from pathspec import GitIgnoreSpec

    lines = []
    for line in (folder / name).read_text("utf-8-sig", errors="replace").splitlines():
        try:
            GitIgnoreSpec.from_lines([line])
        except (ValueError, re.error):  # git passes over a malformed pattern too.
            continue
        lines.append(line)
    return [(folder, GitIgnoreSpec.from_lines(lines))]


def _is_ignored(path: Path, is_folder: bool, ignores: Ignores) -> bool:
    for folder, patterns in reversed(ignores):
        verdict = patterns.check_file(path.relative_to(folder).as_posix() + "/" * is_folder).include
        if verdict is not None:
            return verdict
    return False


def is_minified(path: Path) -> bool:
    if not path.suffix.endswith("js"):
        return False
    try:
        with path.open("rb") as file:
            sample = file.read(_MINIFIED_SAMPLE)
    except OSError:  # The check reports it.
        return False
    lines = sample.count(b"\n") + sample.count(b"\r") + 1
    return bool(_MINIFIED_NAME.search(path.name)) or len(sample) > max(lines, 4) * _MINIFIED_LINE


def changed_since(ref: str, folder: Path) -> set[Path]:
    """The files that differ from where this branch left REF, uncommitted and untracked ones included."""
    top = Path(_git(folder, "rev-parse", "--show-toplevel").strip())
    base = _git(top, "merge-base", "--end-of-options", ref, "HEAD").strip()
    names = _git(top, "diff", "--name-only", "--no-renames", "-z", base, "--")
    names += _git(top, "ls-files", "--others", "--exclude-standard", "-z")
    return {(top / name).resolve() for name in names.split("\0") if name}


def _git(folder: Path, *arguments: str) -> str:
    import subprocess

    try:
        done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, check=False)
    except FileNotFoundError as error:
        raise GateError(
            "--since needs git, which is not installed", "install it, or leave --since out"
        ) from error
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip() or "it shares no commit with HEAD"
        raise GateError(
            f"--since: {cause}", "run in a git repository; in CI, fetch the ref and its history first"
        )
    return os.fsdecode(done.stdout)
