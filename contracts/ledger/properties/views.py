"""The views, read back as a spreadsheet and a Markdown renderer would read them."""

import csv
import html
import io
import re
from collections import Counter

from hypothesis import strategies as st

from driftgate.verify import ANYTHING, Target, expect, has, holds, includes, matching, one_of, unordered

from ._scenes import Options, covering, given, sha256_of

USES = ["ledger.create_item", "ledger.render_views", "ledger.read_view"]
_FORMULAS = ["=1+1", "+1", "-1", "@A1", "\t=1", "\r=1"]
_MARKUP = [
    "a,b",
    '"',
    "|",
    "\\|",
    "\n# a",
    "\r",
    "\r\n- a",
    "[a](b)",
    "![a](b)",
    "<b>",
    "**a**",
    " _a_ ",
    "`a`",
    "&lt;",
]
titles = st.lists(st.sampled_from([*_FORMULAS, *_MARKUP, "\\", "好😀"]), min_size=1, max_size=3).map("".join)


@holds("ledger.titles-stay-text", uses=USES)
def each_kind_of_markup_stays_text(target: Target) -> None:
    _require_text(target, [f"{piece}word" for piece in _FORMULAS + _MARKUP])


@holds("ledger.titles-stay-text", uses=USES, examples=10, title=titles)
def mixed_markup_stays_text(target: Target, title: str) -> None:
    _require_text(target, [f"{title}word"])


@holds("ledger.views", uses=[*USES, "clock.set"])
def the_index_has_fifty_items_by_default(target: Target) -> None:
    _create(target, [("task", "open")] * 52)
    for options, first in (({}, 2), ({"limit": 51}, 1)):
        expect(target.call("ledger.render_views", **options), has(items_count=52))
        expect(_shown(target, "index.md"), list(range(first, 52)), about="the items of index.md")
        expect(_shown(target, "manifest.csv"), list(range(52)), about="the items of manifest.csv")


@holds("ledger.views", uses=[*USES, "clock.set"], may_use=["ledger.rows"])
def filters_and_the_limit_combine(target: Target) -> None:
    kinds = [
        ("task", "done"),
        ("task", "open"),
        ("bug", "open"),
        ("task", "open"),
        ("bug", "done"),
        ("task", "done"),
    ]
    kinds += [("subtask", "reopened"), ("Task", "Open"), ("feature", "closed")]
    item_id, logged = _create(target, kinds)[0], 0
    for options in covering(
        3, item_type=(None, "task", "epic"), status=(None, "open"), limit=(None, 1), log_event=(None, True)
    ):
        reply = target.call(
            "ledger.render_views", **given(options | {"item_id": options["log_event"] and item_id})
        )
        passing = [
            number
            for number, (item_type, status) in enumerate(kinds)
            if options["item_type"] in (None, item_type) and options["status"] in (None, status)
        ]
        expect(reply, has(items_count=len(passing)))
        expect(_shown(target, "manifest.csv"), passing, about="the items of manifest.csv")
        expect(
            _shown(target, "index.md"), passing[-(options["limit"] or 50) :], about="the items of index.md"
        )
        _expect_described(target, reply)
        logged += bool(options["log_event"])
    if target.offers("ledger.rows"):
        events = [
            row
            for row in target.call("ledger.rows", table="logbook.events")
            if row["event_type"] == "render_views"
        ]
        expect(events, [has(item_id=item_id)] * logged, about="the events of rendering")


