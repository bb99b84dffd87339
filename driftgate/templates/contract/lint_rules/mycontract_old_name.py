from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, fields, vocabulary

# Both spellings: oldName and old_name.
RETIRED = vocabulary("oldName")


class OldName(Rule):
    """Code that still uses the retired field misses every record that has been migrated."""

    name = "mycontract-old-name"
    clause = "mycontract.no-old-name"
    triggers = RETIRED
    valid = Examples(typescript=["const oldName = record.name;"], python=["old_name = record.name"])
    invalid = Examples(typescript=["show(record.oldName);"], python=["record['oldName'] = text"])

    def check(self, source: Source) -> Iterator[Breach]:
        for field in fields(source, RETIRED):
            yield Breach(field.token, "oldName is retired")
