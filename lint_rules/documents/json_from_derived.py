from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Node, Rule, Source, inputs, vocabulary, words, writes

_DERIVED = {words(name) for name in vocabulary("contentText contentMd contentMarkdown")}


class JsonFromDerived(Rule):
    """The text and the Markdown are derived from `content_json`, and have lost its marks and structure.

    Building the JSON back from them overwrites the only full copy. Importing outside text, and starting a
    new document from Markdown, are fine.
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
        for field, value in writes(source, self.triggers):
            derived = _derived_input(value)
            if (
                derived
                and (record := self.record(field))
                and record.verbs != {"insert"}
                and not record.is_shown
            ):
                place = derived if derived.source is source else value
                yield Breach(
                    place.token, f"the JSON on line {field.token.line} is rebuilt from {derived.name}"
                )


def _derived_input(value: Node) -> Node | None:
    for origin in inputs(value):
        node, *way = origin.trail
        # A result's own JSON field is taken to come from the JSON that the function was given.
        is_carried_over = any(
            each.kind == "member" and words(each.name) == ("content", "json") for each in way
        )
        if node.kind in ("name", "member") and words(node.name) in _DERIVED and not is_carried_over:
            return node
    return None
