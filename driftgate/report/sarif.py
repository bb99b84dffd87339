"""SARIF 2.1.0, within what GitHub code scanning requires and accepts."""

import json
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import quote

from driftgate.catalog import Clause
from driftgate.config import Config
from driftgate.findings import Finding, Report
from driftgate.release import VERSION
from driftgate.report.places import Repository
from driftgate.report.wording import clipped, verdict

_MOST_RESULTS = 25_000
_LONGEST_DESCRIPTION = 1024


def render(reports: Sequence[Report], config: Config) -> str:
    findings = [finding for report in reports for finding in report.findings]
    # Errors first, so that the limit drops warnings.
    findings = sorted(findings, key=lambda finding: finding.severity)[:_MOST_RESULTS]
    clauses = {finding.clause for finding in findings}.union(*(report.checked for report in reports))
    rules = [_rule(config.catalog.clause(clause)) for clause in sorted(clauses)]
    totals = [{"level": "note", "message": _message(verdict(report))} for report in reports]
    run = {
        "tool": {"driver": {"name": "driftgate", "version": VERSION, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": totals}],
        "columnKind": "unicodeCodePoints",
        "results": list(_results(findings, Repository(config))),
    }
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2) + "\n"


def _rule(clause: Clause) -> dict[str, Any]:
    return {
        "id": clause.id,
        "shortDescription": {"text": clipped(clause.statement, _LONGEST_DESCRIPTION)},
        "fullDescription": {"text": clipped(clause.reason, _LONGEST_DESCRIPTION)},
        "help": {"text": clause.remedy},
        "defaultConfiguration": {"level": clause.severity},
    }


def _results(findings: Sequence[Finding], repository: Repository) -> Iterator[dict[str, Any]]:
    for finding, place, fingerprint in repository.identified(findings):
        region = {
            "startLine": place.line,
            "startColumn": place.column,
            "endLine": place.line,
            "endColumn": place.end_column,
        }
        uri = quote(place.path, errors="surrogateescape")
        yield {
            "ruleId": finding.clause,
            "level": finding.severity,
            "message": _message(place.message),
            "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}],
            # GitHub's upload action adds `primaryLocationLineHash`, and warns of one that it did not compute.
            "partialFingerprints": {"driftgate/v1": fingerprint},
        }


def _message(text: str) -> dict[str, str]:
    """SARIF reads `[text](target)` in a plain message as a link."""
    return {"text": text.replace("](", "] (")}
