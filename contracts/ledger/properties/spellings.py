"""The ways in which people and programs write one file's URI."""

from urllib.parse import unquote

from driftgate.verify import Target, expect, has, holds


@holds("ledger.lenient-addresses", uses=["ledger.write_file", "ledger.artifact_read"])
def each_spelling_of_a_file_uri_is_read(target: Target) -> None:
    path = target.call("ledger.write_file", path="a b.txt", content="hello").removeprefix("file://")
    for uri in (f"file://localhost{path}", f"FILE://{path}", f"file:{path}", f"file://{unquote(path)}"):
        expect(target.call("ledger.artifact_read", uri=uri), has(content="hello"), about=uri)
