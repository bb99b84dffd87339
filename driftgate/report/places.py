"""Code-review tools show a finding only at a line of a file in the repository, so each gets one."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from driftgate.baseline import identity
from driftgate.config import FILE_NAME, Config
from driftgate.findings import Finding
from driftgate.report.wording import paragraph, visible


class Place(NamedTuple):
    path: str
    line: int
    column: int
    end_column: int
    message: str


class Repository:
    def __init__(self, config: Config) -> None:
        here = Path.cwd().resolve()
        self._root = next((folder for folder in [here, *here.parents] if (folder / ".git").exists()), here)
        self._config = config

    def place(self, finding: Finding) -> Place:
        if path := self._tracked(finding.path):
            column = finding.column or 1
            return Place(
                path, finding.line or 1, column, finding.end_column or column + 1, paragraph(finding)
            )
        # A database, or a case that came with driftgate, has no line here.
        store = f"{visible(finding.path)}: " if finding.path and not finding.case else ""
        return Place(self._stand_in, 1, 1, 2, store + paragraph(finding))

    def identified(self, findings: Iterable[Finding]) -> Iterator[tuple[Finding, Place, str]]:
        """Each with its place, and a fingerprint that stays the same when its line moves."""
        seen: Counter[str] = Counter()
        for finding in findings:
            place = self.place(finding)
            named = json.dumps([finding.clause, place.path, finding.case, identity(finding)])
            seen[digest := hashlib.sha256(named.encode()).hexdigest()[:16]] += 1
            yield finding, place, f"{digest}:{seen[digest]}"

    @cached_property
    def _stand_in(self) -> str:
        candidates = [self._config.path, *sorted(self._root.glob("README*")), *sorted(self._root.iterdir())]
        return next(filter(None, map(self._tracked, candidates)), FILE_NAME)

    def _tracked(self, name: str | Path | None) -> str | None:
        if not name or "://" in str(name):
            return None
        path = Path(name).resolve()
        inside = path.is_relative_to(self._root) and "site-packages" not in path.parts
        return path.relative_to(self._root).as_posix() if inside and path.is_file() else None
