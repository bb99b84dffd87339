"""The result model that every verb fills and every output format reads."""

import dataclasses
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal, NamedTuple

Severity = Literal["error", "warning"]
Verb = Literal["lint", "verify", "audit", "migrate", "undo"]
STALE_BASELINE = "driftgate.stale-baseline"

as_json = json.JSONEncoder(ensure_ascii=False, default=str).encode


class Absent(Enum):
    """No value at all, which JSON's null is not."""

    ABSENT = "absent"


ABSENT = Absent.ABSENT


@dataclass(frozen=True, slots=True)
class Finding:
    """One breach of one clause."""

    clause: str
    severity: Severity
    message: str
    rule: str | None = None
    # A file as the user would type it, with forward slashes, or a database URL without its password.
    path: str | None = None
    # Both count from 1; columns count code points, and the end is exclusive.
    line: int | None = None
    column: int | None = None
    end_column: int | None = None
    # The text of that line, for excerpts, and to know the finding again after it has moved.
    excerpt: str | None = None
    case: str | None = None
    table: str | None = None
    record: str | None = None
    field: str | None = None
    value: Any = ABSENT
    # Labelled lines that show how a check failed.
    evidence: Mapping[str, str] | None = None


class Change(NamedTuple):
    """One value that a migration changes; ABSENT on one side is an addition or a removal."""

    clause: str
    table: str
    record: str | None
    field: str | None
    before: Any
    after: Any


@dataclass(frozen=True, slots=True)
class Skipped:
    """A table, column, clause, file or glob that went unchecked."""

    what: str
    why: str


@dataclass
class Report:
    """What one verb found."""

    verb: Verb
    # What was looked at, in a phrase: "212 files". Output formats add the counts of findings.
    headline: str
    findings: list[Finding] = dataclasses.field(default_factory=list)
    # Findings that were counted but not listed, by clause and severity.
    unlisted: Counter[tuple[str, Severity]] = dataclasses.field(default_factory=Counter)
    # By clause, how often each `stored_value` occurs in a larger sample than the listed findings.
    values: dict[str, Counter[str]] = dataclasses.field(default_factory=dict)
    # Findings that a baseline accepts.
    known: list[Finding] = dataclasses.field(default_factory=list)
    skipped: list[Skipped] = dataclasses.field(default_factory=list)
    # The verb's own figures, for `summary` in JSON.
    summary: dict[str, Any] = dataclasses.field(default_factory=dict)
    # Sentences for the reader, such as where a backup went.
    notes: list[str] = dataclasses.field(default_factory=list)
    # The clauses that this run enforced, and those that it could not.
    checked: set[str] = dataclasses.field(default_factory=set)
    uncovered: set[str] = dataclasses.field(default_factory=set)
    # The paths or cases that were examined whole: only there can a baseline entry be stale.
    examined: set[str] = dataclasses.field(default_factory=set)
    # A migration's complete count of changes for each clause, and samples of them.
    mended: Counter[str] = dataclasses.field(default_factory=Counter)
    changes: list[Change] = dataclasses.field(default_factory=list)
    # Whether warnings fail too.
    strict: bool = False
    # Whether the text report of `verify` shows every failure, and not one for each clause.
    in_full: bool = False

    def tally(self) -> Counter[tuple[str, Severity]]:
        """The complete count of findings by clause and severity."""
        return Counter((finding.clause, finding.severity) for finding in self.findings) + self.unlisted

    def count(self, severity: Severity) -> int:
        return sum(count for (_, counted), count in self.tally().items() if counted == severity)

    def fails_on(self, clause: str, severity: Severity) -> bool:
        # A stale entry is a warning when an upgrade made it stale, and an upgrade alone fails no gate.
        return severity == "error" or (self.strict and clause != STALE_BASELINE)

    @property
    def ok(self) -> bool:
        return not any(self.fails_on(*kind) for kind in self.tally())


def stored_value(field: str, value: Any) -> str:
    """A short text by which equal values are counted. It is empty for a finding that quotes none."""
    return "" if value is ABSENT else f"{field}: {as_json(value):.60}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
