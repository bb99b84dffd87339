"""GitLab's Code Quality report, which a merge request shows beside its changes."""

import json
from collections.abc import Sequence

from driftgate.config import Config
from driftgate.findings import Report
from driftgate.report.places import Repository

_SEVERITIES = {"error": "major", "warning": "minor"}


def render(reports: Sequence[Report], config: Config) -> str:
    findings = [finding for report in reports for finding in report.findings]
    issues = [
        {
            "description": place.message,
            "check_name": finding.clause,
            "fingerprint": fingerprint,
            "severity": _SEVERITIES[finding.severity],
            "location": {"path": place.path, "lines": {"begin": place.line}},
        }
        for finding, place, fingerprint in Repository(config).identified(findings)
    ]
    return json.dumps(issues, indent=2) + "\n"
