"""Stable JSON, judged by an RFC 8785 library."""

import json
from typing import Any

import rfc8785
from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds

_texts = st.sampled_from(
    ["", "a", "B", "10", "9", "é", "中", "😀", "\ufb33", "\n\x1f\x7f", '"\\/', "\u2028<"]
)
_numbers = st.sampled_from([0, -0.0, 1.0, -1, 0.1, 1e-6, 1e-7, 1e20, 1e21, 2**53 - 1, 5e-324, 1 / 3])
_scalars = st.sampled_from([None, True, False]) | _numbers | _texts


def _containers(items: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    return st.one_of(st.lists(items, max_size=3), st.dictionaries(_texts, items, max_size=4))


_values = _scalars | _containers(_scalars)


@holds("memory.stable-json", uses=["memory.stable_json"], examples=60, value=_containers(_values))
def any_value_has_its_canonical_text(target: Target, value: Any) -> None:
    expect(target.call("memory.stable_json", value=value), rfc8785.dumps(value).decode())


@holds("memory.as-documented", uses=["memory.stable_json"])
def deep_values_have_a_text(target: Target) -> None:
    for text in ("[" * 120 + "]" * 120, '{"a":' * 120 + "1" + "}" * 120):
        expect(target.call("memory.stable_json", value=json.loads(text)), text)


@holds(
    "memory.stable-json",
    uses=["memory.create", "memory.update", "memory.stored"],
    examples=25,
    evidence=st.lists(
        st.fixed_dictionaries({"runId": st.sampled_from(["r2", "r1"]), "at": _values}), max_size=3
    ),
    metadata=st.dictionaries(_texts, _values, max_size=3),
)
def both_writes_store_canonical_text(target: Target, evidence: list[Any], metadata: dict[str, Any]) -> None:
    fields: dict[str, Any] = {"evidence": evidence, "metadata": metadata}
    created = target.call("memory.create", type="style", content="Short sentences", **fields)
    updated = target.given("memory.create", type="style", content="No adverbs")
    expect(target.call("memory.update", id=updated["id"], **fields), has(fields))
    columns = {f"{name}_json": rfc8785.dumps(fields[name]).decode() for name in fields}
    for memory in (created, updated):
        expect(target.call("memory.stored", id=memory["id"]), has(columns))
