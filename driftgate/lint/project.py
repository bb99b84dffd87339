"""The files around the one being checked: finds what it imports, and remembers what was consulted."""

import json
import os
import re
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from driftgate.lint.decoding import decode
from driftgate.lint.digests import Digests, digest
from driftgate.lint.source import Node, Source

_SCRIPT_ENDINGS = (".ts", ".tsx", ".js", ".jsx", ".d.ts", ".mts", ".mjs", ".cts", ".cjs")
_NOT_JSON = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_TRAILING_COMMA = re.compile(r",(?=\s*[]}])")
# A syntax tree takes about fifty times the room of its text.
_BYTES_KEPT = 2_000_000


class Project:
    """Lives in one process, and keeps the files that it has parsed from one run to the next."""

    def __init__(self) -> None:
        # Every path that the current file's findings depend on, those that do not exist included.
        self.consulted: set[str] = set()
        # Results that may rest on other files. They go with `consulted`, so that no dependency is missed.
        self.memo: dict[object, Any] = {}
        self.abandoned: set[Node] = set()
        self.allowance = 0
        # The most recently used come last.
        self._sources: OrderedDict[str, Source] = OrderedDict()
        self._bytes_kept = 0
        self.begin_run({})

    def begin_run(self, unsaved: Mapping[Path, bytes]) -> None:
        """Any file may have changed. `unsaved` stands in for the text of some, as in an editor."""
        self._unsaved = unsaved
        self._read: set[str] = set()
        self.digests = Digests()
        # The file that each import names, and the paths that were consulted to find it.
        self._resolved: dict[tuple[str, str, str], tuple[str | None, set[str]]] = {}
        self._options = lru_cache(None)(_compiler_options)
        self.begin_file()

    def begin_file(self) -> None:
        self.consulted, self.memo, self.abandoned = set(), {}, set()
        self._keep(_BYTES_KEPT)

    def forget(self) -> None:
        self._keep(-1)

    def _keep(self, most_bytes: int) -> None:
        while self._sources and self._bytes_kept > most_bytes:
            self.release(next(iter(self._sources)))

    def release(self, path: str) -> None:
        if source := self._sources.pop(path, None):
            self._bytes_kept -= len(source.data)
            self._read.discard(path)
            source.close()

    def source(self, path: str) -> Source:
        if path not in self._read:
            data = self.content(file := Path(path))
            # Of the very bytes that are checked, so that an edit during the run is not cached as checked.
            self.digests.setdefault(path, digest(data))
            current = Source(file, decode(data).text, self)
            if path in self._sources and self._sources[path].data != current.data:
                self.release(path)
            if self._sources.setdefault(path, current) is current:
                self._bytes_kept += len(current.data)
            self._read.add(path)
        self._sources.move_to_end(path)
        return self._sources[path]

    def content(self, path: Path) -> bytes:
        return self._unsaved[path] if path in self._unsaved else path.read_bytes()

    def imported(self, importer: Source, module: str) -> Source | None:
        """The project's file that an import names. Installed packages are not followed."""
        key = (os.path.dirname(importer.path), importer.language, module)  # noqa: PTH120 - it is quicker
        if key not in self._resolved:
            candidates = self._python_files if importer.language == "python" else self._script_files
            before, self.consulted = self.consulted, set()
            found = next(filter(self._exists, candidates(importer.path.parent, module)), None)
            self._resolved[key], self.consulted = (found, self.consulted), before
        path, tried = self._resolved[key]
        self.consulted |= tried
        if path:
            with suppress(OSError, ValueError):
                return self.source(path)
        return None

    def _exists(self, path: str) -> bool:
        self.consulted.add(path)
        return bool(self.digests[path])

    def _python_files(self, folder: Path, module: str) -> Iterator[str]:
        name = module.lstrip(".")
        above = [folder, *folder.parents]
        if level := len(module) - len(name):
            roots = above[level - 1 : level]
        else:
            outside_packages = (root for root in above if not self._exists(str(root / "__init__.py")))
            roots = [root / inner for root in outside_packages for inner in ("", "src")]
        for root in roots:
            stem = root.joinpath(*name.split("."))
            yield from (f"{stem}.py", str(stem / "__init__.py"))

    def _script_files(self, folder: Path, module: str) -> Iterator[str]:
        for base in [folder / module] if module.startswith(".") else self._aliased(folder, module):
            stem = os.path.normpath(base)
            if stem.endswith(_SCRIPT_ENDINGS):
                yield stem
                stem = stem.rpartition(".")[0]
            yield from (stem + ending for ending in _SCRIPT_ENDINGS)
            yield from (f"{stem}{os.sep}index{ending}" for ending in _SCRIPT_ENDINGS[:4])

    def _aliased(self, folder: Path, module: str) -> Iterator[Path]:
        """Where `paths` and `baseUrl` of the nearest tsconfig send a module, and then where bundlers do."""
        pending, seen = [next(filter(self._exists, _settings_above(folder)), None)], set()
        while pending:
            if (path := pending.pop(0)) and path not in seen and self._exists(path):
                seen.add(path)
                aliases, related = self._options(path)
                pending += related
                for pattern, target in aliases:
                    if match := pattern.fullmatch(module):
                        yield Path(target.replace("*", match[1] if pattern.groups else ""))
        if module.startswith(("@/", "~/")):
            yield from (root / module[2:] for root in (folder, *folder.parents) if root.name == "src")


@lru_cache(1 << 10)
def _settings_above(folder: Path) -> list[str]:
    return [
        str(root / name) for root in (folder, *folder.parents) for name in ("tsconfig.json", "jsconfig.json")
    ]


def _compiler_options(path: str) -> tuple[list[tuple[re.Pattern[str], str]], list[str]]:
    """A tsconfig's module aliases, and the files that it extends or refers to."""
    folder = Path(path).parent
    try:
        text = _NOT_JSON.sub(lambda match: match[1] or "", decode(Path(path).read_bytes()).text)
        settings = json.loads(_TRAILING_COMMA.sub("", text))
        options = settings.get("compilerOptions", {})
        paths = options.get("paths", {}) | ({"*": ["*"]} if "baseUrl" in options else {})
        aliases = [
            (
                re.compile(re.escape(alias).replace(r"\*", "(.*)")),
                str(folder / options.get("baseUrl", "") / target),
            )
            for alias, targets in paths.items()
            for target in targets
        ]
        extended = settings.get("extends", [])
        names = [extended] if isinstance(extended, str) else extended
        names += [reference["path"] for reference in settings.get("references", [])]
        return aliases, [os.path.normpath(folder / name).removesuffix(".json") + ".json" for name in names]
    except (OSError, ValueError, TypeError, AttributeError, KeyError):
        # The compiler reports a broken tsconfig; here it only means that aliases are not followed.
        return [], []