@holds(
    "ledger.views",
    "ledger.titles-stay-text",
    uses=[*USES, "ledger.add_event"],
    may_use=["ledger.identity_sync"],
)
def the_views_hold_only_what_the_database_does(target: Target) -> None:
    """The layout is open, but an item is one row of the manifest, whose cells are its present values."""
    if target.offers("ledger.identity_sync"):
        target.given("ledger.identity_sync", users=[{"user_id": "ann"}])
    item = {"item_type": "task", "title": "First", "owner_user_id": "ann"}
    item_id = target.given("ledger.create_item", **item)["item_id"]
    given_titles = ["two\nlines", 'a, "b"', "新功能 😀", "long " * 100 + "end", "First"]
    for title in given_titles:
        target.given("ledger.create_item", item_type="bug", title=title)
    target.given("ledger.render_views")
    for status in ("doing", "verified"):
        target.given("ledger.add_event", item_id=item_id, event_type="status_change", status_to=status)
    _expect_described(target, target.call("ledger.render_views"))
    manifest = list(csv.reader(io.StringIO(target.call("ledger.read_view", name="manifest.csv"), newline="")))
    rows = [
        includes(str(item_id), "verified", *item.values()),
        *(includes(title, "bug") for title in given_titles),
    ]
    expect(manifest[1:], unordered(rows), about="rows of manifest.csv")
    index = target.call("ledger.read_view", name="index.md")
    expect(index, includes("First", "新功能"), about="index.md")
    with target.should("ledger.titles-stay-text"):
        expect(
            dict(zip(*manifest[:2], strict=True)),
            has(dict.fromkeys(item, ANYTHING)),
            about="columns of manifest.csv",
        )
        _expect_a_table_that_renders(index)


def _expect_a_table_that_renders(index: str) -> None:
    expect(index, matching(r".*two(\s+|<br ?/?>)lines.*"), about="index.md")
    table = [
        [cell.strip() for cell in line.strip().strip("|").split("|")]
        for line in index.splitlines()
        if "|" in line
    ]
    if len(table) > 2:
        expect(table[1], [matching(":?-+:?")] * len(table[0]), about="the line under the table's head")
        expect(table, includes(includes(matching(r"\W*First(\W.*)?"))), about="cells of index.md")


def _create(target: Target, kinds: list[tuple[str, str]]) -> list[object]:
    """Each is a minute younger than the one before, and its title has its number."""
    ids = []
    for number, (item_type, status) in enumerate(kinds):
        target.given("clock.set", now=f"2026-01-10T01:{number:02}:00Z")
        created = target.given(
            "ledger.create_item", item_type=item_type, title=f"title{number}.", status=status
        )
        ids.append(created["item_id"])
    return ids


def _shown(target: Target, name: str) -> list[int]:
    return sorted(
        {int(number) for number in re.findall(r"title(\d+)", target.call("ledger.read_view", name=name))}
    )


def _expect_described(target: Target, reply: Options) -> None:
    for view, name in (("manifest", "manifest.csv"), ("index", "index.md")):
        content = target.call("ledger.read_view", name=name)
        expect(reply["files"][view], has(size=len(content.encode()), sha256=sha256_of(content)), about=name)


def _require_text(target: Target, texts: list[str]) -> None:
    _, plain = _rendered(target, ["word"] * len(texts))
    manifest, index = _rendered(target, texts)
    rows = list(csv.reader(io.StringIO(manifest, newline="")))
    expect(len(rows), len(texts) + 1, about="rows of manifest.csv")
    cells = [cell for row in rows for cell in row]
    for title in texts:
        quoted = [f"'{title}"] if title.lstrip().startswith(("=", "+", "-", "@")) else [title, f"'{title}"]
        expect(cells, includes(one_of(*quoted)), about="cells of manifest.csv")
    expect(_active_markup(index), _active_markup(plain), about="markup in index.md, against plain titles")
    shown = html.unescape(re.sub(r"\\(.)", r"\1", index))
    expect(shown.count("word"), plain.count("word"), about="titles in index.md")
    for title in texts:
        if title.isprintable() and title.strip() not in index:
            expect(shown, includes(title.strip()), about="the text of index.md")


def _rendered(target: Target, texts: list[str]) -> tuple[str, str]:
    target.reset()
    for title in texts:
        target.given("ledger.create_item", item_type="task", title=title)
    target.call("ledger.render_views")
    return target.call("ledger.read_view", name="manifest.csv"), target.call(
        "ledger.read_view", name="index.md"
    )


def _active_markup(markdown: str) -> dict[str, int]:
    """What is left once escapes, code spans and line breaks inside a cell are taken away."""
    bare = re.sub(r"\\[!-/:-@\[-`{-~]|(`+)[^\r\n]+?\1|<br ?/?>", "", markdown)
    return dict(Counter(re.findall(r"[\r\n|*<]|\]\(|(?<!\w)_", bare)))
