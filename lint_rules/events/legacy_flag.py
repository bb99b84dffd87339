from driftgate.lint import DeclaredRule, Examples


class LegacyFlag(DeclaredRule):
    """An event has several roles at once. A flag caches one, and drifts from the fields that decide it.

    A variable, a component's property or a form's own state of the same name is fine.
    """

    name = "legacy-flag"
    clause = "events.no-legacy-flags"
    valid = Examples(
        typescript=[
            "const isTask = event.checkType !== 'none';",
            "const caret = { row: 0, isNote: false };",
            "const Row = ({ isTask }: RowProps) => <Icon isTask={isTask} />;",
        ],
        python=["is_task = event.check_type != 'none'", "render_row(label, is_task=True)"],
    )
    invalid = Examples(
        typescript=[
            "const chores = agenda.filter(item => item.isTask);",
            "repo.patch(event.id, { isNote });",
            "interface Event { isPlan?: boolean }",
        ],
        python=["if row.get('isTask'):\n    pin(row)", "event = Event(id=key, is_plan=False)"],
    )
