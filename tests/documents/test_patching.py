"""A patch changes the lines that it names, and a leaf goes only with its line."""

import difflib
from itertools import count
from random import Random

import pytest

from reference_impl import Refusal
from reference_impl.documents import plain_text
from reference_impl.documents.rewriting import rewrite
from tests.documents.building import BREAK, bullets, details, doc, node, p, random_patch, table, text

IMAGE, ANN = node("image", src="a.png"), node("mention", id="ann")


def retyped(document, new_text):
    old = plain_text(document).split("\n")
    return rewrite(document, "\n".join(difflib.unified_diff(old, new_text.split("\n"), lineterm="")))


@pytest.mark.parametrize(
    ("before", "new_text", "after"),
    [
        (
            doc(node("heading", "The storm", level=1), p("It ", text("rained", "bold"), " all day")),
            "Preface\nThe great storm\nThen it rained all night",
            doc(
                p("Preface"),
                node("heading", "The great storm", level=1),
                p("Then it ", text("rained", "bold"), " all night"),
            ),
        ),
        (
            doc(node("heading", "Title", level=1), p("Some words")),
            "Some more words",
            doc(p("Some more words")),
        ),
        (
            doc(p("a"), node("image", src="x"), p("b"), p("c")),
            "a\nc",
            doc(p("a"), node("image", src="x"), p("c")),
        ),
        (doc(bullets([p("a")], [p("b")]), p("c")), "b\nc", doc(bullets([p("b")]), p("c"))),
        (doc(bullets([p("a")]), p("c")), "c", doc(p("c"))),
        (doc(p("a", BREAK, "b", BREAK, "c")), "b", doc(p("b"))),
        (doc(node("codeBlock", "a\r\nb\r\nc")), "b\nc\nd", doc(node("codeBlock", "b\r\nc\nd"))),
        (doc(p("😀 ", node("mention", id=1), " a")), "😀  b", doc(p("😀 ", node("mention", id=1), " b"))),
        (doc(table([p("a"), p("b")])), "a\nc", doc(table([p("a"), p("c")]))),
        (doc(table([p("a"), p("b")])), "b\na", doc(table([p("b"), p("a")]))),
        (doc(), "a", doc(p("a"))),
        (doc(p("to", ANN, "day we")), "now we", doc(p("now", ANN, " we"))),
        (doc(p("a", BREAK, "b")), "a\nx\nb", doc(p("a", BREAK, "x", BREAK, "b"))),
        (doc(node("codeBlock", "a\r\nb")), "a", doc(node("codeBlock", "a"))),
        (doc(details("a", p("b"))), "a\nx\nb", doc(details("a", p("x"), p("b")))),
        (doc(details("", p("b"))), "x\nb", doc(details("x", p("b")))),
    ],
)
def test_a_new_text_keeps_the_structure(before, new_text, after):
    assert retyped(before, new_text) == after


@pytest.mark.parametrize(
    ("before", "patch", "after"),
    [
        (
            [p("one"), p(), p(IMAGE), p("two")],
            "@@ -1,3 +1,2 @@\n one\n-\n \n",
            [p("one"), p(IMAGE), p("two")],
        ),
        (
            [p("one"), p(IMAGE), p(), p("two")],
            "@@ -1,3 +1,2 @@\n one\n \n-\n",
            [p("one"), p(IMAGE), p("two")],
        ),
        ([p("one"), p(), p(IMAGE), p("two")], "@@ -3 +2,0 @@\n-\n", [p("one"), p(), p("two")]),
        ([p("a", ANN), p("b")], "@@ -1,2 +1,2 @@\n-a\n-b\n+b\n+c\n", [p("b", ANN), p("c")]),
        ([p("a", ANN), p("bb")], "@@ -1,2 +1 @@\n-a\n+b\n-bb\n", [p("b", ANN)]),
        ([p(), p(IMAGE), p("c")], "@@ -1,2 +1 @@\n-\n-\n+\n", [p(IMAGE), p("c")]),
        ([p(IMAGE)], "@@ -0,0 +1 @@\n+a\n\\ No newline at end of file\n", [p(IMAGE, "a")]),
        ([p("a"), IMAGE], "@@ -1 +0,0 @@\n-a\n", [p(), IMAGE]),
        ([table([p("1"), p("2")])], "@@ -1,2 +1,2 @@\n-1\n-2\n+2\n+3\n", [table([p("2"), p("3")])]),
        (
            [p("Intro"), p("Thanks ", ANN, " for it")],
            "@@ -1,2 +1,2 @@\n-Intro\n-Thanks  for it\n+Thanks  for that\n+Bye\n",
            [p("Thanks ", ANN, " for that"), p("Bye")],
        ),
        (
            [p("Intro"), p("Ask ", ANN), p("End")],
            "@@ -1,2 +1 @@\n-Intro\n-Ask \n+Intro!\n",
            [p("Intro!"), p("End")],
        ),
    ],
)
def test_the_hunks_say_which_line_is_meant(before, patch, after):
    assert rewrite(doc(*before), patch) == doc(*after)


