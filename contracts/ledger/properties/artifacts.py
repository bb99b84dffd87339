"""The artifact store against a dictionary, and migrations that must not go through."""

import hashlib

from hypothesis import strategies as st
from hypothesis.stateful import initialize, rule

from driftgate.verify import Machine, Target, expect, has, holds

keys = st.sampled_from(["a", "scm/a b", "scm/好%20.diff"])
contents = st.lists(st.sampled_from(["a", " ", "\r\n", "\0", "é", "😀"]), max_size=4).map("".join)
MOVE = {"source_backend": "local", "target_backend": "file", "dry_run": False, "delete_source": True}
MIGRATION = ["ledger.artifact_write", "ledger.artifact_read", "ledger.artifact_migrate"]


class StoreMatchesModel(Machine):
    clauses = ("ledger.artifact-backends", "ledger.artifact-create-only", "ledger.artifact-checksum")
    uses = ("ledger.configure", "ledger.artifact_write", "ledger.artifact_read", "ledger.artifact_delete")
    examples = 10
    steps = 12

    @initialize(backend=st.sampled_from(["local", "file"]))
    def start(self, backend: str) -> None:
        self.contents: dict[str, str] = {}
        self.target.call("ledger.configure", backend=backend)

    @rule(path=keys, content=contents, overwrite=st.booleans())
    def write(self, path: str, content: str, overwrite: bool) -> None:
        reply = self.target.attempt("ledger.artifact_write", path=path, content=content, overwrite=overwrite)
        if path in self.contents and not overwrite:
            expect(reply.code, "FILE_EXISTS", clause="ledger.artifact-create-only")
            return
        expect(reply.result, has(uri=path, size_bytes=len(content.encode())))
        sha256 = hashlib.sha256(content.encode()).hexdigest()
        expect(reply.result, has(sha256=sha256), clause="ledger.artifact-checksum")
        self.contents[path] = content

    @rule(path=keys)
    def read(self, path: str) -> None:
        if path in self.contents:
            expect(self.target.call("ledger.artifact_read", path=path), has(content=self.contents[path]))
        else:
            self.target.refuses("NOT_FOUND", "ledger.artifact_read", path=path)

    @rule(path=keys)
    def delete(self, path: str) -> None:
        deleted = self.target.call("ledger.artifact_delete", path=path, force=True)
        expect(deleted, has(deleted=self.contents.pop(path, None) is not None))


# Each of these may be refused, or be reported in a reply. Either way the content must survive.


@holds("ledger.migrate-loses-nothing", uses=[*MIGRATION, "ledger.configure"])
def different_content_survives_on_both_sides(target: Target) -> None:
    for backend in ("file", "local"):
        target.call("ledger.configure", backend=backend)
        target.call("ledger.artifact_write", path="a", content=backend)
    reply = target.attempt("ledger.artifact_migrate", **MOVE, update_db=True)
    if reply.ok:
        expect(reply.result, has(migrated=0, source_deleted=0))
    for backend in ("file", "local"):
        target.call("ledger.configure", backend=backend)
        expect(target.call("ledger.artifact_read", path="a"), has(content=backend))


@holds("ledger.migrate-loses-nothing", uses=MIGRATION)
def a_store_survives_being_moved_onto_itself(target: Target) -> None:
    target.call("ledger.artifact_write", path="a", content="hello")
    target.attempt("ledger.artifact_migrate", **MOVE | {"target_backend": "local"}, update_db=True)
    expect(target.call("ledger.artifact_read", path="a"), has(content="hello"))


@holds("ledger.migrate-loses-nothing", uses=[*MIGRATION, "ledger.physical_uri", "ledger.insert_row"])
def a_source_survives_while_a_row_points_at_it(target: Target) -> None:
    sha256 = target.call("ledger.artifact_write", path="a", content="hello")["sha256"]
    uri = target.call("ledger.physical_uri", path="a")
    blob = {"source_type": "svn", "source_id": "1:r1", "sha256": sha256, "uri": uri}
    target.call("ledger.insert_row", table="scm.patch_blobs", row=blob)
    target.attempt("ledger.artifact_migrate", **MOVE, update_db=False)
    expect(target.call("ledger.artifact_read", uri=uri), has(content="hello"))
