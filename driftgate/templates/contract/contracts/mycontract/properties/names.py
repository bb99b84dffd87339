from hypothesis import strategies as st

from driftgate.verify import Target, expect, holds


@holds("mycontract.no-old-name", uses=["mycontract.normalize"], name=st.text())
def any_name_survives_the_move(target: Target, name: str) -> None:
    record = target.call("mycontract.normalize", record={"id": "r1", "oldName": name})
    expect(record, {"id": "r1", "name": name})
