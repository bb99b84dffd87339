from collections.abc import Iterator

from driftgate.lint import Breach, Examples, Rule, Source, table_writes


class HardDelete(Rule):
    """A memory that is deleted outright can be neither audited nor restored. Set `deleted_at` instead.

    Deleting from the vector index, `user_memory_vec`, is fine.
    """

    name = "hard-delete"
    clause = "memory.soft-delete"
    is_default = False
    valid = Examples(
        typescript=[
            "db.prepare('UPDATE user_memory SET deleted_at = ? WHERE id = ?').run(now, id);",
            "db.prepare('DELETE FROM user_memory_vec WHERE id = ?').run(id);",
        ],
        python=["log.info('delete from user_memory is not allowed')"],
    )
    invalid = Examples(
        typescript=[
            "db.prepare('DELETE FROM user_memory WHERE id = ?').run(id);",
            "await knex('user_memory').where({ id }).del();",
        ],
        python=[
            "connection.execute(delete(user_memory).where(user_memory.c.id == key))",
            "session.query(UserMemory).filter_by(id=key).delete()",
        ],
    )

    def check(self, source: Source) -> Iterator[Breach]:
        for write in table_writes(source, ["user_memory"]):
            if write.verb == "delete":
                yield Breach(write.token, "rows of user_memory are deleted outright")
