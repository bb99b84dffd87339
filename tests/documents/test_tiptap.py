"""The oracle is TipTap with every official node: as it comes, and with inline images and nested tasks."""

import json
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

from reference_impl import Refusal
from reference_impl.documents import plain_text, text_hash
from reference_impl.documents.rewriting import rewrite
from reference_impl.documents.selections import replace_selection, selection_text
from tests.documents.building import BREAK, details, doc, node, p, random_patch, table, text

DOCUMENTS = 80


@pytest.fixture
def tiptap(program, npm_packages):
    def ask(questions):
        command = [program("node"), Path(__file__).with_name("tiptap.mjs")]
        done = subprocess.run(command, input=json.dumps(questions).encode(), capture_output=True, check=True)
        return json.loads(done.stdout)

    return ask


def random_document(random, is_configured):
    image = node("image", src="a.png")
    leaves = [BREAK, node("mention", id="ann"), node("emoji", name="smile"), node("inlineMath", latex="x")]
    media = [node("horizontalRule"), node("blockMath"), *map(node, ["youtube", "audio", "twitch"])]
    (leaves if is_configured else media).append(image)

    def some(make, least=1):
        return [make() for _ in range(random.randint(least, 2))]

    def inlines():
        words = [text("ab"), text("中 c", "bold"), text("d", "code")]
        return some(lambda: random.choice(random.choice([words, words, leaves])), 0)

    def block(depth):
        def inner(least=1):
            return some(lambda: block(depth + 1), least)

        def items(name, rest):
            return some(lambda: node(name, p(*inlines()), *rest(0)))

        def in_task(least):
            return inner(least) if is_configured else some(lambda: p(*inlines()), least)

        flat = [
            lambda: p(*inlines()),
            lambda: node("heading", *inlines(), level=2),
            lambda: node("codeBlock", *random.choice([[], ["a\nb"]])),
            lambda: random.choice(media),
        ]
        nested = [
            lambda: node("blockquote", *inner()),
            lambda: node(random.choice(["bulletList", "orderedList"]), *items("listItem", inner)),
            lambda: node("taskList", *items("taskItem", in_task)),
            lambda: details(random.choice(["", "ab"]), *inner()),
            lambda: table([block(depth + 1), p(*inlines())]),
            lambda: node("table", node("tableRow", node("tableHeader", *inner()))),
        ]
        return random.choice(flat + nested * (depth < 2))()

    return doc(block(0), p(*inlines()), block(0))


@pytest.mark.parametrize("is_configured", [False, True])
def test_positions_are_tiptaps_and_it_accepts_every_apply(tiptap, is_configured):
    random = Random(is_configured)
    documents = [random_document(random, is_configured) for _ in range(DOCUMENTS)]
    first = tiptap([{"document": each, "isConfigured": is_configured} for each in documents])
    assert set(first["nodes"]) <= set(re.findall(r'"type": "(\w+)"', json.dumps(documents)))
    expected, applied = [], []
    for document, read in zip(documents, first["answers"], strict=True):
        assert plain_text(document) == read["text"]
        for _ in range(6):
            start = random.randint(0, read["size"])
            end = min(start + random.choice([0, 2, 6, 15]), read["size"])
            selected = selection_text(document, start, end)
            expected.append(({"document": document, "from": start, "to": end}, selected))
            with suppress(Refusal):
                new = random.choice(["", "X", "X\nY"])
                applied.append(replace_selection(document, start, end, text_hash(selected), new))
                assert new in plain_text(applied[-1])
        for _ in range(2):
            patch, _, new_text = random_patch(random, read["text"])
            with suppress(Refusal):
                applied.append(rewrite(document, patch))
                assert plain_text(applied[-1]) == new_text
    assert len(applied) > DOCUMENTS * 4, "most applies are refused"
    expected += [({"document": document}, plain_text(document)) for document in applied]

    answers = tiptap([question | {"isConfigured": is_configured} for question, _ in expected])["answers"]

    for (question, wanted), answer in zip(expected, answers, strict=True):
        assert answer.get("text", answer) == wanted, json.dumps(question)
