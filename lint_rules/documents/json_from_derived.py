from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Node, Rule, Source, origins, vocabulary, words, writes

_DERIVED = {words(name) for name in vocabulary("contentText contentMd contentMarkdown")}
_MOST_STEPS = 200


class JsonFromDerived(Rule):
    """The text and the Markdown are derived from `content_json`, and have lost its marks and structure.

    Building the JSON back from them overwrites the only full copy. Importing outside text is fine.
    """

    name = "json-from-derived"
    clause = "documents.json-is-truth"
    triggers = ("contentJson",)
    is_default = False
    valid = Examples(
        typescript=[
            "save({ contentJson: JSON.stringify(doc), contentText: deriveText(doc) });",
            "create({ contentJson: parseMarkdown(uploaded) });",
        ],
        python=["row.content_md = to_markdown(row.content_json)"],
    )
    invalid = Examples(
        typescript=[
            "doc.contentJson = JSON.stringify(parseMarkdown(doc.contentMd));",
            "save({ contentJson: { type: 'doc', content: [{ type: 'text', text: row.content_text }] } });",
        ],
        python=[
            "tree = from_text(row['content_text'])\n"
            "db.execute('UPDATE documents SET content_json = ? WHERE id = ?', (json.dumps(tree), key))"
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for field, value in writes(source, ["contentJson"]):
            if derived := _derived_input(value):
                place = derived if derived.source is source else value
                yield Breach(
                    place.token, f"the JSON on line {field.token.line} is rebuilt from {derived.name}"
                )


def _derived_input(value: Node) -> Node | None:
    """A derived field that the value is computed from, through any function."""
    pending = [value]
    seen: set[Node] = set()
    while pending and len(seen) < _MOST_STEPS:
        for origin in origins(pending.pop()):
            node = origin.node
            if node.kind in ("name", "member") and words(node.name) in _DERIVED:
                return node
            # A call or a record that only one field is read from does not pass on all of its inputs.
            if node not in seen and all(step.kind != "member" for step in origin.trail[1:]):
                seen.add(node)
                pending += node.each("argument", "item")
                pending += [node.receiver] if node.kind == "call" and node.receiver else []
    return None
