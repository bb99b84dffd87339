"""The words of the clause that a rule gets when it names none."""

from driftgate.fields.model import Table
from driftgate.fields.rules import VALUE_KINDS, Rule, listed, shown

# Each takes the table, the field with its table, and the rule's argument.
_STATEMENTS = {
    "exists": "The store has the table {0}.",
    "key": "Each record of {0} has {2}, and no two have the same.",
    "unique": "No two records of {0} have the same {2}.",
    "closed": "A record of {0} has only declared fields.",
    "required": "{1} is neither absent nor null.",
    "retired": "{1} is retired: it holds no value, and no code uses it.",
    "empty": "{1} is absent when it is unset, and never null or empty text.",
    "empty_list": "{1} is never an empty list.",
    "references": "{1} is the key of a record of {2}.",
    "acyclic": "Following {1} never leads back to the same record.",
    "owner": "Only {2} writes {1}.",
    "immutable": "No update writes {1}.",
}
_BY_HAND = "Correct the code that writes it, and correct stored records by hand."
_MIGRATE = "Correct the code that writes it. `driftgate migrate` {}."
_EMPTY = ("An empty value hides that the field is unset.", "Leave the field out.")
_DUPLICATE = (
    "A look-up would find either of two records.",
    "Change or remove one of the records. Only someone who knows the data can say which.",
)
_READERS = "Code that reads the field relies on it."
# The reason and the remedy.
_WHY = {
    "exists": (
        "No rule of a table can be checked while the table is not found.",
        "Correct its name in tables.yaml, give its stored name with --table, or declare it `optional: true`.",
    ),
    "key": _DUPLICATE,
    "unique": _DUPLICATE,
    "closed": (
        "No rule governs a field that is not declared.",
        "Declare the field, or list it under [extra_fields] in the configuration.",
    ),
    "empty": _EMPTY,
    "empty_list": _EMPTY,
    "time": (
        "Times in different forms sort wrongly, and are read in different zones.",
        _MIGRATE.format("converts stored times"),
    ),
    "references": (
        "A reference to nothing drops out of every join.",
        "Restore the record, or remove the reference.",
    ),
    "acyclic": ("A walk along a cycle never ends.", "Remove one reference of the cycle."),
    "owner": ("A write that goes around the owner skips its checks.", "Call the owner instead."),
    "immutable": ("Other records and code rely on its first value.", "Set it when the record is created."),
}


def wording(rule: Rule, table: Table) -> tuple[str, str, str]:
    """The statement, the reason and the remedy."""
    field = next((field for field in table.walk() if field.path == rule.path), None)
    reason, remedy = _WHY.get(rule.kind, (_READERS, _BY_HAND))
    statement = _statement(rule)
    if field and field.map and rule.kind in ("enum", "map"):
        pairs = listed([f"{old} to {shown(new)}" for old, new in field.map.items()], "and")
        remedy = _MIGRATE.format(f"changes {pairs}")
    if field and rule.kind == "retired":
        successor = field.successor
        reason = "Current code does not read the field, so what it holds goes stale."
        remedy = (
            f"Use {successor} instead." if successor else "Stop using it, and clear stored values by hand."
        )
        remedy += " `driftgate migrate` moves stored values." if field.moved_to else ""
    return statement, (field or table).description or reason, remedy


def _statement(rule: Rule) -> str:
    names_fields = rule.kind == "key" or (rule.kind == "unique" and not rule.path)
    argument = listed(rule.argument, "and") if names_fields else rule.argument
    subject = f"{rule.table}.{rule.path}"
    if rule.kind in VALUE_KINDS:
        return f"{subject} is {rule.wanted}."
    return _STATEMENTS[rule.kind].format(rule.table, subject, rule.path if argument is True else argument)
