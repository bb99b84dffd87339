"""What the report of a migration says about the schema, for the app's developers."""

from dataclasses import replace

from driftgate.findings import Report
from driftgate.migrate.sql.rewrite import Rewrite
from driftgate.migrate.sql.schema_editor import SchemaEditor


def add_impact(schema: SchemaEditor, rewrite: Rewrite) -> None:
    """Gives each affected field the name of its column, what happens to that, and what names it."""
    impact = rewrite.plan.impact
    for change in schema.changes:
        if change.table:
            effect = impact.of(change.table, change.field)
            effect.name, effect.kind = change.name, change.kind if effect.kind == "changed" else effect.kind
            effect.details += filter(None, [change.detail])
    for table, field in impact.places:
        if not (layout := schema.store.layouts.get(table)):
            continue
        effect, stored, pending = impact.of(table, field), layout.stored, rewrite.pending[table]
        columns = [it.name for name, it in layout.columns.items() if name.partition(".")[0] == field]
        columns = columns or ([layout.document] if field and layout.document else [])
        if not field:
            effect.name = stored.name
        elif columns:
            effect.name = f"{stored.name}.{', '.join(columns)}" + f" ({field})" * bool(layout.document)
        if field and effect.kind == "changed" and field not in pending.occupied_fields:
            effect.kind = "emptied"
            effect.details += (
                [] if layout.document else [f"now always {_literal(layout.empty_cells.get(field))}"]
            )
        for column in columns if effect.kind != "added" else ():
            effect.dependants += schema.editor.users_of(stored, column, ())
        if schema.store.orm and effect.kind in ("added", "dropped"):
            effect.dependants.append(f"the {schema.store.orm} models")


def _literal(cell: object) -> str:
    return "NULL" if cell is None else "false" if cell == 0 else "empty"


def add_notes(report: Report, schema: SchemaEditor, rewrite: Rewrite, applied: bool) -> None:
    phrases = report.summary["schema_changes"] = [change.phrase for change in schema.changes]
    indexes = [change.phrase for change in schema.changes if not change.table]
    notes = [f"Changes to indexes: {'; '.join(indexes)}."] if indexes else []
    grown = {
        schema.place(it.table)[1] for it in schema.changes if it.table and it.field and it.kind == "added"
    }
    if schema.editor.needs_every_value:
        notes += [
            f"An INSERT into {name} must list its columns, since the table gains some."
            for name in sorted(grown)
        ]
    holds = rewrite.plan.transformer.scope.holds
    notes += [
        f"{table}.{field} is left, because {why}." for table in holds for field, why in holds[table].items()
    ]
    for at, finding in enumerate(report.findings):
        # A finding about a whole column stands for those of its records, which gave the reason.
        if not finding.record and (why := holds.get(finding.table or "", {}).get(finding.field or "")):
            report.findings[at] = replace(finding, message=f"{finding.message}; it is left, because {why}")
    report.notes[:0] = dict.fromkeys([*notes, *rewrite.notes, *schema.editor.notes])
    if phrases and not applied and not rewrite.plan.changes_anything:
        report.notes.append("This was a dry run. Add --apply to make these changes.")
