"""The views, read back as a spreadsheet and a Markdown renderer would read them."""

import csv
import hashlib
import html
import io
import re
from collections import Counter

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, includes, matching, one_of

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


@holds("ledger.titles-stay-text", uses=USES, examples=15, title=titles)
def mixed_markup_stays_text(target: Target, title: str) -> None:
    _require_text(target, [f"{title}word"])


@holds("ledger.views", uses=USES)
def the_reply_describes_the_files(target: Target) -> None:
    target.call("ledger.create_item", item_type="task", title="新功能")
    files = target.call("ledger.render_views")["files"]
    for view, name in (("manifest", "manifest.csv"), ("index", "index.md")):
        content = target.call("ledger.read_view", name=name).encode()
        expect(files[view], has(size=len(content), sha256=hashlib.sha256(content).hexdigest()), about=name)


@holds("ledger.views", uses=USES)
def the_index_has_fifty_items_by_default(target: Target) -> None:
    _, index = _rendered(target, [f"title{number}." for number in range(51)])
    expect({int(number) for number in re.findall(r"title(\d+)", index)} == set(range(1, 51)), True)


@holds("ledger.views", uses=USES)
def the_views_hold_only_what_the_database_does(target: Target) -> None:
    """The layout is open. If it is a table, it is one that renders, and an item's cells are its values."""
    item = {"item_type": "task", "title": "First", "status": "done", "owner_user_id": "ann"}
    item_id = str(target.call("ledger.create_item", **item)["item_id"])
    target.call("ledger.create_item", item_type="task", title="two\nlines")
    target.call("ledger.render_views")
    manifest = csv.DictReader(io.StringIO(target.call("ledger.read_view", name="manifest.csv")))
    expect(list(manifest), includes(has(item_id=item_id, **item)), about="rows of manifest.csv")
    index = target.call("ledger.read_view", name="index.md")
    expect(index, matching(r".*two(\s+|<br ?/?>)lines.*"), about="index.md")
    table = [
        [cell.strip() for cell in line.strip().strip("|").split("|")]
        for line in index.splitlines()
        if "|" in line
    ]
    if len(table) > 2:
        expect(table[1], [matching(":?-+:?")] * len(table[0]), about="the line under the table's head")
        expect(table, includes(includes(matching(r"\W*First(\W.*)?"))), about="cells of index.md")


def _require_text(target: Target, given: list[str]) -> None:
    _, plain = _rendered(target, ["word"] * len(given))
    manifest, index = _rendered(target, given)
    rows = list(csv.reader(io.StringIO(manifest, newline="")))
    expect(len(rows), len(given) + 1, about="rows of manifest.csv")
    cells = [cell for row in rows for cell in row]
    for title in given:
        quoted = [f"'{title}"] if title.lstrip().startswith(("=", "+", "-", "@")) else [title, f"'{title}"]
        expect(cells, includes(one_of(*quoted)), about="cells of manifest.csv")
    expect(_active_markup(index), _active_markup(plain), about="markup in index.md, against plain titles")
    shown = html.unescape(re.sub(r"\\(.)", r"\1", index))
    expect(shown.count("word"), plain.count("word"), about="titles in index.md")
    for title in given:
        if title.isprintable() and title.strip() not in index:
            expect(shown, includes(title.strip()), about="the text of index.md")


def _rendered(target: Target, given: list[str]) -> tuple[str, str]:
    target.reset()
    for title in given:
        target.call("ledger.create_item", item_type="task", title=title)
    target.call("ledger.render_views")
    return target.call("ledger.read_view", name="manifest.csv"), target.call(
        "ledger.read_view", name="index.md"
    )


def _active_markup(markdown: str) -> dict[str, int]:
    """What is left once escapes, code spans and line breaks inside a cell are taken away."""
    bare = re.sub(r"\\[!-/:-@\[-`{-~]|(`+)[^\r\n]+?\1|<br ?/?>", "", markdown)
    return dict(Counter(re.findall(r"[\r\n|*<]|\]\(|(?<!\w)_", bare)))
