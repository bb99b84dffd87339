from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Node, Rule, Source, inputs, table_reads, words


class UnfilteredRead(Rule):
    """A deleted memory stays in its table, so a read that does not leave it out brings it back.

    A read is fine when its conditions, or the function around it, look at `deleted_at`.
    """

    name = "unfiltered-read"
    clause = "memory.tombstones-hidden"
    triggers = ("user_memory", "UserMemory", "userMemoryTable")
    is_default = False
    valid = Examples(
        typescript=[
            "db.prepare('SELECT * FROM user_memory WHERE deleted_at IS NULL').all();",
            "await prisma.userMemory.findMany({ where: { deletedAt: null } });",
        ],
        python=["rows = session.query(UserMemory).filter(UserMemory.deleted_at.is_(None)).all()"],
    )
    invalid = Examples(
        typescript=[
            "db.prepare('SELECT id, deleted_at FROM user_memory WHERE project_id = ?').all(project);",
            "await prisma.userMemory.findMany({ where: { projectId } });",
        ],
        python=["rows = session.query(UserMemory).filter_by(project_id=key).all()"],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for token in table_reads(source, ["user_memory"]):
            if not _looks_at_tombstone(token):
                yield Breach(token, "user_memory is read with no filter on deleted_at")


def _looks_at_tombstone(table: Node) -> bool:
    query = next(node for node in (table, *table.ancestors()) if node.role == "statement")
    around = table.enclosing("function") or query
    # What stands before the table's name only lists the columns.
    places = (at for word in ("deleted_at", "deletedAt") for at in table.source.offsets(word, around))
    if any(not query.start <= at < table.start for at in places):
        return True
    given = (each.node for part in query.each("value") or [query] for each in inputs(part))
    return any(not around.contains(node) and "deleted" in words(node.name) for node in given)
