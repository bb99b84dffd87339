"""A file of known findings, so that a team can switch the gate on before it is clean.

An entry names a finding by what survives edits elsewhere: a line's text rather than its number, a record's id
rather than its position. Known findings are still looked for, and an entry that no longer occurs is an
error, so that a mended fault cannot return unnoticed. If another release wrote the entry it is a warning,
since the upgrade may have corrected a false alarm.
"""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from driftgate.catalog import Catalog
from driftgate.config import Config
from driftgate.errors import GateError
from driftgate.findings import STALE_BASELINE, Finding, Report, plural
from driftgate.paths import shown
from driftgate.release import VERSION
from driftgate.textfiles import conform, nested_too_deeply, read_text, require_version, write_text

FORMAT_VERSION = 1
DEFAULT_NAME = "driftgate-baseline.json"
_HINT = "restore it from version control, or delete it and run again with --update-baseline"


class Key(NamedTuple):
    verb: str
    # A path from the baseline's folder, a database URL, or a case.
    subject: str
    clause: str
    detail: str
    # The release that wrote the entry.
    release: str = VERSION

    @property
    def place(self) -> tuple[str, ...] | None:
        """What stays the same when a release blames another clause, or reports a column and not its rows."""
        if self.verb == "verify":
            return self.verb, self.subject
        table, *rest = self.detail.split("/")
        return (self.verb, self.subject, table, rest[-1]) if self.verb == "audit" and rest else None


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    verb: str
    subject: str
    clause: str
    detail: str
    count: Annotated[int, msgspec.Meta(ge=1)]
    release: str | None = None


class _File(msgspec.Struct):
    findings: list[_Entry]
    # The first release did not name itself.
    release: str = "1.0.0"


@dataclass(frozen=True)
class Baseline:
    path: Path

    def apply(self, reports: Sequence[Report], catalog: Catalog) -> None:
        """Move known findings aside, and report the entries that no longer occur."""
        unmatched = self._read()
        for report in reports:
            report.known, report.findings = self._split(report, unmatched)
        for report in reports:
            for key in self._answered_by(report, unmatched):
                del unmatched[key]
                detail = f" at `{key.detail}`" if key.detail else ""
                message = f"{key.clause} no longer occurs in {key.subject}{detail}"
                stale = catalog.clause(STALE_BASELINE).finding(message, path=shown(self.path))
                if key.release != VERSION:
                    message += f" (written by driftgate {key.release})"
                    stale = replace(stale, severity="warning", message=message)
                report.findings.append(stale)

    def update(self, reports: Sequence[Report], *, accept_new: bool) -> None:
        """Drop the entries that no longer occur. Those about what this run did not examine are kept."""
        unmatched = self._read() if self.path.exists() or not accept_new else Counter()
        accepted: Counter[Key] = Counter()
        added: Counter[str] = Counter()
        for report in reports:
            known, new = self._split(report, unmatched)
            new = new if accept_new else []
            accepted.update(self._key(report, finding) for finding in known + new)
            added.update(finding.clause for finding in new)
        removed: Counter[str] = Counter()
        for report in reports:
            for key in self._answered_by(report, unmatched):
                removed[key.clause] += unmatched.pop(key)
        entries = accepted + unmatched
        self._write(entries)
        reports[-1].notes.append(
            f"{shown(self.path)} now accepts {plural(entries.total(), 'finding')}: "
            f"added {_by_clause(added)}, removed {_by_clause(removed)}."
        )

    def known_cases(self) -> dict[str, bool]:
        """The cases that are known to fail, each with whether its passing is an error."""
        return {key.subject: key.release == VERSION for key in self._read() if key.verb == "verify"}

    def _split(self, report: Report, unmatched: Counter[Key]) -> tuple[list[Finding], list[Finding]]:
        """The known findings and the new ones. The entries that match are taken out of `unmatched`."""
        releases = sorted({key.release for key in unmatched})
        known: list[Finding] = []
        new: list[Finding] = []
        for finding in report.findings:
            current = self._key(report, finding)
            keys = (current._replace(release=release) for release in releases)
            if key := next(filter(unmatched.get, keys), None):
                unmatched[key] -= 1
            (known if key else new).append(finding)
        # What is left may match an entry in which another release reported the same problem differently.
        earlier = defaultdict(list)
        for key in +unmatched:
            if key.release != VERSION and key.place:
                earlier[key.place].append(key)
        unknown: list[Finding] = []
        for finding in new:
            renamed = [] if finding.record else earlier.pop(self._key(report, finding).place or (), [])
            for key in renamed:
                del unmatched[key]
            (known if renamed else unknown).append(finding)
        return known, unknown

    def _read(self) -> Counter[Key]:
        if not self.path.exists():
            raise GateError(f"the baseline {self.path} does not exist", "create it with --update-baseline")
        try:
            data = conform(json.loads(read_text(self.path)), dict[str, object], self.path, _HINT)
        except json.JSONDecodeError as error:
            raise GateError(f"{self.path}:{error.lineno}: {error.msg}", _HINT) from error
        except RecursionError as error:
            raise nested_too_deeply(self.path) from error
        require_version(data.get("version"), FORMAT_VERSION, self.path)
        file = conform(data, _File, self.path, _HINT)
        entries: Counter[Key] = Counter()
        for each in file.findings:
            release = each.release or file.release
            entries[Key(each.verb, each.subject, each.clause, each.detail, release)] += each.count
        return entries

    def _write(self, entries: Counter[Key]) -> None:
        # One entry a line keeps reviews and merges small.
        lines = []
        for key, count in sorted(entries.items()):
            entry = key._asdict() | {"count": count}
            if key.release == VERSION:
                del entry["release"]
            lines.append(f"\n  {json.dumps(entry)}")
        head = f'"version": {FORMAT_VERSION}, "release": "{VERSION}"'
        write_text(self.path, f'{{{head}, "findings": [{",".join(lines)}\n]}}\n')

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
            key for key in +entries if key.verb == report.verb and (was_looked_for(key) or was_deleted(key))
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


def _by_clause(counts: Counter[str]) -> str:
    return " and ".join(f"{count:,} of {clause}" for clause, count in sorted(counts.items())) or "none"
