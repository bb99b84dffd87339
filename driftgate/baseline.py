"""A file of known findings, so that a team can switch the gate on before it is clean.

An entry names a finding by what survives edits elsewhere: a line's text rather than its number, a record's id
rather than its position. Known findings are still looked for, and an entry that no longer occurs is an
error, so that a mended fault cannot return unnoticed.
"""

import json
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import Finding, Report, plural
from driftgate.paths import shown
from driftgate.textfiles import conform, read_text, require_version

FORMAT_VERSION = 1
DEFAULT_NAME = "driftgate-baseline.json"
_HINT = "restore it from version control, or delete it and run again with --update-baseline"


class Key(NamedTuple):
    verb: str
    # A path from the baseline's folder, a database URL, or a case.
    subject: str
    clause: str
    detail: str


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    verb: str
    subject: str
    clause: str
    detail: str
    count: Annotated[int, msgspec.Meta(ge=1)]


@dataclass(frozen=True)
class Baseline:
    path: Path

    def apply(self, reports: Sequence[Report], catalog: Catalog) -> None:
        """Move known findings aside, and report the entries that no longer occur."""
        unmatched = self._read()
        for report in reports:
            findings, report.findings = report.findings, []
            for finding in findings:
                key = self._key(report, finding)
                (report.known if unmatched[key] else report.findings).append(finding)
                unmatched[key] = max(unmatched[key] - 1, 0)
        stale = catalog.clause("driftgate.stale-baseline")
        for report in reports:
            for key in self._answered_by(report, +unmatched):
                del unmatched[key]
                message = f"{key.clause} no longer occurs in {key.subject} {key.detail}".rstrip()
                report.findings.append(stale.finding(message, path=shown(self.path)))

    def update(self, reports: Sequence[Report]) -> None:
        """Accept today's findings. Entries about what this run did not examine are kept."""
        entries = self._read() if self.path.exists() else Counter()
        for report in reports:
            for key in self._answered_by(report, entries):
                del entries[key]
        entries.update(self._key(report, finding) for report in reports for finding in report.findings)
        # One entry a line keeps reviews and merges small.
        lines = [json.dumps({**key._asdict(), "count": count}) for key, count in sorted(entries.items())]
        body = ",".join(f"\n  {line}" for line in lines)
        self.path.write_text(
            f'{{"version": {FORMAT_VERSION}, "findings": [{body}\n]}}\n', "utf-8", newline="\n"
        )
        reports[-1].notes.append(f"{shown(self.path)} now accepts {plural(entries.total(), 'finding')}.")

    def known_cases(self) -> set[str]:
        return {key.subject for key in self._read() if key.verb == "verify"}

    def _read(self) -> Counter[Key]:
        if not self.path.exists():
            raise GateError(f"the baseline {self.path} does not exist", "create it with --update-baseline")
        try:
            data = conform(json.loads(read_text(self.path)), dict[str, object], self.path, _HINT)
        except json.JSONDecodeError as error:
            raise GateError(f"{self.path}:{error.lineno}: {error.msg}", _HINT) from error
        require_version(data.get("version"), FORMAT_VERSION, self.path)
        entries: Counter[Key] = Counter()
        for entry in conform(data.get("findings"), list[_Entry], self.path, _HINT):
            entries[Key(entry.verb, entry.subject, entry.clause, entry.detail)] += entry.count
        return entries

    def _key(self, report: Report, finding: Finding) -> Key:
        subject = self._subject(report, finding.case or finding.path or "")
        return Key(report.verb, subject, finding.clause, identity(finding))

    def _subject(self, report: Report, name: str) -> str:
        if report.verb == "verify" or "://" in name:
            return name
        try:
            return Path(os.path.relpath(name or ".", self.path.parent)).as_posix()
        except ValueError:  # On another Windows drive.
            return name

    def _answered_by(self, report: Report, entries: Counter[Key]) -> list[Key]:
        """The entries that this report would have matched if they still occurred."""
        examined = {self._subject(report, name) for name in report.examined}

        def was_deleted(key: Key) -> bool:
            return key.verb == "lint" and not (self.path.parent / key.subject).exists()

        def was_looked_for(key: Key) -> bool:
            return key.subject in examined and (
                key.clause in report.checked or key.clause.startswith("driftgate.")
            )

        return [
            key for key in entries if key.verb == report.verb and (was_looked_for(key) or was_deleted(key))
        ]


def find_baseline(config: Config, given: Path | None = None, *, creating: bool = False) -> Baseline | None:
    """The file that is given or configured, or the one of the default name beside the configuration."""
    path = given or config.folder / (config.settings.baseline or DEFAULT_NAME)
    return Baseline(path) if given or config.settings.baseline or creating or path.exists() else None


def identity(finding: Finding) -> str:
    """What tells a finding from others of its clause in the same file, store or case."""
    if finding.case:
        return ""
    if finding.table or finding.record:
        return "/".join(part for part in (finding.table, finding.record, finding.field) if part)
    return " ".join((finding.excerpt or "").split())
