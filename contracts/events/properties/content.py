"""An eventlog on its way to HTML and back."""

import json
from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds

MARKS = {"bold": True, "italic": True, "underline": True, "color": "#FF0000", "backgroundColor": "#FFFF00"}
leaves = st.fixed_dictionaries(
    {
        "text": st.lists(st.sampled_from(["a", "<b>", "&amp;", '"', "周", "😀"]), min_size=1, max_size=3).map(
            "".join
        )
    },
    optional={mark: st.just(value) for mark, value in MARKS.items()},
)
paragraphs = st.builds(
    lambda children: {"type": "paragraph", "children": children}, st.lists(leaves, min_size=1, max_size=3)
)


def _characters(node: Any) -> list[list[Any]]:
    """Each character with its marks, however the leaves are cut."""
    if "children" in node:
        return [character for child in node["children"] for character in _characters(child)]
    return [[character, {mark: node[mark] for mark in MARKS if node.get(mark)}] for character in node["text"]]


@holds(
    "events.eventlog-conversion",
    uses=["events.create"],
    examples=20,
    document=st.lists(paragraphs, min_size=1, max_size=3),
)
def html_carries_the_text_and_its_marks(target: Target, document: list[Any]) -> None:
    text = "\n".join("".join(leaf["text"] for leaf in block["children"]) for block in document)
    sent = target.call("events.create", event={"eventlog": json.dumps(document)})
    expect(sent, has(eventlog=has(plainText=text)))
    back = target.call("events.create", event={"eventlog": sent["eventlog"]["html"]})
    blocks = json.loads(back["eventlog"]["slateJson"])
    expect([_characters(block) for block in blocks], [_characters(block) for block in document])
