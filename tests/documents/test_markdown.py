"""markdown-it-py is the oracle: what it reads from our Markdown must be what the JSON says."""

from itertools import product
from urllib.parse import unquote

import pytest
from hypothesis import given, settings
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from reference_impl.documents import derive
from tests.documents.building import BREAK, PIECES, bullets, doc, documents, link, node, p, table, text, words

PARSER = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
NAMES = {"strong": "bold", "em": "italic", "s": "strike"}


def characters(value, marks):
    return [(each, frozenset() if each == "\n" else frozenset(marks)) for each in value]


def read_inline(tree, marks=()):
    match tree.type:
        case "text":
            return characters(tree.content, marks)
        case "code_inline":
            return characters(tree.content, [*marks, "code"])
        case "hardbreak" | "html_inline":
            return characters({"": "\n", "<br>": "\n", "<wbr>": ""}[tree.content], marks)
        case "link":
            marks = [*marks, (unquote(tree.attrs["href"]), tree.attrs.get("title"))]
        case _ if tree.type in NAMES:
            marks = [*marks, NAMES[tree.type]]
    return [each for child in tree.children for each in read_inline(child, marks)]


def read(tree):
    match tree.type:
        case "paragraph" | "heading":
            return tree.tag, read_inline(tree)
        case "fence":
            return "code", tree.info, tree.content.removesuffix("\n")
        case "table":
            return "table", [list(map(read_inline, row)) for part in tree.children for row in part.children]
        case "ordered_list":
            return "ol", tree.attrs.get("start", 1), list(map(read, tree.children))
    return tree.tag, list(map(read, tree.children))


def meant_inline(block):
    found = []
    for child in block.get("content", []):
        marks = [
            (mark["attrs"]["href"], mark["attrs"].get("title")) if "attrs" in mark else mark["type"]
            for mark in child.get("marks", [])
        ]
        found += characters(child.get("text", "\n"), marks)
    return found


def meant(block):
    content, attrs = block.get("content", []), block.get("attrs", {})
    match block["type"]:
        case "paragraph":
            return ("p", meant_inline(block)) if content else None
        case "heading":
            return f"h{attrs['level']}", meant_inline(block)
        case "codeBlock":
            return "code", attrs["language"], "".join(child["text"] for child in content)
        case "table":
            return "table", [[meant_inline(cell["content"][0]) for cell in row["content"]] for row in content]
        case "taskItem":
            # To CommonMark, the box is text.
            box, first = "[x]" if attrs["checked"] else "[ ]", content[0].get("content")
            content = [p(f"{box} ", *first) if first else p(box), *content[1:]]
    inner = list(filter(None, map(meant, content)))
    if block["type"] == "orderedList":
        return "ol", attrs["start"], inner
    tags = {"blockquote": "blockquote", "horizontalRule": "hr", "bulletList": "ul", "taskList": "ul"}
    return tags.get(block["type"], "li"), inner


def parsed(markdown):
    return list(map(read, SyntaxTreeNode(PARSER.parse(markdown)).children))


def assert_round_trip(document):
    markdown = derive(document).markdown
    assert parsed(markdown) == list(filter(None, map(meant, document["content"]))), markdown


@settings(max_examples=120)
@given(documents)
def test_any_document_parses_back(document):
    assert_round_trip(document)


@pytest.mark.parametrize(
    "marks", [(), ("bold",), ("italic", "bold"), ("code",), ("code", link("/a"))], ids=str
)
def test_each_piece_of_syntax_parses_back_alone_and_between_words(marks):
    for piece in [*PIECES, "a\rb"]:
        marked = text(piece, *marks) if "\r" not in piece else text(piece)
        assert_round_trip(doc(p(marked), p("a", marked, "b"), p("a|", BREAK, marked), table([p(marked)])))


def test_every_overlap_of_emphasis_parses_back():
    choices = [(), ("bold",), ("italic",), ("bold", "italic"), ("strike", "italic")]
    for first, second, third in product(choices, repeat=3):
        assert_round_trip(doc(p("中", text("a", *first), text("b", *second), text("。", *third), "c")))


