import pytest

from tests.http.servers import Reply

DOCUMENT = """\
openapi: 3.0.3
info: {title: Notes, version: "1"}
x-driftgate:
  version: 1
  clauses: {server-error: notes.api, invalid-input: notes.api, response: notes.api, behaviour: notes.api}
paths:
  /count:
    get:
      operationId: count_notes
      responses:
        200:
          description: How many there are.
          content:
            application/json:
              schema: {type: integer, minimum: 0}
"""


@pytest.fixture
def verify(gate, write, serve):
    write("driftgate.toml", 'content = ["."]')
    write("contracts/notes/contract.yaml", "{version: 1, summary: Notes.}")
    write(
        "contracts/notes/clauses/api.yaml",
        "- {id: notes.api, level: must, statement: a, reason: b, remedy: c}",
    )

    def run(document, count=0):
        write("contracts/notes/openapi.yaml", document)
        url = serve(lambda call: Reply(200, count) if call.path == "/v2/count" else Reply(404))
        return gate("verify", "notes", "--target", f"{url}/v2/")

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_team_s_document_is_checked_below_a_path(verify, encoding):
    document = DOCUMENT.replace("\n", "\r\n").encode(encoding)

    passed, failed = verify(document), verify(document, count=-1)

    assert (passed.status, passed.err) == (0, "")
    assert failed.status == 1
    assert "notes.api: notes/http/count-notes/valid" in failed.out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("x-driftgate:", "x-other:", "x-driftgate"),
        ("version: 1\n", "version: 2\n", "format version 2"),
        ("response: notes.api", "response: notes.apj", "has no clause notes.apj"),
        ("      operationId: count_notes\n", "", "operationId"),
        ("description: How many there are.", "links: {a: {operationId: b}}", "there is no operation b"),
        ("description: How many there are.", "$ref: '#/components/none'", "names nothing"),
        ("{type: integer, minimum: 0}", "{$ref: '#/components/none'}", "names nothing"),
        ("{type: integer, minimum: 0}", "{$ref: schemas/none.json}", "names nothing"),
        ("{type: integer, minimum: 0}", "{type: whole}", "mend the document"),
    ],
)
def test_a_mistake_in_the_document_is_named(verify, old, new, cause):
    run = verify(DOCUMENT.replace(old, new))

    assert run.status == 2
    assert cause in run.err
    assert "openapi.yaml" in run.err
