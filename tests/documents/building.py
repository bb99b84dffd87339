"""Short ways to write TipTap JSON, and documents of every StarterKit node."""

from hypothesis import strategies as st


def text(value, *marks):
    applied = [{"type": mark} if isinstance(mark, str) else mark for mark in marks]
    return {"type": "text", "text": value} | ({"marks": applied} if applied else {})


def node(type, *content, **attrs):
    inner = [text(child) if isinstance(child, str) else child for child in content]
    return {"type": type} | ({"attrs": attrs} if attrs else {}) | ({"content": inner} if inner else {})


def doc(*content):
    return node("doc", *content)


def p(*content):
    return node("paragraph", *content)


def bullets(*items):
    return node("bulletList", *(node("listItem", *blocks) for blocks in items))


def table(*rows):
    return node("table", *(node("tableRow", *(node("tableCell", cell) for cell in row)) for row in rows))


def details(summary, *blocks):
    return node("details", node("detailsSummary", *filter(None, [summary])), node("detailsContent", *blocks))


def random_patch(random, old_text):
    """A patch, what it does to each line, and the text that it gives. It keeps at least one line."""
    old = old_text.split("\n")
    fates = random.choices(["kept", "reworded", "deleted"], [4, 2, 1], k=len(old))
    fates[random.randrange(len(old))] = "kept"
    # A diff cannot say which of two removed lines in a row was reworded, so no deletion comes just before.
    for index in range(1, len(old)):
        if fates[index - 1 : index + 1] == ["deleted", "reworded"]:
            fates[index] = "kept"
    body = []
    for line, fate, before in zip(old, fates, ["kept", *fates], strict=False):
        if before == fate == "kept" and random.random() < 0.3:
            body.append("+" + random.choice(["", "a", "new"]))
        body.append((" " if fate == "kept" else "-") + line)
        if fate == "reworded":
            body.append("+" + random.choice(["", "b", f"{line} 😀", line[1:]]))
    new = [line[1:] for line in body if line[0] != "-"]
    return "\n".join([f"@@ -1,{len(old)} +1,{len(new)} @@", *body, ""]), fates, "\n".join(new)


def link(href, **attrs):
    return {"type": "link", "attrs": {"href": href, **attrs}}


BREAK = node("hardBreak")
PIECES = [
    *"!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~  \t\nab1中。😀\u3000\xa0\x0b\x01\u2028é",
    *["**", "```", "1. ", "- ", "---", "&amp;", "&#35;", "<b>", "[x] ", "](", "]: ", "    ", "===", " #"],
]
words = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)
MARKS = ["bold", "italic", "strike", "code", link("/a"), link("/b(1)|&amp;*", title='a "b" \\ *')]
marks = st.lists(st.sampled_from(MARKS), max_size=3, unique_by=lambda mark: type(mark) is dict or mark)
inlines = st.lists(
    st.builds(lambda value, applied: text(value, *applied), words, marks) | st.just(BREAK), max_size=4
)
paragraphs = inlines.map(lambda content: p(*content))


def _wrappers(blocks):
    items = st.lists(st.tuples(paragraphs, st.lists(blocks, max_size=2)), min_size=1, max_size=2)

    def listed(type, item_type, entries, checked=None, **attrs):
        box = {} if checked is None else {"checked": checked}
        return node(type, *(node(item_type, first, *rest, **box) for first, rest in entries), **attrs)

    return st.one_of(
        st.lists(blocks, min_size=1, max_size=2).map(lambda content: node("blockquote", *content)),
        st.builds(listed, st.just("bulletList"), st.just("listItem"), items),
        st.builds(
            listed, st.just("orderedList"), st.just("listItem"), items, start=st.sampled_from([0, 1, 9])
        ),
        st.builds(listed, st.just("taskList"), st.just("taskItem"), items, st.booleans()),
    )


_leaves = st.one_of(
    paragraphs,
    st.builds(lambda content, level: node("heading", *content, level=level), inlines, st.integers(1, 6)),
    st.lists(words, max_size=1).map(lambda code: node("codeBlock", *code, language="js")),
    st.just(node("horizontalRule")),
    st.lists(st.tuples(paragraphs, paragraphs), min_size=1, max_size=2).map(lambda rows: table(*rows)),
)
_shallow = _leaves | _wrappers(_leaves)
documents = st.lists(_shallow | _wrappers(_shallow), min_size=1, max_size=3).map(
    lambda content: doc(*content)
)
