import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import jsonschema
import pytest
from markdown_it import MarkdownIt
from selectolax.lexbor import LexborHTMLParser
from wcwidth import wcswidth

from driftgate.report import Format
from driftgate.report.github import job_summary


def unstyled(text):
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


@pytest.mark.parametrize("format", Format)
def test_every_format_is_utf8_without_control_characters(render, format):
    assert not re.search(rb"[\0-\x08\x0b-\x1f]", unstyled(render(format)).encode())


def test_text_points_at_the_token_and_counts_what_it_leaves_out(render):
    text = unstyled(render("text"))

    assert "src/a b,c.ts:3:8: error events.no-legacy-flags: isTask is read\n" in text
    assert "  | 周 = e.isTask\n  |        ^^^^^^\n" in text
    assert "... and 4 more errors of events.local-time" in text
    assert "events[e1].isTask: true -> (absent)" in text
    assert "audit: 9 records; 4 errors, 1 warning" in text


def test_text_gives_each_remedy_once_and_ends_with_the_answer(render, reports):
    flag = reports[0].findings[0]
    reports[0].findings += [replace(flag, clause="events.local-time"), replace(flag, line=9)]
    reports[1].findings.append(replace(reports[1].findings[0], clause="events.local-time"))
    del reports[2:]

    lines = unstyled(render("text")).splitlines()

    assert [line.split(":")[1] for line in lines if line.startswith("src/")] == ["3", "3", "9"]
    assert sum("Remedy:" in line for line in lines) == 3
    counts = lines[lines.index("Findings by clause:") + 1 :][:3]
    assert [line.split() for line in counts] == [
        ["2", "errors", "events.local-time"],
        ["2", "errors", "events.no-legacy-flags"],
        ["1", "error", "events.routing"],
    ]
    assert lines[-1] == "Failed: 5 errors, 0 warnings in all"


@pytest.mark.parametrize("before", ["", "a" * 200, "周" * 30, "周a" * 70, "e\u0301" * 50, "😀\t" * 30])
@pytest.mark.parametrize("after", ["", " 末" * 60])
def test_carets_stand_under_the_token_within_80_columns(render, reports, before, after):
    place = {"excerpt": f"{before}名isTask{after}", "column": len(before) + 1, "end_column": len(before) + 8}
    reports[0].findings = [replace(reports[0].findings[0], **place)]

    code, carets = (line for line in unstyled(render("text")).splitlines() if line.startswith("  |"))

    assert wcswidth(code) <= 80
    assert (carets.index("^"), carets.count("^")) == (wcswidth(code.partition("名")[0]), 8)


def test_gitlab_gets_the_keys_that_it_requires(render):
    first, *others = json.loads(render("gitlab"))

    assert first.pop("fingerprint") not in [issue["fingerprint"] for issue in others]
    assert first == {
        "description": "isTask is read",
        "check_name": "events.no-legacy-flags",
        "severity": "major",
        "location": {"path": "app/src/a b,c.ts", "lines": {"begin": 3}},
    }


def test_json_has_the_fixed_keys_and_exact_values(render, awkward):
    report = json.loads(render("json"), parse_constant=pytest.fail)

    assert list(report) == ["schema", "ok", "summary", "findings"]
    assert (report["ok"], report["summary"]["errors"], report["summary"]["warnings"]) == (False, 6, 1)
    assert list(report["findings"][0]) == ["clause", "severity", "message", "rule", "path", "line", "column"]
    assert report["findings"][2]["record"] == awkward


def test_sarif_is_valid(render, npm_packages):
    schema = npm_packages / "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"

    jsonschema.validate(json.loads(render("sarif")), json.loads(schema.read_bytes()))


def test_sarif_anchors_every_result_in_the_repository(render):
    [run] = json.loads(render("sarif"))["runs"]

    places = [result["locations"][0]["physicalLocation"] for result in run["results"]]
    assert [(place["artifactLocation"]["uri"], place["region"]["startLine"]) for place in places] == [
        ("app/src/a%20b%2Cc.ts", 3),
        ("app/driftgate.toml", 1),
        ("app/driftgate.toml", 1),
    ]
    assert {result["ruleId"] for result in run["results"]} == {
        r["id"] for r in run["tool"]["driver"]["rules"]
    }


def test_sarif_fingerprints_survive_a_move_and_tell_twins_apart(render, reports):
    def fingerprints():
        return [result["partialFingerprints"] for result in json.loads(render("sarif"))["runs"][0]["results"]]

    before = fingerprints()[0]
    reports[0].findings = [replace(reports[0].findings[0], line=line) for line in (30, 31)]
    assert before == fingerprints()[0] != fingerprints()[1]


def test_junit_has_a_test_for_each_case_and_clause(render):
    root = ElementTree.fromstring(render("junit"))

    tests = {
        (test.get("classname"), test.get("name")): [child.tag for child in test]
        for test in root.iter("testcase")
    }
    assert tests == {
        ("driftgate.lint", "events.local-time"): [],
        ("driftgate.lint", "events.no-legacy-flags"): ["failure"],
        ("driftgate.verify", "events/a"): ["failure"],
        ("driftgate.verify", "events/b"): [],
        ("driftgate.verify", "events.time-format"): ["skipped"],
        ("driftgate.audit", "events.local-time"): ["failure"],
    }
    assert (root.get("tests"), root.get("failures"), root.get("skipped")) == ("6", "3", "1")


def test_github_gets_one_command_for_each_finding_and_none_from_data(render):
    lines = unstyled(render("github")).splitlines()

    commands = [line for line in lines if line.lstrip().startswith("::")]
    assert (
        commands[0]
        == "::error file=app/src/a b%2Cc.ts,line=3,col=8,title=events.no-legacy-flags::isTask is read"
    )
    assert len(commands) == 3
    assert "100%25" in commands[1] and "%0Agot: " in commands[1]
    assert not any("##[" in line for line in lines if line not in commands)


def test_the_job_summary_shows_data_as_text(reports):
    page = LexborHTMLParser(MarkdownIt("commonmark").render(job_summary(reports)))

    assert not page.css("script, a")
    assert '<script>document.title = "run"</script> ]]> [x](y)' in page.css("code")[-1].text()


def test_colour_is_for_terminals_only(gate, monkeypatch):
    command = ("verify", "events", "--case", "route")
    assert "\x1b[" not in gate(*command).out
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[" in gate(*command).out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" not in gate(*command).out
