"""GitHub Actions: annotations on the pull request, and a summary on the job's page."""

from collections.abc import Sequence
from html import escape

from driftgate.config import Config
from driftgate.findings import Finding, Report, plural
from driftgate.report import text
from driftgate.report.places import Repository
from driftgate.report.wording import clipped, location, omissions, sentence, verdict, visible

# A job summary may hold 1 MiB.
_MOST_ROWS = 100
_MESSAGE_ESCAPES = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY_ESCAPES = _MESSAGE_ESCAPES | str.maketrans({":": "%3A", ",": "%2C"})


def render(reports: Sequence[Report], config: Config) -> str:
    """A step shows only ten annotations of each kind, so the whole text report follows them."""
    repository = Repository(config)
    annotations = [_annotation(finding, repository) for report in reports for finding in report.findings]
    return "".join(annotations) + text.render(reports, config)


def _annotation(finding: Finding, repository: Repository) -> str:
    place = repository.place(finding)
    properties = {
        "file": visible(place.path),
        "line": place.line,
        "col": place.column,
        "title": finding.clause,
    }
    listed = ",".join(
        f"{name}={str(value).translate(_PROPERTY_ESCAPES)}" for name, value in properties.items()
    )
    return f"::{finding.severity} {listed}::{place.message.translate(_MESSAGE_ESCAPES)}\n"


def job_summary(reports: Sequence[Report]) -> str:
    """Users' text stands only inside HTML blocks, where Markdown is not read."""
    blocks = [f"## driftgate {'passed' if all(report.ok for report in reports) else 'failed'}"]
    for report in reports:
        blocks += [
            f"<p>{escape(visible(line))}</p>" for line in (verdict(report), *omissions(report), *report.notes)
        ]
        findings = sorted(report.findings, key=lambda finding: finding.severity)[:_MOST_ROWS]
        if findings:
            header = "<tr><th>Severity</th><th>Clause</th><th>Where</th><th>What</th></tr>"
            blocks.append("\n".join(["<table>", header, *map(_row, findings), "</table>"]))
        if more := report.tally().total() - len(findings):
            blocks.append(f"<p>... and {plural(more, 'more finding')}</p>")
    return "\n\n".join(blocks) + "\n\n"


def _row(finding: Finding) -> str:
    cells = (finding.clause, "" if finding.case else location(finding), sentence(finding))
    coded = "".join(f"<td><code>{escape(clipped(visible(cell), 300))}</code></td>" for cell in cells)
    return f"<tr><td>{finding.severity}</td>{coded}</tr>"
