"""What the properties share: combinations of options, and set-up."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any

from driftgate.verify import Reply, Target, expect

Options = dict[str, Any]
BACKENDS = ("local", "file", "object")
STORE_SET_UP = ("ledger.configure", "ledger.use_object_store", "ledger.physical_uri")
GITLAB = {"gitlab_url": "https://gitlab.example.com", "project_id": "team/app", "private_token": "token"}
# In order as instants, but not as text.
TIMES = [
    "1999-12-31T23:00:00-02:00",
    "2025-01-01T08:00:00+08:00",
    "2025-01-01T01:00:00Z",
    "2025-01-01T10:00:00+08:00",
    "2024-12-31T22:00:00-05:00",
    "2025-01-01T04:00:00Z",
]


def covering(together: int = 2, /, **choices: Sequence[Any]) -> Iterator[Options]:
    """Few combinations, in which any `together` options meet with all their values. Always the same ones."""
    candidates = {
        picks: set(combinations(enumerate(picks), together))
        for picks in product(*(range(len(values)) for values in choices.values()))
    }
    unmet = set().union(*candidates.values())
    while unmet:
        best = max(candidates, key=lambda picks: len(candidates[picks] & unmet))
        unmet -= candidates.pop(best)
        yield {name: values[at] for (name, values), at in zip(choices.items(), best, strict=True)}


def given(options: Options, *names: str) -> Options:
    """These options, or all, less those that are None, so that the target's defaults apply."""
    return {name: options[name] for name in names or options if options[name] is not None}


def sha256_of(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def backends_of(target: Target) -> list[str]:
    needs = {"local": (), "file": STORE_SET_UP[:1], "object": STORE_SET_UP[:2]}
    return [backend for backend in BACKENDS if target.offers(*needs[backend])]


def use_backend(target: Target, backend: str) -> None:
    if backend == "object":
        target.given("ledger.use_object_store")
    elif target.offers("ledger.configure"):
        target.given("ledger.configure", backend=backend)


def address_of(target: Target, key: str, form: str) -> str:
    """`form` is key, artifact or physical. A target that cannot give a physical URI gets the key."""
    if form == "physical" and target.offers("ledger.physical_uri"):
        return str(target.given("ledger.physical_uri", path=key))
    return f"artifact://{key}" if form == "artifact" else key


def new_item(target: Target) -> Any:
    return target.given("ledger.create_item", item_type="task", title="First")["item_id"]


def refer(target: Target, table: str, uri: str, content: str, item_id: Any, number: int) -> None:
    """Inserts a row that points at this content, as another program would."""
    blob = {"source_type": "svn", "source_id": f"1:r{number}"}
    owner = blob if table == "scm.patch_blobs" else {"item_id": item_id, "kind": f"log{number}"}
    target.given("ledger.insert_row", table=table, row=owner | {"uri": uri, "sha256": sha256_of(content)})


def expect_status(target: Target, reply: Reply, statuses: dict[str, int]) -> None:
    """Of the last tool, where the contract gives its code a status. No refusal exits with 0."""
    if target.offers("ledger.exit_status"):
        status = target.call("ledger.exit_status")
        wanted = 0 if reply.ok else statuses.get(str(reply.code), status or "not 0")
        expect(status, wanted, clause="ledger.error-codes", about=f"the exit status of {reply.op}")