@pytest.mark.parametrize(
    ("before", "new_text", "after"),
    [
        ([p("A long start"), p("Ask ", ANN)], "A long start. Ask ", p("A long start. Ask ", ANN)),
        ([p("A long start"), p("Ask ", ANN)], "A long start. Ask", p("A long start. Ask", ANN)),
        ([p("Hi ", ANN), p("see ", IMAGE, "here")], "Hi , see here", p("Hi ", ANN, ", see ", IMAGE, "here")),
        (
            [p("A long start", BREAK, ANN, IMAGE, "😀 b")],
            "A long start 😀 b",
            p("A long start ", ANN, IMAGE, "😀 b"),
        ),
        (
            [p("a", ANN), p("the middle"), p(IMAGE, "z")],
            "a the middle z",
            p("a", ANN, " the middle ", IMAGE, "z"),
        ),
    ],
)
def test_joined_lines_keep_their_leaves(before, new_text, after):
    assert retyped(doc(*before), new_text) == doc(after)


@pytest.mark.parametrize(
    ("document", "new_text"),
    [
        (doc(table([p("a"), p("b")])), "a"),
        (doc(table([p("a", ANN), p("b")])), "b\na"),
        (doc(table([p("a")]), node("heading", "b"), p("c")), "b\nc\nd"),
        (doc(details("a", p("b"))), "b"),
        (doc(details("a", p("b"))), "a"),
    ],
)
def test_a_line_that_the_structure_needs_is_not_removed(document, new_text):
    with pytest.raises(Refusal, match="leave it empty"):
        retyped(document, new_text)


def walk(parent):
    for child in parent.get("content", []):
        yield child
        yield from walk(child)


@pytest.mark.parametrize("seed", range(4))
def test_only_the_named_lines_change_and_only_deleted_ones_lose_leaves(seed):
    random, numbers = Random(seed), count()

    def line():
        """Few different texts, so that only its number tells a line from its neighbours."""
        words = [
            text(word, *random.choice([[], ["bold"]])) for word in random.choice(["", "", "a", "a b"]).split()
        ]
        leaves = [node("mention", id=next(numbers)) for _ in range(random.choice([0, 1, 2]))]
        content = [*words[:1], *leaves, *([text(" b", "italic")] if words[1:] else [])]
        return node("paragraph", *content, id=next(numbers))

    for _ in range(60):
        lines = [line() for _ in range(random.randint(2, 7))]
        wrappers = [
            lambda block: block,
            lambda block: node("blockquote", block),
            lambda block: bullets([block]),
        ]
        blocks = [random.choice(wrappers)(each) for each in lines]
        image = node("image", src=next(numbers))
        blocks.insert(random.randint(0, len(blocks)), image)
        patch, fates, new_text = random_patch(random, plain_text(doc(*blocks)))

        result = rewrite(doc(*blocks), patch)

        found = list(walk(result))
        assert plain_text(result) == new_text
        assert image in found
        for old, fate in zip(lines, fates, strict=True):
            leaves = [each for each in walk(old) if each["type"] == "mention"]
            now = [each for each in found if each.get("attrs") == old["attrs"]]
            if fate == "kept":
                assert now == [old], patch
            elif fate == "reworded":
                assert [each for each in walk(now[0]) if each["type"] == "mention"] == leaves, patch
            else:
                assert now == [], patch
