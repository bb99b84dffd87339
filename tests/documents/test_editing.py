"""The oracles are the prosemirror package with StarterKit's real schema, and GNU diff and patch."""

import subprocess
from hashlib import sha256

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from prosemirror import Fragment, Node, Schema, Transform

from reference_impl import Refusal
from reference_impl.documents import plain_text
from reference_impl.documents.patches import patched, unified_diff
from reference_impl.documents.selections import replace_selection, selection_text
from tests.documents.building import bullets, doc, documents, node, p, table


def optional(*names):
    return {"attrs": {name: {"default": None} for name in names}}


STARTER_KIT = Schema(
    {
        "nodes": {
            "doc": {"content": "block+"},
            "paragraph": {"content": "inline*", "group": "block"},
            "heading": {"content": "inline*", "group": "block", **optional("level")},
            "codeBlock": {"content": "text*", "group": "block", "marks": "", **optional("language")},
            "blockquote": {"content": "block+", "group": "block"},
            "horizontalRule": {"group": "block"},
            "bulletList": {"content": "listItem+", "group": "block"},
            "orderedList": {"content": "listItem+", "group": "block", **optional("start")},
            "listItem": {"content": "paragraph block*"},
            "taskList": {"content": "taskItem+", "group": "block"},
            "taskItem": {"content": "paragraph block*", **optional("checked")},
            "table": {"content": "tableRow+", "group": "block", "isolating": True},
            "tableRow": {"content": "tableCell*"},
            "tableCell": {"content": "block+", "isolating": True},
            "text": {"group": "inline"},
            "hardBreak": {"group": "inline", "inline": True},
        },
        "marks": {"link": optional("href", "title"), "bold": {}, "italic": {}, "strike": {}, "code": {}},
    }
)


def real(document):
    return Node.from_json(STARTER_KIT, document)


def joined(loaded):
    """As JSON, with neighbouring text nodes of equal marks made one."""
    content = Fragment.from_array(loaded.content.content).content
    return loaded.to_json() | {"content": list(map(joined, content))}


def text_between(loaded, start, end):
    return loaded.text_between(start, end, "\n", lambda leaf: "\n" if leaf.type.name == "hardBreak" else "")


def cuts_an_emoji(loaded, position):
    try:
        loaded.cut(0, position)
    except UnicodeDecodeError:
        return True
    return False


def replaced(document, start, end, replacement):
    evidence = sha256(selection_text(document, start, end).encode()).hexdigest()
    return replace_selection(document, start, end, evidence, replacement)


@settings(max_examples=60)
@given(documents, st.randoms(use_true_random=True))
def test_text_positions_and_replacements_are_prosemirrors(document, random):
    loaded = real(document)
    assert plain_text(document) == text_between(loaded, 0, loaded.content.size)
    positions = [each for each in range(loaded.content.size + 1) if not cuts_an_emoji(loaded, each)]
    for _ in range(5):
        start, end = sorted(random.choices(positions, k=2))
        assert selection_text(document, start, end) == text_between(loaded, start, end)
        first, last = loaded.resolve(start), loaded.resolve(end)
        if all(
            place.parent.is_textblock and place.node(-1).type.name != "tableCell" for place in (first, last)
        ):
            marks = first.marks() if start == end else first.marks_across(last)
            ours = real(replaced(document, start, end, "新😀"))
            ours.check()
            try:
                typed = Transform(loaded).replace_with(start, end, STARTER_KIT.text("新😀", marks)).doc
            except AssertionError:
                continue  # The package's own fault with nested lists, which the next test covers.
            assert joined(ours) == joined(typed)


def test_a_range_may_end_in_a_nested_list():
    document = doc(p("ab"), bullets([p("c"), bullets([p("de")], [p("f")])]))

    assert replaced(document, 2, 13, "X") == doc(p("aXe"), bullets([p(), bullets([p("f")])]))


def test_a_replacement_with_lines_splits_a_heading_but_not_code():
    document = doc(node("heading", "ab", level=2), node("codeBlock", "cd"))

    assert replaced(document, 2, 3, "x\r\ny")["content"][:2] == [node("heading", "ax", level=2), p("y")]
    assert replaced(document, 6, 7, "x\ny")["content"][1] == node("codeBlock", "cx\ny")


@pytest.mark.parametrize(
    ("document", "start", "end"),
    [
        (doc(table([p("a"), p("b")])), 4, 10),
        (doc(p("a"), table([p("b")])), 1, 8),
        (doc(node("image")), 0, 1),
        (doc(p(node("table", node("table")))), 1, 2),
    ],
)
def test_a_range_that_text_cannot_replace_is_refused(document, start, end):
    with pytest.raises(Refusal) as refused:
        replaced(document, start, end, "x")
    assert refused.value.code == "INVALID_ARGUMENT"


texts = st.lists(st.sampled_from(["a", "b", "", "-- c", "\\", "中\u2028"]), max_size=12).map("\n".join)


@settings(max_examples=40)
@given(old=texts, new=texts, context=st.sampled_from(["-U0", "-U3"]))
def test_diffs_are_exchanged_with_gnu_diff_and_patch(program, tmp_path_factory, old, new, context):
    new += "x" if new == old else ""
    folder = tmp_path_factory.mktemp("patch")
    (folder / "old").write_bytes(old.encode())
    (folder / "new").write_bytes(new.encode())

    theirs = subprocess.run([program("diff"), context, "old", "new"], cwd=folder, capture_output=True).stdout
    subprocess.run(
        [program("patch"), "-s", "old"], cwd=folder, input=unified_diff(old, new).encode(), check=True
    )

    assert patched(old, theirs.decode()).text == new
    assert (folder / "old").read_bytes() == new.encode()
