"""JUnit XML: a test for each case of `verify`, and for each clause of the other verbs."""

from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from driftgate.config import Config
from driftgate.findings import Finding, Report, plural
from driftgate.report.wording import location, paragraph, sentence, visible


def render(reports: Sequence[Report], config: Config) -> str:
    root = Element("testsuites", name="driftgate")
    root.extend(map(_suite, reports))
    for element in (root, *root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("skipped", "skipped")):
            element.set(total, str(sum(1 for _ in element.iter(tag))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _suite(report: Report) -> Element:
    suite = Element("testsuite", name=visible(f"{report.verb}: {report.headline}"))
    found: dict[str, list[Finding]] = defaultdict(list)
    for finding in report.findings:
        found[finding.case or finding.clause].append(finding)
    known_cases = {finding.case for finding in report.known}
    ran = report.examined if report.verb == "verify" else report.checked
    for name in sorted(ran | found.keys() | {clause for clause, _ in report.unlisted}):
        test = SubElement(suite, "testcase", classname=f"driftgate.{report.verb}", name=visible(name))
        _describe(test, report, name, found[name])
        if name in known_cases:
            SubElement(test, "skipped", message="a known failure, accepted by the baseline")
    for clause in sorted(report.uncovered):
        test = SubElement(suite, "testcase", classname=f"driftgate.{report.verb}", name=clause)
        SubElement(test, "skipped", message="not covered")
    return suite


def _describe(test: Element, report: Report, name: str, findings: list[Finding]) -> None:
    lines = [
        f"{visible(location(each))}: {each.severity} {each.clause}: {paragraph(each)}" for each in findings
    ]
    unlisted = {kind: count for kind, count in report.unlisted.items() if kind[0] == name}
    if unlisted:
        lines.append(f"... and {plural(sum(unlisted.values()), 'more finding')}")
    failing = [each for each in findings if report.fails_on(each.clause, each.severity)]
    if count := len(failing) + sum(count for kind, count in unlisted.items() if report.fails_on(*kind)):
        message = visible(sentence(failing[0])) if failing and count == 1 else plural(count, "error")
        SubElement(test, "failure", message=message).text = "\n".join(lines)
    elif lines:
        SubElement(test, "system-out").text = "\n".join(lines)