@pytest.mark.parametrize(
    "document",
    [
        doc(bullets([p(), bullets([p(), bullets([p()])])])),
        doc(bullets([p(), node("horizontalRule")])),
        doc(bullets([p("a"), bullets([p()]), p("b")])),
        doc(bullets([p("a")]), p(), bullets([p("b")]), bullets([p("c")])),
        doc(p("Look!", text("here", link("/a")))),
        doc(node("heading", "C #", level=2)),
    ],
)
def test_shapes_that_look_like_other_syntax(document):
    assert_round_trip(document)


def test_ordinary_writing_is_ordinary_markdown():
    document = doc(
        node("heading", "第一章", level=2),
        p(
            "It was ",
            text("very", "bold"),
            " cold (3.5 - 1), ",
            text("see", link("https://example.com/?a=1&b")),
            "!",
        ),
        bullets(
            [p("one"), node("orderedList", node("listItem", p(text("two", "italic"))), start=1)], [p("x")]
        ),
        node("taskList", node("taskItem", p("done"), checked=True)),
        node("blockquote", p("a", BREAK, "b"), node("codeBlock", "x = 1", language="python")),
        table([p("a"), p("b")], [p("1"), p("2")]),
        node("image", src="a b.png", alt="A"),
    )

    assert derive(document).markdown.split("\n\n") == [
        "## 第一章",
        "It was **very** cold (3.5 - 1), [see](https://example.com/?a=1&b)!",
        "- one\n  1. *two*\n- x",
        "+ [x] done",
        "> a\\\n> b\n>\n> ```python\n> x = 1\n> ```",
        "| a | b |\n| --- | --- |\n| 1 | 2 |",
        "![A](a%20b.png)",
    ]


@pytest.mark.parametrize(
    ("block", "markdown"),
    [
        (node("callout", node("title", "Note"), p(text("a", "underline", "bold"))), "Note\n\n**a**"),
        (p("a", node("mention", label="Ann"), node("ruby", "b")), "ab"),
        (p(text("a", "strong"), node("hard_break"), text("b", "em")), "**a**\\\n*b*"),
        (node("ordered_list", node("list_item", p("a")), order=3), "3. a"),
        (node("heading", "a", level="big"), "# a"),
        (node("bulletList", p("a"), node("listItem", "b"), node("listItem")), "- a\n- b\n-"),
        (p(text("a", link("javascript:void(0)")), text("b", {"type": "link"})), "ab"),
        (node("table"), ""),
        (
            node(
                "table",
                node(
                    "tableRow", node("tableHeader", p("a"), rowspan=2), node("tableHeader", p("b"), colspan=2)
                ),
                node("tableRow", node("tableCell", p("c"), bullets([p("d")])), node("tableCell")),
            ),
            "| a | b |  |\n| --- | --- | --- |\n|  | c<br>d |  |",
        ),
    ],
)
def test_what_markdown_cannot_say_keeps_its_text(block, markdown):
    assert derive(doc(block)).markdown == markdown


def nested(depth, wrap):
    block = p("*deep*")
    for _ in range(depth):
        block = wrap(block)
    return doc(block)


def test_the_deepest_list_parses_back():
    assert_round_trip(nested(48, lambda block: bullets([block])))


@pytest.mark.parametrize("depth", [49, 5000])
def test_deeper_nesting_falls_back_to_text_and_is_logged(depth, caplog):
    derived = derive(nested(depth, lambda block: node("blockquote", block)))

    assert (derived.text, derived.markdown) == ("*deep*", "\\*deep\\*")
    assert derived.markdown_error["code"] == "ENCODING_FAILED"
    assert "ENCODING_FAILED" in caplog.text


@settings(max_examples=40)
@given(words)
def test_the_fallback_parses_back_to_the_lines_of_the_text(value):
    derived = derive(doc(p(value)), serializer=lambda _: 1 / 0)

    assert parsed(derived.markdown) == [("p", characters(line, [])) for line in value.split("\n") if line]
