"""Lints unsaved text exactly as `lint` would lint it once saved."""

from collections.abc import Mapping
from pathlib import Path

from driftgate.baseline import find_baseline
from driftgate.config import Config
from driftgate.findings import Finding
from driftgate.lint.checking import Checker
from driftgate.lint.discovery import is_reached
from driftgate.lint.fixes import edit_for
from driftgate.lint.garbage import seldom_collecting
from driftgate.lint.run import Lint, NothingToLint, Request
from driftgate.paths import shown


class LoadedProject:
    """One configuration, with its catalog and its rules kept between edits."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self._checker = Checker(config.catalog.roots)
        self._loaded_from = self._signature()

    def is_current(self, config: Config) -> bool:
        return config == self.config and self._signature() == self._loaded_from

    @seldom_collecting()
    def findings(self, path: Path, unsaved: Mapping[Path, bytes]) -> list[Finding]:
        if not (run := self._run(path, unsaved)):
            return []
        report, catalog = run.report(), self.config.catalog
        catalog.tailoring.apply([report])
        if baseline := find_baseline(self.config):
            baseline.apply([report], catalog)
        # A stale entry is a finding about the baseline's own file.
        return [finding for finding in report.findings if finding.path == shown(path)]

    def consulted(self) -> set[Path]:
        """The files on which the last findings depend."""
        return set(map(Path, self._checker.project.consulted))

    def release(self, path: Path) -> None:
        """Frees a file's syntax tree between edits, so that the next answer does not wait for that."""
        self._checker.project.begin_file()
        self._checker.project.release(str(path))

    def fixed(self, path: Path, unsaved: Mapping[Path, bytes], finding: Finding | None) -> str | None:
        """The text with this finding rewritten, or with None every one; None if there is no safe rewrite."""
        run = self._run(path, unsaved)
        place = (finding.line or 1, finding.column or 1) if finding else None
        edit = run and edit_for(run.jobs[0], run.checker(), place)
        return edit.after if edit else None

    def _run(self, path: Path, unsaved: Mapping[Path, bytes]) -> Lint | None:
        try:
            run = Lint(self.config, Request([path], unsaved=unsaved), self._checker)
        except NothingToLint:
            return None
        tops = run.policies.root.paths if self.config.path else [path.parent]
        return run if is_reached(path, tops, run.policies) else None

    def _signature(self) -> list[tuple[Path, int]]:
        files = (
            file for root in self.config.catalog.roots[1:] for file in root.folder.glob("contracts/**/*.yaml")
        )
        return [(file, file.stat().st_mtime_ns) for file in sorted(files)]
