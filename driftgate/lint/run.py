"""A whole run: from paths to a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Report, Skipped, plural
from driftgate.lint.cache import Cache
from driftgate.lint.discovery import changed_since, discover, unmatched_globs
from driftgate.lint.jobs import UNREADABLE, Job, Result
from driftgate.lint.settings import Listing, Policies, absolute
from driftgate.paths import shown
from driftgate.shards import Shard

if TYPE_CHECKING:
    from driftgate.lint.checking import Checker
    from driftgate.lint.fixes import Edit

_GAVE_UP = "a value here has too many origins or uses, and the search through them gave up"


@dataclass(frozen=True)
class Request:
    # None of them: what the configuration lists.
    paths: Sequence[Path] = ()
    contracts: Sequence[str] = ()
    shard: Shard = field(default_factory=Shard)
    since: str | None = None
    use_cache: bool = True
    # What stands in for these files, from an editor or standard input. It is never cached.
    unsaved: Mapping[Path, bytes] = field(default_factory=dict)


class NothingToLint(GateError):
    pass


class NoContractChosen(NothingToLint):
    """[lint.contracts] gives no contract any glob."""


def lint_configured(config: Config, shard: Shard) -> Report:
    """Lints what the [lint] section lists."""
    return Lint(config, Request(shard=shard)).report()


class Lint:
    def __init__(self, config: Config, request: Request, checker: "Checker | None" = None) -> None:
        """A process that lints again and again passes its own checker, which has the rules loaded."""
        self.config = config
        self._checker = checker
        self.request = request
        is_cached = request.use_cache and not request.unsaved
        self.cache = Cache(config.folder, config.catalog.roots) if is_cached else None
        self.policies = Policies(config, self._rules(), request.contracts)
        self.notes: list[str] = []
        self.skipped: list[Skipped] = []
        self.jobs = [
            Job(path, self.policies.rules_for(path), self.policies.governing(path.parent))
            for path in self._files()
        ]

    def report(self) -> Report:
        report = Report("lint", plural(len(self.jobs), "file"), notes=self.notes, skipped=list(self.skipped))
        results = self._results()
        for job, result in zip(self.jobs, results, strict=True):
            path = shown(job.path)
            report.skipped += [Skipped(f"{path}:{line}", _GAVE_UP) for line in result.abandoned]
            if all(hit.clause != UNREADABLE for hit in result.hits):
                report.examined.add(path)
            for hit in result.hits:
                place = {
                    name: getattr(hit, name) for name in ("rule", "line", "column", "end_column", "excerpt")
                }
                report.findings.append(
                    self.config.catalog.clause(hit.clause).finding(hit.message, path=path, **place)
                )
        report.checked = {self.policies.rules[name].clause for job in self.jobs for name in job.rules}
        held_to = {rule.clause for job in self.jobs for rule in self.policies.held_to(job.path)}
        report.uncovered = held_to - report.checked
        report.summary = {"files": len(self.jobs), "suppressed": sum(result.suppressed for result in results)}
        if not self.request.unsaved:
            self._add_unmatched_globs(report)
        return report

    def checker(self) -> "Checker":
        """It reads each file anew, since one may have changed."""
        from driftgate.lint.checking import Checker

        self._checker = self._checker or Checker(self.config.catalog.roots)
        self._checker.project.begin_run(self.request.unsaved)
        return self._checker

    def fix(self, write: bool) -> list["Edit"]:
        """Makes the safe rewrites, or with `write` false only works them out."""
        from driftgate.lint.fixes import edit_for

        results = zip(self.jobs, self._results(), strict=True)
        fixable = [job for job, result in results if any(hit.has_fix for hit in result.hits)]
        checker = self.checker()
        edits = [edit for job in fixable if (edit := edit_for(job, checker))]
        for edit in edits if write else ():
            edit.write()
        count = plural(sum(edit.rewrites for edit in edits), "rewrite")
        self.notes.append(f"{'Made' if write else 'Would make'} {count} in {plural(len(edits), 'file')}.")
        if len(edits) < len(fixable):
            self.notes.append("Other rewrites need a function named in [lint.helpers], or valid syntax.")
        return edits

    def _add_unmatched_globs(self, report: Report) -> None:
        for policy in self.policies.in_use():
            for table, key, glob in unmatched_globs(policy):
                report.skipped.append(Skipped(glob, f"matches no file, in [lint.{table}]"))
                # An owner with no files hides nothing, whereas a contract with none is switched off.
                if table == "contracts" and policy.path:
                    clause = self.config.catalog.clause("driftgate.matched-glob")
                    message = f"the glob {glob} of {key} matches no file"
                    report.findings.append(clause.finding(message, path=shown(policy.path)))

    def _rules(self) -> list[Listing]:
        if self.cache and self.cache.content.rules:
            return self.cache.content.rules
        catalog = self.config.catalog
        listed = [
            Listing(name, rule.clause, rule.is_default, sorted(rule.owners), rule.needs_owner)
            for name, rule in self.checker().rules.items()
        ]
        for rule in listed:
            # A rule of a misspelt contract would never run.
            if rule.contract not in catalog.contracts:
                raise GateError(
                    f"the rule {rule.name} enforces {rule.clause}, of no known contract",
                    "correct its `clause`",
                )
        if self.cache:
            self.cache.content.rules = listed
        return listed

    def _files(self) -> Sequence[Path]:
        paths = absolute(self.request.paths) or self.policies.root.paths
        found = discover(paths, self.policies, self.request.unsaved)
        if not found.files:
            globs = self.policies.root.section.contracts.values()
            if globs and not any(globs) and not self.request.contracts:
                raise NoContractChosen(
                    f"no contract governs any source in {shown(self.config.folder)}",
                    "draft one with `driftgate new NAME --from SOURCE`, give one globs in [lint.contracts], "
                    "or pass --contract",
                )
            raise NothingToLint(
                f"there is no file to lint in {', '.join(map(shown, paths))}",
                "name Python, TypeScript or JavaScript files that are not ignored, excluded, minified or "
                "left out of [lint.contracts]",
            )
        self.skipped += [Skipped(shown(path), why) for why, paths in found.skipped.items() for path in paths]
        files = found.files
        if since := self.request.since:
            changed = changed_since(since, files[0].parent)
            if not (files := [path for path in files if path.resolve() in changed]):
                self.notes.append(f"No file to lint has changed since {since}.")
        share = self.request.shard.take(files)
        if files and not share:
            self.notes.append(f"This shard is empty: the others have the {plural(len(files), 'file')}.")
        return share

    def _results(self) -> list[Result]:
        if self.request.unsaved:
            return list(map(self.checker().check, self.jobs))
        results = self.cache.known(self.jobs) if self.cache else {}
        if missing := [job for job in self.jobs if job.path not in results]:
            from driftgate.lint.workers import check_all

            fresh = check_all(missing, self.checker())
            results |= {job.path: result for job, result in zip(missing, fresh, strict=True)}
            if self.cache:
                self.cache.save(missing, fresh)
        return [results[job.path] for job in self.jobs]
