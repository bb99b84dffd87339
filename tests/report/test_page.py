import json

from playwright.sync_api import sync_playwright
from selectolax.lexbor import LexborHTMLParser

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def test_the_page_works_alone_in_a_browser(render, write, program):
    path = write("report.html", render("html"))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program("chromium"), args=QUIET).new_page()
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.goto(path.as_uri())

        def shown(section):
            return page.locator(f"#{section} tbody tr:visible").count()

        assert (page.title(), requests, complaints) == ("driftgate failed", [path.as_uri()], [])
        assert page.locator("script").count() == 1
        chart = [" ".join(text.split()) for text in page.locator("#findings summary").all_text_contents()]
        assert chart[0] == "events.local-time4 errors"
        assert (len(chart), shown("findings")) == (4, 0)
        for summary in page.locator("summary").all():
            summary.click()
        assert "</td><script>document.title" in page.locator("del").first.inner_text()
        row = page.locator("#matrix tr", has_text="events.local-time").locator("td").all_inner_texts()
        assert row[1:] == ["passed", "", "4 errors\n1 warning", "5 mended"]

        assert (shown("findings"), shown("changes"), shown("matrix")) == (3, 2, 4)
        page.select_option("#verb", "verify")
        assert (shown("findings"), shown("changes"), shown("matrix")) == (1, 0, 2)
        page.select_option("#status", "uncovered")
        assert (shown("findings"), shown("changes"), shown("matrix")) == (0, 0, 1)
        page.fill("#search", "no such words")
        assert page.locator("#nothing").is_visible()


def test_a_dry_run_is_headed_by_what_it_would_do_and_shows_the_commonest_values(gate, write):
    times = {"createdAt": "2026-01-10T09:00:00", "updatedAt": "Invalid Date"}
    write("events.json", json.dumps([{"id": f"e{n}", "source": "local:plan", **times} for n in range(3)]))

    run = gate("migrate", "events.json", "--format", "html")

    page = LexborHTMLParser(run.out)
    assert (run.status, page.css_first("h1").text()) == (
        1,
        "Dry run: would change 3 of 3 records in events.json",
    )
    assert [value.text() for value in page.css(".value")] == ['updatedAt: "Invalid Date" × 3']


def test_the_commonest_values_count_findings_that_are_not_listed(gate, write):
    times = [f"day {n}" for n in range(30)] + ["昨天"] * 7 + ["soon"] * 2
    event = {"source": "local:plan", "createdAt": "2026-01-10 09:00:00"}
    write(
        "events.json",
        json.dumps([event | {"id": f"e{n}", "updatedAt": time} for n, time in enumerate(times)]),
    )

    page = LexborHTMLParser(gate("audit", "events.json", "--format", "html").out)

    assert [value.text() for value in page.css(".value")] == [
        'updatedAt: "昨天" × 7',
        'updatedAt: "soon" × 2',
    ]
